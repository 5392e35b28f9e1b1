package cell_test

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/viz/cell"
)

// The tests run this program again as a cell, since a cell may end its process.
func TestMain(m *testing.M) {
	switch os.Getenv("LSALAB_TEST_CELL") {
	case "must":
		fmt.Println(cell.Must(strconv.Atoi("seven")))
	case "check":
		cell.Check(nil)
		cell.Check(errors.New("seven"))
	case "interrupt":
		ctx := cell.Context()
		fmt.Println("solving")
		<-ctx.Done()
		fmt.Println("kept:", cell.Context().Err())
		cell.Check(ctx.Err())
	default:
		m.Run()
	}
}

func asCell(t *testing.T, name string) *exec.Cmd {
	t.Helper()
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), program)
	cmd.Env = append(os.Environ(), "LSALAB_TEST_CELL="+name)
	return cmd
}

func TestAnErrorFailsTheCellAndNamesItsLine(t *testing.T) {
	for name, line := range map[string]string{"must": "23", "check": "26"} {
		cmd := asCell(t, name)
		out, _ := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != 1 || !regexp.MustCompile(`seven.*\n\tat .*cell_test.go:`+line+"\n$").Match(out) {
			t.Errorf("%s: %v, after printing %q", name, cmd.ProcessState, out)
		}
	}
}

func TestTheInterruptCancelsAndTheCellRunsOn(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot interrupt another process")
	}
	cmd := asCell(t, "interrupt")
	var complaint strings.Builder
	cmd.Stderr = &complaint
	pipe, err := cmd.StdoutPipe()
	if err = errors.Join(err, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	out := bufio.NewReader(pipe)
	if _, err := out.ReadString('\n'); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	rest, err := io.ReadAll(out)
	if err != nil || cmd.Wait() == nil || string(rest) != "kept: context canceled\n" || !strings.Contains(complaint.String(), "interrupted, so the cell stops here") {
		t.Errorf("the cell printed %q and %q: %v", rest, &complaint, err)
	}
}

func ExampleMust() {
	fmt.Println(cell.Must(strconv.Atoi("7")))
	// Output: 7
}
