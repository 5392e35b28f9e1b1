//go:build unix

package plan

import (
	"fmt"
	"os/exec"
	"testing"
)

func TestASignalIsKnownByTheExitAndNotByTheText(t *testing.T) {
	for script, want := range map[string]bool{"kill -TERM $$": true, "exit 143": true, "exit 1": false, "exit 0": false} {
		if err := exec.CommandContext(t.Context(), "sh", "-c", script).Run(); endedBySignal(fmt.Errorf("no signal found: %w", err)) != want {
			t.Errorf("%s: %v", script, err)
		}
	}
}
