// Package machine says what a run was measured on.
package machine

import (
	"os"
	"os/exec"
	"reflect"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"

	"github.com/lsalab/lsalab/lsa"
)

// Hardware names the processor and the system. It leaves out the host and the count
// of cores, so that equal nodes of a cluster are equal.
var Hardware = sync.OnceValue(func() string {
	system := runtime.GOOS + "/" + runtime.GOARCH
	if model := strings.Join(strings.Fields(processor()), " "); model != "" {
		return model + " (" + system + ")"
	}
	return system
})

func processor() string {
	switch runtime.GOOS {
	case "windows":
		return os.Getenv("PROCESSOR_IDENTIFIER")
	case "darwin":
		name, _ := exec.Command("/usr/sbin/sysctl", "-n", "machdep.cpu.brand_string").Output()
		return string(name)
	}
	info, _ := os.ReadFile("/proc/cpuinfo")
	for _, field := range []string{"model name", "CPU part", "cpu"} {
		for line := range strings.Lines(string(info)) {
			if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == field {
				return value
			}
		}
	}
	return ""
}

var module = strings.TrimSuffix(reflect.TypeFor[lsa.Result]().PkgPath(), "/lsa")

// Release is the version of lsalab in this program, or "devel" if the build did not
// record one.
var Release = sync.OnceValue(func() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Replace == nil && strings.HasPrefix(m.Version, "v") {
				return m.Version
			}
		}
	}
	return "devel"
})
