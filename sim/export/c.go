// Package export writes a controller as C, and rollouts and sets as CSV.
//
// Numbers are written exactly. A name that a user chose is only ever text: it
// cannot become code in C, or a formula in a spreadsheet.
package export

import (
	_ "embed"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/template"
	"unicode"

	"github.com/backreach/backreach/learn"
	"github.com/backreach/backreach/reach"
)

//go:embed controller.c.tmpl
var cSource string

var cTemplate = template.Must(template.New("c").Funcs(template.FuncMap{"text": commentText, "numbers": cNumbers}).Parse(cSource))

// cController is what the template needs.
type cController struct {
	Task     *reach.Task
	Path     *reach.Path
	Periods  []float64
	Networks []learn.Network
	Widest   int
}

// C writes the controller as one C99 file that needs no library, not even libm,
// and allocates nothing. It defines one function:
//
//	int backreach_control(int step, const double *state, double *input);
func C(w io.Writer, c *learn.Controller) error {
	if c == nil || c.Sets() == nil {
		return errors.New("only a trained network can be exported as C")
	}
	path := c.Sets().Path
	if err := path.Task.Validate(); err != nil {
		return err
	}
	if len(c.Networks) == 0 {
		return errors.New("the controller has no steps")
	}
	data := cController{Task: path.Task, Path: path, Networks: c.Networks}
	for i := range path.Task.System.States {
		data.Periods = append(data.Periods, path.Task.System.Period(i))
	}
	for _, network := range c.Networks {
		for _, layer := range network.Layers {
			data.Widest = max(data.Widest, len(layer.Biases))
		}
	}
	if err := cTemplate.Execute(w, data); err != nil {
		return fmt.Errorf("cannot write C: %w", err)
	}
	return nil
}

// cNumbers writes hexadecimal constants, the only ones that C99 must read exactly.
func cNumbers(values []float64) string {
	var text []byte
	for i, v := range values {
		switch {
		case i > 0 && i%64 == 0: // C99 promises lines of 4,095 characters
			text = append(text, ",\n    "...)
		case i > 0:
			text = append(text, ", "...)
		}
		text = strconv.AppendFloat(text, v, 'x', -1, 64)
	}
	return string(text)
}

// commentText keeps only what cannot end a comment, join lines or form a trigraph.
func commentText(name string) string {
	safe := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(" .,:-+'[]", r) {
			return r
		}
		return '_'
	}, name)
	return fmt.Sprintf("%.80s", safe)
}
