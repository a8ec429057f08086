// Package result saves a controller with its task in one JSON file, reads it
// back, and proves it again from nothing but the file.
//
// Every number comes back to the bit, so the weights that were proved are the
// ones that are loaded. No verdict is stored, and none would be believed.
//
// The reader accepts any usual encoding, line ending and indentation. It refuses
// whatever two programs might read differently: a repeated key, a key in another
// letter case, null for a number, or a list of the wrong length.
package result

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/backreach/backreach/internal/atomicfile"
	"github.com/backreach/backreach/learn"
	"github.com/backreach/backreach/sim/scene"
)

// Format and Version are the values of the keys "format" and "version".
const (
	Format  = "backreach-result"
	Version = 1
)

// The kinds of refusal, for use with errors.Is.
var (
	ErrMalformed = errors.New("not a valid result file")
	ErrVersion   = errors.New("a result file of a newer version")
	ErrTooLarge  = errors.New("result file too large")
)

// Result is what a file holds. The controller brings its sets, path and task.
type Result struct {
	Controller *learn.Controller
	Look       scene.Look
}

// Limits bounds what is read. A zero field stands for its default.
type Limits struct {
	Bytes     int64 // of the file; 128 MB
	Graph     int   // nodes of the dynamics; 100,000
	States    int   // states, and inputs; 64
	Steps     int   // 10,000
	Obstacles int   // 10,000
}

func (l Limits) orDefaults() Limits {
	return Limits{cmp.Or(l.Bytes, 128<<20), cmp.Or(l.Graph, 100_000), cmp.Or(l.States, 64), cmp.Or(l.Steps, 10_000), cmp.Or(l.Obstacles, 10_000)}
}

// Save writes r to a file, which is replaced whole or not at all.
func Save(file string, r *Result) error {
	return atomicfile.Write(file, func(w io.Writer) error { return Encode(w, r) })
}

// Load reads a file. Its errors name the file.
func Load(file string, limits Limits) (*Result, error) {
	if info, err := os.Stat(file); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s: %w: it is a folder", file, ErrMalformed)
	} else if err == nil && info.Size() > limits.orDefaults().Bytes {
		return nil, fmt.Errorf("%s: %w", file, tooManyBytes(limits.orDefaults().Bytes))
	}
	f, err := os.Open(file)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	r, err := Decode(f, limits)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	return r, nil
}

// Check proves r afresh: the sets against obstacles, domain and target, and the
// networks against the sets. It also requires the first set to hold the middle
// of the start, since otherwise the proof would be about some other task.
// Controller.Sets of a loaded result says how much of a start box is covered.
func Check(ctx context.Context, r *Result, options learn.ProveOptions) (*learn.Proof, error) {
	if err := r.validate(); err != nil {
		return nil, err
	}
	// A new controller has no memory of earlier proofs.
	sets := r.Controller.Sets()
	controller, err := learn.NewController(sets, r.Controller.Networks)
	if err != nil {
		return nil, err
	}
	proof, err := learn.Prove(ctx, controller, options)
	if err != nil || proof.Status != learn.Proved {
		return proof, err
	}
	if task := sets.Path.Task; !sets.Contains(0, task.Start.Center()) {
		proof.Status, proof.Step = learn.Undecided, 0
		proof.Reason = fmt.Sprintf("the start (%s) is not in the first set, so nothing is known about it", task.Describe(task.Start.Center()))
	}
	return proof, nil
}

func (r *Result) validate() error {
	if r == nil || r.Controller == nil || r.Controller.Sets() == nil {
		return errors.New("a result needs a trained controller")
	}
	return nil
}
