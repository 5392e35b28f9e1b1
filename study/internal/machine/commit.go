package machine

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"time"
)

const modified = "+modified"

var pseudoVersion = regexp.MustCompile(`\d{14}-([0-9a-f]{12})$`)

// Commit is the one that lsalab was built from, or empty. Go records it only in lsalab's own
// programs and in the version of a download, so for a notebook's cell we ask the checkout.
var Commit = sync.OnceValue(func() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Path == module {
		stamp := map[string]string{}
		for _, setting := range info.Settings {
			stamp[setting.Key] = setting.Value
		}
		if commit := stamp["vcs.revision"]; stamp["vcs.modified"] == "true" {
			return commit + modified
		} else if commit != "" {
			return commit
		}
	}
	if match := pseudoVersion.FindStringSubmatch(Release()); match != nil {
		return match[1]
	}
	_, source, _, _ := runtime.Caller(0)
	self, _ := os.Executable()
	program, err := os.Stat(self)
	if err != nil || !filepath.IsAbs(source) {
		return ""
	}
	return commitOf(filepath.Join(source, "..", "..", "..", ".."), program.ModTime())
})

// commitOf returns "" if the checkout's code has been touched since a program was built from it.
func commitOf(checkout string, built time.Time) string {
	if _, err := os.Stat(filepath.Join(checkout, ".git")); err != nil {
		return ""
	}
	git := func(args ...string) string {
		args = append(append([]string{"--no-optional-locks", "-C", checkout}, args...), "--", "*.go", "*.s", "*.h", "go.mod")
		out, _ := exec.Command("git", args...).Output() // Without an answer there is no commit.
		return string(out)
	}
	for name := range strings.SplitSeq(git("ls-files", "-z"), "\x00") {
		if info, err := os.Stat(filepath.Join(checkout, name)); name != "" && err == nil && info.ModTime().After(built) {
			return ""
		}
	}
	commit := ""
	for line := range strings.Lines(git("status", "--porcelain=v2", "--branch")) {
		if head, found := strings.CutPrefix(line, "# branch.oid "); found {
			commit = strings.TrimSpace(head)
		} else if !strings.HasPrefix(line, "#") {
			return commit + modified
		}
	}
	return commit
}
