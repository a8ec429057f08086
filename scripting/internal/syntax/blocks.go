package syntax

import (
	"regexp"
	"strings"

	"github.com/backreach/backreach/scripting/internal/fault"
)

// An opener is a bracket or a word that needs a partner.
type opener struct {
	word         string
	line, indent int
}

var (
	closers = map[string]string{"(": ")", "{": "}", "[": "]", "function": "end", "if": "end", "do": "end", "repeat": "until"}
	pairing = regexp.MustCompile(`[(){}\[\]]|\b(function|if|do|repeat|end|until)\b`)
)

// match pairs brackets and blocks. It returns those left open where it stops:
// at the end, or at a stray closer that does not fit. The suspect is the first
// opener whose closer is indented less than it, and so belongs to an outer one.
func match(code string) (open []opener, stray, suspect *opener) {
	for i, line := range strings.Split(code, "\n") {
		indent := len(line) - len(strings.TrimLeft(line, " \t"))
		for _, at := range pairing.FindAllStringIndex(line, -1) {
			here := opener{line[at[0]:at[1]], i + 1, indent}
			if closers[here.word] != "" {
				open = append(open, here)
				continue
			}
			if len(open) == 0 || closers[open[len(open)-1].word] != here.word {
				return open, &here, suspect
			}
			if last := open[len(open)-1]; suspect == nil && at[0] == indent && indent < last.indent {
				suspect = &last
			}
			open = open[:len(open)-1]
		}
	}
	return open, nil, suspect
}

// openers returns what is still open at the end of the code.
func openers(code string) []opener {
	open, _, _ := match(code)
	return open
}

// unclosed explains an error on a line, or at the end (-1), by a missing or
// extra closer. It returns nil if that is not the cause.
func unclosed(code string, line int) *fault.Error {
	open, stray, suspect := match(code)
	switch {
	case line > 0 && (stray == nil || stray.line != line), len(open) == 0 && stray == nil:
		return nil
	case len(open) == 0:
		return fault.New("delete it, or add what it should close", "this %s closes nothing", stray.word).At("", stray.line)
	case suspect == nil:
		suspect = &open[len(open)-1]
	}
	return fault.New("add the missing "+closers[suspect.word], "the %s on this line is never closed", suspect.word).At("", suspect.line)
}
