package provenance

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"strings"
)

// program is a cell, or the source that GoNB compiled from one: its statements, and the
// notebook's declarations. All code here is as [tokensOf] gives it.
type program struct {
	statements   string
	declarations map[string]declaration // a method goes with its type
	pieces       map[string]piece       // a method is "Type.Method"
}

type piece struct{ owner, hash string }

type declaration struct {
	hash string
	uses []string
}

// parseProgram returns as much as it can read of text that is not Go.
func parseProgram(text []byte) *program {
	p := &program{declarations: map[string]declaration{}, pieces: map[string]piece{}}
	file, _ := parser.ParseFile(token.NewFileSet(), "", text, 0)
	code := func(from, to token.Pos) string {
		end := min(max(int(to)-1, 0), len(text))
		return tokensOf(text[min(max(int(from)-1, 0), end):end])
	}
	add := func(name string, node ast.Node) {
		d, tokens := p.declarations[name], code(node.Pos(), node.End())
		p.declarations[name] = declaration{hashOf(d.hash + tokens), append(d.uses, globalsIn(node, file)...)}
		key := name
		if f, ok := node.(*ast.FuncDecl); ok && f.Recv != nil {
			key += "." + f.Name.Name
		}
		p.pieces[key] = piece{name, hashOf(tokens)}
	}
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			if add(ownerOf(decl), decl); ownerOf(decl) == "main" && decl.Body != nil {
				p.statements = strings.Trim(strings.TrimPrefix(code(decl.Body.Lbrace+1, cmp.Or(decl.Body.Rbrace, file.FileEnd)), "flag . Parse ( )"), " ;")
			}
		case *ast.GenDecl:
			addSpecs(decl, add)
		}
	}
	return p
}

func addSpecs(decl *ast.GenDecl, add func(string, ast.Node)) {
	for _, spec := range decl.Specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			add(spec.Name.Name, spec)
		case *ast.ValueSpec:
			for _, name := range spec.Names {
				if decl.Tok == token.CONST { // With iota, a value depends on its whole block.
					add(name.Name, decl)
				} else if name.Name != "_" {
					add(name.Name, spec)
				}
			}
		}
	}
}

// ownerOf returns a function's name, or that of a method's type.
func ownerOf(f *ast.FuncDecl) (name string) {
	if f.Recv == nil || len(f.Recv.List) == 0 {
		return f.Name.Name
	}
	ast.Inspect(f.Recv.List[0].Type, func(node ast.Node) bool {
		if ident, ok := node.(*ast.Ident); ok && name == "" {
			name = ident.Name
		}
		return true
	})
	return name
}

// used returns the hash of each declaration that the statements reach.
func (p *program) used() map[string]string {
	hashes := map[string]string{}
	for next := []string{"main", "init"}; len(next) > 0; next = next[1:] {
		if d, declared := p.declarations[next[0]]; declared && hashes[next[0]] == "" {
			hashes[next[0]], next = d.hash, append(next, d.uses...)
		}
	}
	delete(hashes, "main")
	return hashes
}

// globalsIn leaves out fields and local variables, which may have the name of an old declaration.
func globalsIn(node ast.Node, file *ast.File) (names []string) {
	ast.Inspect(node, func(node ast.Node) bool {
		// The parser's scopes are enough, and go/types would slow the linking of every cell.
		if ident, ok := node.(*ast.Ident); ok && ident.Obj != nil && file.Scope.Lookup(ident.Name) == ident.Obj {
			names = append(names, ident.Name)
		}
		return true
	})
	return names
}

func hashOf(code string) string { return fmt.Sprintf("%.8x", sha256.Sum256([]byte(code))) }

// tokensOf returns Go code without its comments and layout: each token, then a space.
func tokensOf(text []byte) string {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(text)), text, nil, scanner.ScanComments)
	code := make([]byte, 0, len(text))
	for {
		_, kind, word := s.Scan()
		switch {
		case kind == token.EOF:
			return string(code)
		case kind == token.COMMENT && !strings.HasPrefix(word, "//go:"): // A directive is code.
			continue
		case word == "" || kind == token.SEMICOLON:
			word = kind.String()
		}
		code = append(append(code, word...), ' ')
	}
}
