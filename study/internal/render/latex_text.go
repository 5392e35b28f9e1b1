package render

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Raw is LaTeX that takes the place of a phrase.
type Raw struct{ Phrase, LaTeX string }

// PhraseIndex is where the phrase first stands in s as whole words, or −1.
func PhraseIndex(s, phrase string) int {
	inWord := func(r rune, _ int) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
	for at := 0; phrase != "" && at < len(s); at++ {
		i := strings.Index(s[at:], phrase)
		if i < 0 {
			break
		}
		at += i
		if !inWord(utf8.DecodeLastRuneInString(s[:at])) && !inWord(utf8.DecodeRuneInString(s[at+len(phrase):])) {
			return at
		}
	}
	return -1
}

// typeset is latexText, with the raw LaTeX in place of its phrases.
func typeset(s string, raws []Raw) string {
	for _, raw := range raws {
		if at := PhraseIndex(s, raw.Phrase); at >= 0 {
			return typeset(s[:at], raws) + raw.LaTeX + typeset(s[at+len(raw.Phrase):], raws)
		}
	}
	return latexText(s)
}

// latexText makes s print as it reads under pdflatex, with no package loaded.
// A character that plain LaTeX lacks prints as its code point.
func latexText(s string) string {
	var out []string
	previous := rune(0)
	for _, r := range norm.NFD.String(OneLine(s)) {
		symbol, accent := latexSymbols[r], latexAccents[r]
		switch {
		case accent != "" && previous < unicode.MaxASCII && unicode.IsLetter(previous):
			out[len(out)-1] = accent + "{" + out[len(out)-1] + "}"
		case symbol != "":
			out = append(out, symbol)
		case r == previous && strings.ContainsRune("-',", r): // They would form a ligature.
			out = append(out, "{}"+string(r))
		case r < unicode.MaxASCII:
			out = append(out, string(r))
		default:
			out = append(out, fmt.Sprintf("{[}U+%04X]", r))
		}
		previous = r
	}
	return strings.Join(out, "")
}

var latexAccents = map[rune]string{
	0x300: "\\`", 0x301: `\'`, 0x302: `\^`, 0x303: `\~`, 0x304: `\=`, 0x306: `\u`, 0x307: `\.`,
	0x308: `\"`, 0x30a: `\r`, 0x30b: `\H`, 0x30c: `\v`, 0x327: `\c`,
}

var latexSymbols = func() map[rune]string {
	symbols := map[rune]string{
		'&': `\&`, '%': `\%`, '$': `\$`, '#': `\#`, '_': `\_`, '{': `\{`, '}': `\}`,
		'~': `\textasciitilde{}`, '^': `\textasciicircum{}`, '\\': `\textbackslash{}`,
		'<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`, '"': `{\ttfamily\char34}`, '`': "\\`{}",
		'[': "{[}", '*': "{*}", // At the start of a row they would be arguments of \\.
		'–': "--", '—': "---", '−': "$-$", '†': `\dag{}`, '‡': `\ddag{}`, '§': `\S{}`, '…': `\dots{}`, '’': "'", '‘': "`", '“': "``", '”': "''",
		'±': `$\pm$`, '×': `$\times$`, '·': `$\cdot$`, '≤': `$\le$`, '≥': `$\ge$`, '≈': `$\approx$`, '∞': `$\infty$`, '→': `$\to$`, '↑': `$\uparrow$`,
		'½': `$\frac{1}{2}$`, '¼': `$\frac{1}{4}$`, '¾': `$\frac{3}{4}$`, '²': "$^2$", '³': "$^3$", '°': `$^\circ$`, 'µ': `$\mu$`,
		'ß': `\ss{}`, 'ø': `\o{}`, 'Ø': `\O{}`, 'æ': `\ae{}`, 'Æ': `\AE{}`, 'œ': `\oe{}`, 'ł': `\l{}`, 'Ł': `\L{}`,
	}
	greek := strings.Fields(`alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau
		upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega`)
	for i, letter := range []rune("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ") {
		symbols[letter] = `$\` + greek[i] + "$"
	}
	for digit := range rune(10) {
		symbols['₀'+digit] = fmt.Sprintf("$_%d$", digit)
	}
	return symbols
}()
