package guard

import (
	"strings"
	"testing"
)

func manualPages(t *testing.T) []string { return glob(t, "*.md", "docs/*.md", "docs/*/*.md") }

// TestManualCompiles type-checks every ```go block. CONTRIBUTING.md says what a block may assume.
func TestManualCompiles(t *testing.T) {
	c := newCompiler(t)
	blocks := 0
	for _, page := range manualPages(t) {
		found := goBlocks(read(t, page))
		blocks += len(found)
		for _, fault := range c.checkPage(page, found) {
			t.Error(fault)
		}
	}
	if blocks == 0 {
		t.Error("found no Go in the manual")
	}
}

func TestBrokenBlocksAreFound(t *testing.T) {
	c := newCompiler(t)
	for _, test := range []struct{ page, want string }{
		{"res, err := lsa.Minimize(ctx, energy, method, nil)\nif err != nil {\n\treturn err\n}", ""},
		{"x := 1\nfunc() { return }()\nreturn\n```\n```go\nx, y := \"again\", x+1", ""},
		{"import \"os\"\ntype mine struct{}\nfunc (m mine) Name() string { return os.Args[0] }\nfmt.Println(mine{}.Name())", ""},
		{"x := 1\n```\n```go\nfunc f() int {\n\treturn 2\n}\n```\n```go\nfunc f() int { return 3 }\nfmt.Println(x + f())", ""},
		{"package main\nfunc main() { fmt.Println() }", "page.md:3: undefined: fmt"},
		{"x := 1\nlsa.Minimise()", "page.md:3: undefined: lsa.Minimise"},
		{"x := 1\n```\n```go\nlsa.NewBuilder(\"x\")", "page.md:5: cannot use"},
		{"func f() int {\n\treturn \"x\"\n}", "page.md:3: cannot use"},
		{"s := lsa.Settings{Sead: 1}", "unknown field Sead"},
		{"func f() int { return 1 }\n```\n```go\n%%\nx := cell.Must(datasets.Character())\nfmt.Println(x, f())", ""},
		{"cell.Check(nil)", "page.md:2: this is a cell"},
		{"%%\nx := 1\nprintln(x)\n```\n```go\n%%\nprintln(x)", "page.md:8: undefined: x"},
		{"%%\nprintln(inst)", "undefined: inst"},
		{"%%\nx := 1", "declared and not used"},
		{"f(…)", "page.md:2"},
		{"import \"no/such/pkg\"", "no/such/pkg"},
	} {
		got := strings.Join(c.checkPage("page.md", goBlocks("```go\n"+test.page+"\n```\n")), "\n")
		if (got == "") != (test.want == "") || !strings.Contains(got, test.want) {
			t.Errorf("%s\ngot %q, want %q", test.page, got, test.want)
		}
	}
}
