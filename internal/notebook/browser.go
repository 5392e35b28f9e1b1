package notebook

import (
	"os"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/comms"
)

// Interactive reports whether a browser may be watching the cell. Jupyter's server
// names the session of each kernel that it starts, and a headless run has none.
func Interactive() bool { return gonbui.IsNotebook && os.Getenv("JPY_SESSION_NAME") != "" }

// Kernel returns the id by which Jupyter's server knows this kernel.
func Kernel() string { return os.Getenv("GONB_JUPYTER_KERNEL_ID") }

// Listen returns the texts that scripts send to an address on the channel of GoNB's widgets, not
// always in order. It listens until the program ends.
func Listen(address string) <-chan string {
	texts := make(chan string)
	comms.Subscribe(address, func(_, text string) { texts <- text })
	return texts
}
