package machine

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestTheCommitIsThatOfTheCodeThatWasBuilt(t *testing.T) {
	dir, later := t.TempDir(), time.Now().Add(time.Hour)
	git := func(args ...string) string {
		out, err := exec.CommandContext(t.Context(), "git", append([]string{"-C", dir, "-c", "user.name=a", "-c", "user.email=a@b", "-c", "commit.gpgsign=false"}, args...)...).Output()
		if err != nil {
			t.Fatal(args, err)
		}
		return strings.TrimSpace(string(out))
	}
	wantAfter := func(file, text string, built time.Time, want string) {
		t.Helper()
		if err := os.WriteFile(filepath.Join(dir, file), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		if got := commitOf(dir, built); got != want {
			t.Errorf("after writing %s the commit is %q, want %q", file, got, want)
		}
	}
	wantAfter("a.go", "one", later, "")
	git("init")
	git("add", ".")
	git("commit", "-m", "one")
	head := git("rev-parse", "HEAD")
	wantAfter("notebook.ipynb", "{}", later, head)
	wantAfter("a.go", "other", later, head+"+modified")
	wantAfter("a.go", "one", time.Now().Add(-time.Hour), "")
	wantAfter("new.go", "", later, head+"+modified")
}
