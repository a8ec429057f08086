package result

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
)

// Encode writes r as JSON in UTF-8. The same result always gives the same bytes.
func Encode(w io.Writer, r *Result) error {
	if err := r.validate(); err != nil {
		return err
	}
	// What could not be read back is not written.
	task := r.Controller.Sets().Path.Task
	if err := task.Validate(); err != nil {
		return err
	}
	if err := r.Look.Validate(len(task.System.States)); err != nil {
		return err
	}
	compact, err := json.Marshal(newDocument(r))
	if err != nil {
		return fmt.Errorf("cannot write the result: %w", err)
	}
	out := bufio.NewWriterSize(w, 1<<16)
	indent(out, compact)
	return out.Flush()
}

// indent lays out compact JSON with each innermost list or object on one line,
// so that a matrix reads as rows and a diff shows what changed.
func indent(out *bufio.Writer, compact []byte) {
	depth := 0
	newline := func() {
		out.WriteByte('\n')
		for range depth {
			out.WriteByte(' ')
		}
	}
	for at := 0; at < len(compact); {
		next := nextMark(compact, at, `{}[],:"`)
		out.Write(compact[at:next])
		mark := compact[next]
		at = next + 1
		switch mark {
		case '{', '[':
			if end := nextMark(compact, at, `{}[]"`); compact[end] == '}' || compact[end] == ']' {
				out.Write(compact[next : end+1])
				at = end + 1
				continue
			}
			out.WriteByte(mark)
			depth++
			newline()
		case '}', ']':
			depth--
			newline()
			out.WriteByte(mark)
		case ',':
			out.WriteByte(mark)
			newline()
		case ':':
			out.WriteString(": ")
		}
	}
	out.WriteByte('\n')
}

// nextMark returns the place of the next of these marks outside a string. The
// marks must include the quote, and there must be one to find.
func nextMark(data []byte, at int, marks string) int {
	for {
		at += bytes.IndexAny(data[at:], marks)
		if data[at] != '"' {
			return at
		}
		at = stringEnd(data, at)
	}
}

// stringEnd returns the place just after the valid JSON string that starts at at.
func stringEnd(data []byte, at int) int {
	for at++; data[at] != '"'; at++ {
		if data[at] == '\\' {
			at++
		}
	}
	return at + 1
}
