package prover

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/backreach/backreach/internal/affine"
)

// Outcome says how a search ended.
type Outcome int

// The outcomes. Only Proved and Refuted decide anything.
const (
	Stopped   Outcome = iota // the context ended
	Proved                   // every state lands in the next set
	Refuted                  // there are counterexamples
	Spent                    // the budget ran out
	Touching                 // a state lands too near the edge to tell
	Flat                     // the next set has no room for the disturbance
	Unbounded                // some number is undefined or too large
	Wraps                    // a set spans a whole period of a periodic state
	TooLarge                 // the network is beyond the prover's memory
)

// Cell is a box of coefficients that was bounded.
type Cell struct {
	Lo, Hi  []float64
	Depth   int
	Settled bool // nothing of it had to be looked at again
}

// Result is the answer for one step.
type Result struct {
	Outcome         Outcome
	Cells           int
	Counterexamples []Counterexample // the worst first
	// Record holds the first cells, in the order of their visits. The coefficients ξ stand
	// for the state From.Center + Axes·ξ.
	Record []Cell
	Axes   [][]float64
}

const (
	recorded      = 128  // cells
	afterRefuting = 100  // cells
	suspicious    = 2000 // cells, after which the vertices are tried
	maxNeurons    = 4096
)

type search struct {
	ctx    context.Context
	step   *Step
	source *source
	loop   *loop
	faces  []face
	limits []float64 // each face's inner bound, less what the disturbance can add
	reach  []float64 // the half-widths of the next set's hull
	budget int
	result Result

	pool    pool
	queue   queue
	parts   []*cell  // what is left of the current cell
	refuted []uint64 // the sides that have a counterexample
	stuck   Outcome  // why some cell was given up

	bound                           *affine.Quadratic
	mid, half, slopes, loss, corner []float64
	deviation, state, image, doubt  []float64
	boxes                           []float64 // storage for the record
}

// Prove decides a step, with about budget cells at most.
func Prove(ctx context.Context, step *Step, budget int) Result {
	if step.neurons() > maxNeurons {
		return Result{Outcome: TooLarge}
	}
	// Within half a period, wrapping a deviation leaves it as it is.
	from, to := step.From.radius(), step.To.radius()
	for i, period := range step.Periods {
		if period != 0 && !(max(from[i], to[i])*(1+slack(0)) < period/2) {
			return Result{Outcome: Wraps}
		}
	}
	s := newSearch(ctx, step, budget)
	s.result.Outcome = s.run()
	if ctx.Err() != nil {
		return Result{Outcome: Stopped} // a cell may have been left half done
	}
	if len(s.result.Counterexamples) > 0 {
		s.result.Outcome = Refuted
		slices.SortStableFunc(s.result.Counterexamples, func(a, b Counterexample) int { return cmp.Compare(b.Gauge, a.Gauge) })
	}
	return s.result
}

func newSearch(ctx context.Context, step *Step, budget int) *search {
	s := &search{ctx: ctx, step: step, source: newSource(step.From), faces: faces(step.To), reach: step.To.radius(), budget: budget}
	n, p := len(s.reach), len(s.source.axes)
	s.loop, s.bound, s.result.Axes = newLoop(step, s.source.axes), affine.NewQuadratic(p), s.source.axes
	for _, v := range []*[]float64{&s.mid, &s.half, &s.slopes, &s.loss, &s.corner} {
		*v = make([]float64, p)
	}
	for _, v := range []*[]float64{&s.deviation, &s.state, &s.image, &s.doubt} {
		*v = make([]float64, n)
	}
	for i, w := range step.Disturbance {
		// Adding the disturbance is rounded too.
		s.doubt[i] = math.Abs(w) + 0x1p-52*(math.Abs(step.To.Center[i])+s.reach[i])
	}
	for _, f := range s.faces {
		_, push := dot(f.normal, s.doubt)
		s.limits = append(s.limits, f.inner-push-slack(n)*(push+math.Abs(f.inner)))
	}
	s.pool = pool{axes: p, words: (2*len(s.faces) + 63) / 64}
	s.refuted = make([]uint64, s.pool.words)
	s.boxes, s.result.Record = make([]float64, 0, 2*p*recorded), make([]Cell, 0, recorded)

	root := s.pool.get()
	for l, extent := range s.source.extent {
		root.lo[l], root.hi[l] = -extent, extent
	}
	for side := range 2 * len(s.faces) {
		root.open[side/64] |= 1 << (side % 64)
	}
	s.queue.push(root)
	return s
}

func (s *search) run() Outcome {
	flat := slices.ContainsFunc(s.limits, func(limit float64) bool { return !(limit > 0) })
	tried := flat || s.source.boxed
	if tried {
		s.tryVertices()
	}
	if flat {
		return Flat
	}
	for count := 0; s.queue.Len() > 0; count++ {
		if s.ctx.Err() != nil {
			return Stopped
		}
		if !tried && s.result.Cells >= min(suspicious, s.budget/2) {
			s.tryVertices()
			tried = true
		}
		if s.result.Cells >= s.budget {
			return cmp.Or(s.stuck, Spent)
		}
		c := s.queue.pop()
		waiting := s.queue.Len()
		s.visit(c)
		if count < recorded {
			s.record(c, s.queue.Len() == waiting && s.stuck == 0 && len(s.result.Counterexamples) == 0)
		}
		s.pool.put(c)
	}
	return cmp.Or(s.stuck, Proved)
}

func (s *search) record(c *cell, settled bool) {
	first, p := len(s.boxes), len(c.lo)
	s.boxes = append(append(s.boxes, c.lo...), c.hi...)
	s.result.Record = append(s.result.Record, Cell{s.boxes[first:][:p:p], s.boxes[first+p:][:p:p], c.depth, settled})
}

// giveUp notes that the step cannot be proved. A few more cells may refute it.
func (s *search) giveUp(why Outcome) {
	if s.stuck == 0 {
		s.stuck, s.budget = why, min(s.budget, s.result.Cells+suspicious)
	}
}
