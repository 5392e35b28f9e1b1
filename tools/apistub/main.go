// Apistub prints the exported API of the module in the working folder, as Go
// declarations without bodies. That text is the baseline of "scripts/test.sh api":
// unlike apidiff's own file it can be reviewed, and holds no path or line number.
package main

import (
	"fmt"
	"go/importer"
	"go/token"
	"io"
	"log"
	"os"
	"os/exec"
	"slices"
	"strings"
)

func main() {
	log.SetFlags(0)
	if err := printModule(os.Stdout); err != nil {
		log.Fatal("apistub: ", err)
	}
}

func printModule(w io.Writer) error {
	list := exec.Command("go", "list", "-buildvcs=false", "-export", "-f", "{{if .GoFiles}}{{.Module.Path}} {{.ImportPath}} {{.Export}}{{end}}", "./...")
	list.Stderr = os.Stderr
	listed, err := list.Output()
	if err != nil {
		return err
	}
	text := "The exported API, as recorded by scripts/test.sh --record-api.\n"
	for line := range strings.Lines(string(listed)) {
		fields := strings.SplitN(strings.TrimSpace(line), " ", 3)
		module, path, export := fields[0], fields[1], fields[2]
		if slices.ContainsFunc(strings.Split(path, "/"), isPrivate) {
			continue
		}
		pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", func(string) (io.ReadCloser, error) { return os.Open(export) }).Import(path)
		if err != nil {
			return err
		}
		text += fmt.Sprintf("\n-- .%s --\n%s", strings.TrimPrefix(path, module), stubOf(pkg))
	}
	_, err = io.WriteString(w, text)
	return err
}

// isPrivate reports whether a folder of that name holds nothing that users import.
func isPrivate(folder string) bool {
	return folder == "internal" || folder == "tools" || folder == "benchmarks"
}
