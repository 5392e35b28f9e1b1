package lsalab

import (
	"embed"
	"io/fs"
)

// Only the module's root can embed all of it. The patterns take Go and assembly from
// folders old and new, and pass over an editor's hidden files, which may not be embeddable.
//
//go:embed flow lsa/[a-z]*.[gs]* lsa/*/[a-z]*.[gs]* lsa/*/*/[a-z]*.[gs]* lsa/*/*/*/[a-z]*.[gs]*
//go:embed internal/*/[a-z]*.[gs]* datasets/vision/[a-z]*.[gs]*
var source embed.FS

// Source returns the solvers' source as it was when this program was built, which
// the checkout may no longer be.
//
// Deprecated: Nothing in lsalab reads it, and it adds the source to the program. A study's
// runs record their commit, and what their method does on a few small energies.
func Source() fs.FS { return source }
