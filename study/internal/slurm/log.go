package slurm

import (
	"cmp"
	"io"
	"os"
	"regexp"
	"strings"
)

// Ending says why a task that is no longer alive left runs undone, from Slurm's
// view if it still has one, and from the task's log. It is no fault if the task
// was cancelled or pre-empted, or never started.
func Ending(task Task, logPath string) (why string, fault bool) {
	line, started := lastCause(logPath)
	said := func(words string) bool { return strings.Contains(line, words) }
	// Slurm's view is of the last attempt, so it outranks a log that finds no fault.
	excused := func(words string) bool { return task.State != "FAILED" && said(words) }
	switch {
	case task.State == "TIMEOUT" || said("DUE TO TIME LIMIT"):
		return "its task ran out of time", true
	case task.State == "OUT_OF_MEMORY" || said("oom-kill") || said("oom_kill"):
		return "its task ran out of memory", true
	case task.State == "NODE_FAIL" || said("DUE TO NODE FAILURE"):
		return "its task's node failed", true
	case task.State == "CANCELLED":
		return "its task was cancelled", false
	case task.State == "PREEMPTED" || excused("DUE TO PREEMPTION"):
		return "its task was pre-empted", false
	case excused(" CANCELLED AT "):
		return "its task was cancelled", false
	case !started && task.State == "":
		return "its task never started", false
	case !started:
		return "its task ended as " + task.State + " and wrote no log; can the nodes see the folder?", true
	}
	if task.Reason == "None" {
		task.Reason = ""
	}
	why = strings.Join(strings.Fields("its task ended without it: "+task.State+" "+task.Reason+" "+line), " ")
	return strings.TrimSuffix(why, ":"), true
}

// startLine begins each attempt in a log, to which a requeued task appends.
const startLine = "lsalab: the task starts"

var (
	causeLine = regexp.MustCompile(`error: \*\*\* |error: .*oom|^fatal error:|^panic:`)
	// afterSignal matches what Slurm and the program write as a task is stopped.
	afterSignal = regexp.MustCompile(`slurmstepd|^study: .*(terminated|interrupt|context canceled)`)
)

// lastCause returns, from the last attempt, the last line of Slurm's own or of a crash,
// or else the last line.
func lastCause(path string) (line string, found bool) {
	file, err := os.Open(path)
	if err != nil {
		return "", false
	}
	defer file.Close()
	_, _ = file.Seek(-1<<18, io.SeekEnd) // A shorter log is read from its start.
	tail, _ := io.ReadAll(file)
	cause, marked := "", false
	for text := range strings.Lines(string(tail)) {
		switch text = strings.TrimSpace(text); {
		case text == "", strings.Contains(text, "error: *** REASON: "): // slurmstepd adds this to the line of a cancellation.
			continue
		case text == startLine:
			cause, text, marked = "", "", true
		case causeLine.MatchString(text):
			cause = text
		case !marked && strings.Contains(cause, "error: *** ") && !afterSignal.MatchString(text):
			cause = "" // The first release's logs do not mark an attempt, but this is of a later one.
		}
		line = text
	}
	return cmp.Or(cause, line), true
}
