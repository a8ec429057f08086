package scripting

import (
	"cmp"
	"io"
	"os"
	"time"

	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/scripting/internal/module"
	"github.com/backreach/backreach/scripting/internal/sandbox"
	"github.com/backreach/backreach/sim/scene"
)

// Options are the settings of a run. The zero value is a good default.
type Options struct {
	// Seed seeds every stage, and math.random.
	Seed uint64
	// Dir is the folder that the script may read. The default is the folder of
	// its file, none for a script given as text, and the current one for [Preload].
	Dir string
	// Out is the folder that it may write; the default is the current one.
	Out    string
	Limits Limits
	// Stdout gets what the script prints; the default is standard output.
	Stdout io.Writer

	// Report gets the progress within each stage.
	Report reach.Report
	// OnStage is called with a task before it is solved, and after each stage.
	OnStage func(scene.Show)
	// OnShow is called for each br.show.
	OnShow func(scene.Show)
	// OnRead is called with each further file that the run depends on.
	OnRead func(file string)
	// OnEnd is called with what [Run] is about to return.
	OnEnd func(*Outcome, error)
}

// Limits bounds what a script may ask for. A field that is 0 takes its default.
type Limits struct {
	// Time is for the script's own code: the solvers' time does not count.
	Time time.Duration
	// Memory is in bytes. It bounds the growth of the whole process's live heap
	// while the script runs, so scripts that run at the same time share it.
	Memory int64
	// FileSize is in bytes, for each file read or written.
	FileSize int64
	// Output is the number of bytes printed.
	Output int64

	Graph     int // operations in an expression graph
	States    int // states of a system, and inputs
	Steps     int
	Obstacles int
	Rollouts  int // in one call
	Stages    int // calls of a solver, br.export, br.save or br.load
	Files     int // files written
}

// DefaultLimits returns limits far above what real scenarios need.
func DefaultLimits() Limits {
	return Limits{
		Time: 10 * time.Second, Memory: 256 << 20, FileSize: 128 << 20, Output: 16 << 20,
		Graph: 100_000, States: 64, Steps: 10_000, Obstacles: 10_000, Rollouts: 10_000_000, Stages: 2000, Files: 200,
	}
}

func (o Options) withDefaults() Options {
	l, d := o.Limits, DefaultLimits()
	o.Limits = Limits{
		cmp.Or(l.Time, d.Time), cmp.Or(l.Memory, d.Memory), cmp.Or(l.FileSize, d.FileSize), cmp.Or(l.Output, d.Output),
		cmp.Or(l.Graph, d.Graph), cmp.Or(l.States, d.States), cmp.Or(l.Steps, d.Steps), cmp.Or(l.Obstacles, d.Obstacles),
		cmp.Or(l.Rollouts, d.Rollouts), cmp.Or(l.Stages, d.Stages), cmp.Or(l.Files, d.Files),
	}
	o.Out = cmp.Or(o.Out, ".")
	if o.Stdout == nil {
		o.Stdout = os.Stdout
	}
	return o
}

// config returns the module's settings, all but its way to print.
func (o Options) config() module.Config {
	l := o.Limits
	return module.Config{
		Seed:  o.Seed,
		Files: &sandbox.Files{Dir: o.Dir, Out: o.Out, MaxSize: l.FileSize, MaxFiles: l.Files, OnRead: o.OnRead},
		Graph: l.Graph, States: l.States, Steps: l.Steps, Obstacles: l.Obstacles, Rollouts: l.Rollouts, Stages: l.Stages,
		Report: o.Report, OnStage: o.OnStage, OnShow: o.OnShow,
	}
}
