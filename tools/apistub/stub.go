package main

import (
	"bytes"
	"fmt"
	"go/constant"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// stub collects the declarations of one package.
type stub struct {
	bytes.Buffer
	pkg     *types.Package
	imports map[string]bool
	// seals are the unexported methods of exported interfaces, which decide what implements them.
	seals map[string]bool
}

// madeUpResult matches the names that the compiler gives to the results of a function
// that returns from inside a range over a function. They are not valid Go.
var madeUpResult = regexp.MustCompile(`#rv\d+ `)

func stubOf(pkg *types.Package) string {
	if pkg.Name() == "main" {
		return "package main\n\nfunc main()\n"
	}
	s := &stub{pkg: pkg, imports: map[string]bool{}, seals: map[string]bool{}}
	var exported []types.Object
	for _, name := range pkg.Scope().Names() {
		object := pkg.Scope().Lookup(name)
		if !object.Exported() {
			continue
		}
		exported = append(exported, object)
		if kind, ok := object.Type().Underlying().(*types.Interface); ok {
			for method := range kind.Methods() {
				s.seals[method.Name()] = !method.Exported()
			}
		}
	}
	for _, object := range exported {
		s.declare(object)
	}
	head := "package " + pkg.Name() + "\n\n"
	for _, path := range slices.Sorted(maps.Keys(s.imports)) {
		head += fmt.Sprintf("import %q\n", path)
	}
	return head + madeUpResult.ReplaceAllString(s.String(), "")
}

func (s *stub) qualify(other *types.Package) string {
	if other == s.pkg {
		return ""
	}
	s.imports[other.Path()] = true
	return other.Name()
}

func (s *stub) name(t types.Type) string { return types.TypeString(t, s.qualify) }

func (s *stub) declare(object types.Object) {
	switch object := object.(type) {
	case *types.Const:
		kind, value := s.name(object.Type())+" ", object.Val().ExactString()
		if strings.HasPrefix(kind, "untyped ") {
			kind = ""
		}
		if object.Val().Kind() == constant.Float {
			value = "1.0 * " + value // The exact form is a fraction of integers.
		}
		fmt.Fprintf(s, "const %s %s= %s\n", object.Name(), kind, value)
	case *types.TypeName:
		if named, ok := object.Type().(*types.Named); ok && !object.IsAlias() {
			s.declareType(named)
			return
		}
		fmt.Fprintln(s, types.ObjectString(object, s.qualify))
	default:
		fmt.Fprintln(s, types.ObjectString(object, s.qualify))
	}
}

func (s *stub) declareType(named *types.Named) {
	fmt.Fprintf(s, "type %s ", s.name(named))
	switch kind := named.Underlying().(type) {
	case *types.Interface:
		s.WriteString("interface {\n")
		for embedded := range kind.EmbeddedTypes() {
			fmt.Fprintf(s, "\t%s\n", s.name(embedded))
		}
		for method := range kind.ExplicitMethods() {
			fmt.Fprintf(s, "\t%s\n", s.signature(method))
		}
		s.WriteString("}\n")
		return
	case *types.Struct:
		s.WriteString("struct {\n")
		s.listFields(kind)
		if !types.Comparable(kind) {
			s.WriteString("\t_ func() // not comparable\n")
		}
		s.WriteString("}\n")
	default:
		fmt.Fprintln(s, s.name(kind))
	}
	s.listMethods(named)
}

// listFields writes the exported fields, with those that a hidden embedded struct promotes.
func (s *stub) listFields(kind *types.Struct) {
	for field := range kind.Fields() {
		inner, isStruct := field.Type().Underlying().(*types.Struct)
		switch {
		case field.Exported() && field.Embedded():
			fmt.Fprintf(s, "\t%s\n", s.name(field.Type()))
		case field.Exported():
			fmt.Fprintf(s, "\t%s %s\n", field.Name(), s.name(field.Type()))
		case field.Embedded() && isStruct:
			s.listFields(inner)
		}
	}
}

func (s *stub) listMethods(named *types.Named) {
	receiver, onValue := named.Obj().Name(), types.NewMethodSet(named)
	var parameters []string
	for parameter := range named.TypeParams().TypeParams() {
		parameters = append(parameters, parameter.Obj().Name())
	}
	if parameters != nil {
		receiver += "[" + strings.Join(parameters, ", ") + "]"
	}
	for selection := range types.NewMethodSet(types.NewPointer(named)).Methods() {
		method, path := selection.Obj().(*types.Func), selection.Index()
		promoted := len(path) > 1 && named.Underlying().(*types.Struct).Field(path[0]).Exported()
		if promoted || !method.Exported() && !s.seals[method.Name()] {
			continue
		}
		pointer := "*"
		if onValue.Lookup(method.Pkg(), method.Name()) != nil {
			pointer = ""
		}
		fmt.Fprintf(s, "func (%s%s) %s\n", pointer, receiver, s.signature(method))
	}
}

func (s *stub) signature(method *types.Func) string {
	if !method.Exported() {
		return method.Name() + "()"
	}
	return method.Name() + strings.TrimPrefix(s.name(method.Type()), "func")
}
