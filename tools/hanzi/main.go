// Hanzi makes the files of package internal/hanzi, which are the set synthetic/hanzi.
// See docs/methods/hanzi.md.
package main

import (
	"context"
	"io"
	"os"

	"github.com/alecthomas/kong"
)

func main() {
	var commands struct {
		Out   string   `default:"internal/hanzi/data" type:"existingdir" help:"The folder to write to."`
		Train training `cmd:"" help:"Render the characters and learn the field."`
		Solve solving  `cmd:"" help:"Prove the minimum of each instance, and record it."`
	}
	command := kong.Parse(&commands, kong.BindTo(context.Background(), (*context.Context)(nil)), kong.BindTo(os.Stdout, (*io.Writer)(nil)))
	command.FatalIfErrorf(command.Run(folder(commands.Out)))
}
