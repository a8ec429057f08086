package scene

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"sync"

	"github.com/backreach/backreach/reach/expr"
)

// Kind is the kind of a [Shape]. It fixes what the shape's numbers mean.
type Kind string

// The kinds of shape.
const (
	Rectangle Kind = "rectangle" // centre x, centre y, width, height, angle in radians
	Circle    Kind = "circle"    // centre x, centre y, radius
	Line      Kind = "line"      // x1, y1, x2, y2, ...: two points or more
	Polygon   Kind = "polygon"   // x1, y1, x2, y2, ...: three points or more
)

// MaxShapes and MaxNumbers bound one body and one shape, since a body is drawn
// a hundred times a frame.
const (
	MaxShapes  = 200
	MaxNumbers = 400
)

// Shape is one piece of a drawn machine, in world units.
type Shape struct {
	Kind    Kind
	Numbers []float64
	Color   Color
	Outline bool    // draw the edge only
	Width   float64 // of a line or an edge, in world units; 0 is a thin line
}

// Validate reports a shape that cannot be drawn.
func (s Shape) Validate() error {
	for _, v := range s.Numbers {
		if !finite(v) {
			return fmt.Errorf("a %s has the number %v, but all must be finite", s.Kind, v)
		}
	}
	return Part{s.Kind, len(s.Numbers), s.Color, s.Outline, s.Width}.validate()
}

// Body draws a machine: it turns a state into shapes, bottom one first. It is
// safe for concurrent use, and the caller owns the result.
type Body interface {
	Shapes(state []float64) ([]Shape, error)
}

// Part is a [Shape] without its numbers.
type Part struct {
	Kind    Kind    `json:"kind"`
	Count   int     `json:"count"` // how many numbers it takes
	Color   Color   `json:"color,omitempty"`
	Outline bool    `json:"outline,omitempty"`
	Width   float64 `json:"width,omitempty"`
}

func (p Part) validate() error {
	var want string
	switch pairs := p.Count%2 == 0; {
	case p.Kind != Rectangle && p.Kind != Circle && p.Kind != Line && p.Kind != Polygon:
		return fmt.Errorf("unknown shape %q: the shapes are rectangle, circle, line and polygon", p.Kind)
	case p.Count > MaxNumbers:
		want = fmt.Sprintf("at most %d points", MaxNumbers/2)
	case p.Kind == Rectangle && p.Count != 5:
		want = "x, y, width, height and angle"
	case p.Kind == Circle && p.Count != 3:
		want = "x, y and radius"
	case p.Kind == Line && (p.Count < 4 || !pairs):
		want = "x and y of two points or more"
	case p.Kind == Polygon && (p.Count < 6 || !pairs):
		want = "x and y of three points or more"
	}
	switch {
	case want != "":
		return fmt.Errorf("a %s takes %s, but has %d numbers", p.Kind, want, p.Count)
	case !p.Color.Valid():
		return fmt.Errorf("unknown colour %q: use \"#rrggbb\" or one of %s", p.Color, strings.Join(Colors(), ", "))
	case !finite(p.Width) || p.Width < 0:
		return fmt.Errorf("a %s has the line width %v, but it must be 0 or more", p.Kind, p.Width)
	}
	return nil
}

// TracedBody is a body whose numbers are the outputs of an expression graph of
// the states, part after part. It needs no script, so a result file holds it.
type TracedBody struct {
	Parts []Part      `json:"parts"`
	Graph *expr.Graph `json:"graph"`

	evaluators sync.Pool
}

// Validate reports a body that cannot draw a system with so many states.
func (b *TracedBody) Validate(states int) error {
	if b == nil || b.Graph == nil {
		return errors.New("the drawing has no expression graph")
	}
	if len(b.Parts) > MaxShapes {
		return fmt.Errorf("the drawing has %d shapes, but the limit is %d", len(b.Parts), MaxShapes)
	}
	numbers := 0
	for i, p := range b.Parts {
		if err := p.validate(); err != nil {
			return fmt.Errorf("shape %d of the drawing: %w", i+1, err)
		}
		numbers += p.Count
	}
	if err := b.Graph.Validate(); err != nil {
		return fmt.Errorf("the drawing: %w", err)
	}
	if b.Graph.Vars != states || len(b.Graph.Outputs) != numbers {
		return fmt.Errorf("the drawing turns %d states into %d numbers, but must turn %d into %d",
			b.Graph.Vars, len(b.Graph.Outputs), states, numbers)
	}
	return nil
}

// Shapes evaluates a valid body at a state.
func (b *TracedBody) Shapes(state []float64) ([]Shape, error) {
	if len(state) != b.Graph.Vars {
		return nil, fmt.Errorf("the drawing takes %d states, but was given %d", b.Graph.Vars, len(state))
	}
	e, ok := b.evaluators.Get().(*expr.Evaluator)
	if !ok {
		e = b.Graph.Evaluator()
	}
	numbers := make([]float64, len(b.Graph.Outputs))
	e.Eval(state, numbers)
	b.evaluators.Put(e)

	shapes := make([]Shape, len(b.Parts))
	for i, p := range b.Parts {
		shapes[i] = Shape{p.Kind, numbers[:p.Count:p.Count], p.Color, p.Outline, p.Width}
		numbers = numbers[p.Count:]
	}
	return shapes, nil
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
