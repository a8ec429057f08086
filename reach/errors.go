package reach

import (
	"errors"
	"fmt"
	"strings"
)

// The kinds of [Error], for use with errors.Is.
var (
	// ErrInvalid marks a system, task or path that makes no sense.
	ErrInvalid = errors.New("invalid problem")
	// ErrNoPath means that the planner gave up.
	ErrNoPath = errors.New("no path found")
	// ErrNoSets means that no chain of sets was found along a path.
	ErrNoSets = errors.New("no sets found")
	// ErrRejected means that the checker did not accept a chain of sets.
	ErrRejected = errors.New("sets rejected")
)

// Error says what failed, where, and what to try.
type Error struct {
	Kind   error
	Stage  string // as in Progress, or "system", "task", "path" or "check"
	Step   int    // −1 if the failure belongs to no step
	Cause  string
	Remedy string
}

func (e *Error) Error() string {
	var text strings.Builder
	if e.Stage != "" {
		text.WriteString(e.Stage + ": ")
	}
	if e.Step >= 0 {
		fmt.Fprintf(&text, "step %d: ", e.Step)
	}
	text.WriteString(e.Cause)
	if e.Remedy != "" {
		text.WriteString("; " + e.Remedy)
	}
	return text.String()
}

// Unwrap returns the kind.
func (e *Error) Unwrap() error { return e.Kind }

func invalid(stage, remedy, format string, args ...any) error {
	return &Error{Kind: ErrInvalid, Stage: stage, Step: -1, Cause: fmt.Sprintf(format, args...), Remedy: remedy}
}
