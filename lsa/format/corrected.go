package format

import (
	"cmp"
	"slices"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
)

// Corrected reports whether release 0.1 made another model of a file than [ReadFile] does, or made
// one of a file that is now refused. The format may be empty. A study knows a file by its bytes,
// and asks this so as not to reuse runs on the wrong model.
func Corrected(path string, as Format) bool {
	// Only a CSV file is parsed, and one whose comments may change its objective.
	_, extension := codec.SplitName(path)
	if slices.Contains([]codec.Format{codec.OpenGM, codec.UAI, codec.UAILog, codec.LSA}, cmp.Or(codec.Format(as), formatOfExtension(extension))) {
		return false
	}
	in, err := codec.Load(path, codec.Limits{})
	if err != nil {
		return false
	}
	in.Options.Format = codec.Format(as)
	c, err := detect(in)
	if err != nil || !c.is(codec.CSV) && !slices.ContainsFunc(in.Comments, codec.Comment.MayApply) {
		return false
	}
	in.Format = c.format
	_, _ = c.read(in) // an error may be the correction
	return in.Corrected
}
