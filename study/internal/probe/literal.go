package probe

import (
	"regexp"
	"slices"
	"strings"
)

// literal is a struct in a text of settings, as in "lsa.Auxiliary{Bound: lsa.Half{}}".
type literal struct {
	kind string
	// choices are its parts and its flags, and theirs. Of a method inside it there is only the field's name.
	choices []string
	// numbers are its own fields that hold one.
	numbers []string
}

var (
	innerMethod = regexp.MustCompile(`\b(Method|Move|Coarse):.*`)
	token       = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|(?:(\w+): )?(?:(\w+\.\w+)\{|true\b)|(\w+): [-+\d]|\}`)
)

// literalsOf returns every struct in the text, the outer ones first.
func literalsOf(text string) []*literal {
	var all, open []*literal
	var path []string
	for _, match := range token.FindAllStringSubmatch(text, -1) {
		switch field, kind, number := match[1], match[2], match[3]; {
		case match[0] == "}" && len(open) > 0:
			open, path = open[:len(open)-1], path[:len(path)-1]
		case number != "" && len(open) > 0:
			open[len(open)-1].numbers = append(open[len(open)-1].numbers, number)
		case field != "" || kind != "":
			step := field + ":" + kind
			for depth, outer := range open {
				choice := strings.Join(append(slices.Clip(path[depth+1:]), step), " ")
				outer.choices = append(outer.choices, innerMethod.ReplaceAllString(choice, "$1"))
			}
			if kind != "" {
				next := &literal{kind: kind}
				all, open, path = append(all, next), append(open, next), append(path, step)
			}
		}
	}
	return all
}

// within reports whether other makes all of l's choices, and sets all its numbers.
func (l *literal) within(other *literal) bool {
	return subset(l.choices, other.choices) && subset(l.numbers, other.numbers)
}

func subset(some, all []string) bool {
	return !slices.ContainsFunc(some, func(item string) bool { return !slices.Contains(all, item) })
}
