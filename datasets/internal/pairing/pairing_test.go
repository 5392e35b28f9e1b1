package pairing_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/lsalab/lsalab/datasets/internal/pairing"
)

func TestAFileGoesWithTheLongestNameThatItStartsWith(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"img/1.jpg", "img/1_2.jpg", "img/3.jpg", "gt/1-anno.png", "gt/1_2_mask.png", "gt/12.png"} {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
			t.Fatal(err)
		} else if err := os.WriteFile(path, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	cases, unpaired, err := pairing.Pair(dir, pairing.Kind{Name: "picture", Pattern: "img"}, pairing.Kind{Name: "mask", Pattern: "gt"})
	var masks []string
	for _, c := range cases {
		masks = append(masks, c.Name+": "+filepath.Base(c.Paths[1]))
	}
	if want := []string{"1: 1-anno.png", "1_2: 1_2_mask.png"}; err != nil || !slices.Equal(masks, want) {
		t.Errorf("got %q (%v), want %q", masks, err, want)
	}
	if want := []string{filepath.FromSlash("gt/12.png has no picture"), filepath.FromSlash("img/3.jpg has no mask")}; !slices.Equal(unpaired, want) {
		t.Errorf("got %q, want %q", unpaired, want)
	}
	if got := pairing.CommonFolder(dir, "img", "gt"); got != filepath.Base(dir) {
		t.Errorf("the common folder is %q", got)
	}
}
