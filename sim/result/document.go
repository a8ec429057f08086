package result

import (
	"fmt"
	"slices"

	"github.com/backreach/backreach/learn"
	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/sim/scene"
)

// document is the file's layout. The schema must describe the same keys.
type document struct {
	Format   string          `json:"format"`
	Version  float64         `json:"version"`
	Method   string          `json:"method,omitempty"`
	Recipe   string          `json:"recipe,omitempty"`
	Epochs   int             `json:"epochs,omitempty"`
	Task     *reach.Task     `json:"task"`
	Look     scene.Look      `json:"look"`
	Path     storedPath      `json:"path"`
	Sets     []storedSet     `json:"sets"`
	Networks []learn.Network `json:"networks"`
}

type storedPath struct {
	States  [][]float64 `json:"states"`
	Inputs  [][]float64 `json:"inputs"`
	Planned bool        `json:"planned,omitempty"`
}

type storedSet struct {
	Generators [][]float64 `json:"generators"`
	Witness    [][]float64 `json:"witness,omitempty"`
	Deflated   [][]float64 `json:"deflated,omitempty"`
}

func newDocument(r *Result) *document {
	c := r.Controller
	sets := c.Sets()
	task := *sets.Path.Task
	task.Obstacles = append([]reach.Obstacle{}, task.Obstacles...) // [], not null
	d := &document{Format: Format, Version: Version, Method: sets.Method, Recipe: c.Recipe, Epochs: c.Epochs, Task: &task,
		Look: r.Look, Path: storedPath{sets.Path.States, sets.Path.Inputs, sets.Path.Planned}, Networks: c.Networks}
	for k, generators := range sets.Generators {
		set := storedSet{Generators: append([][]float64{}, generators...)}
		if k < len(sets.Witness) {
			set.Witness = sets.Witness[k].Input
		}
		if k < len(sets.Deflated) {
			set.Deflated = sets.Deflated[k]
		}
		d.Sets = append(d.Sets, set)
	}
	return d
}

// result checks that the parts fit together. Whether they are safe is for Check to say.
func (d *document) result() (*Result, error) {
	task, steps := d.Task, len(d.Path.Inputs)
	if err := task.Validate(); err != nil {
		return nil, err
	}
	n := len(task.System.States)
	if err := d.Look.Validate(n); err != nil {
		return nil, fmt.Errorf("look: %w", err)
	}
	if steps == 0 || len(d.Path.States) != steps+1 || len(d.Sets) != steps+1 || len(d.Networks) != steps {
		return nil, fmt.Errorf("there are %d inputs, %d networks, %d states and %d sets; N steps need N, N, N + 1 and N + 1, with N at least 1",
			steps, len(d.Networks), len(d.Path.States), len(d.Sets))
	}
	if task.Steps > 0 && task.Steps != steps {
		return nil, fmt.Errorf("task.steps is %d, but the path has %d steps", task.Steps, steps)
	}
	if steps > task.MaxSteps() {
		return nil, fmt.Errorf("the path has %d steps, but the motion of an obstacle ends at step %d", steps, task.MaxSteps())
	}
	sets, err := d.sets()
	if err != nil {
		return nil, err
	}
	controller, err := learn.NewController(sets, d.Networks)
	if err != nil {
		return nil, err
	}
	controller.Recipe, controller.Epochs = d.Recipe, d.Epochs
	sets.CoversStart, sets.Cover = sets.MeasureCover()
	return &Result{controller, d.Look}, nil
}

func (d *document) sets() (*reach.Sets, error) {
	n, m, steps := len(d.Task.System.States), len(d.Task.System.Inputs), len(d.Path.Inputs)
	sets := &reach.Sets{Method: d.Method, Path: &reach.Path{Task: d.Task, States: d.Path.States, Inputs: d.Path.Inputs, Planned: d.Path.Planned}}
	witnessed := slices.ContainsFunc(d.Sets, func(s storedSet) bool { return len(s.Witness) > 0 })
	for k, set := range d.Sets {
		sets.Generators = append(sets.Generators, set.Generators)
		if witnessed && k < steps {
			if len(set.Witness) != len(set.Generators) || !allOfLength(set.Witness, m) {
				return nil, fmt.Errorf("sets[%d].witness must have %d lists of %d numbers: an input for each generator", k, len(set.Generators), m)
			}
			sets.Witness = append(sets.Witness, reach.Witness{Input: set.Witness})
		}
		if !allOfLength(set.Deflated, n) {
			return nil, fmt.Errorf("each generator in sets[%d].deflated must have %d numbers", k, n)
		}
		if len(set.Deflated) > 0 {
			if sets.Deflated == nil {
				sets.Deflated = make([][][]float64, len(d.Sets))
			}
			sets.Deflated[k] = set.Deflated
		}
	}
	return sets, nil
}

func allOfLength(vectors [][]float64, length int) bool {
	return !slices.ContainsFunc(vectors, func(v []float64) bool { return len(v) != length })
}
