package prover

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/backreach/backreach/learn/internal/affine"
)

// Outcome says how a search ended.
type Outcome int

// The outcomes. Only Proved and Refuted decide anything.
const (
	Stopped   Outcome = iota // the context ended
	Proved                   // every state lands in the next set
	Refuted                  // there are counterexamples
	Spent                    // the budget ran out
	Touching                 // a state lands too near the edge to tell, or the next set is flat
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
	// Record holds the first cells, coarse ones first. The coefficients ξ stand
	// for the state From.Center + Axes·ξ.
	Record []Cell
	Axes   [][]float64
}

const (
	recorded      = 128  // cells
	afterRefuting = 100  // cells
	suspicious    = 2000 // cells, after which the vertices are tried
	maxNeurons    = 4096
	maxParts      = 16   // into which one cell is cut
	finest        = 1e-9 // the width below which no cell is halved
)

type search struct {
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
	s := newSearch(step, budget)
	s.result.Outcome = s.run(ctx)
	if s.result.Outcome != Stopped && len(s.result.Counterexamples) > 0 {
		s.result.Outcome = Refuted
		slices.SortStableFunc(s.result.Counterexamples, func(a, b Counterexample) int { return cmp.Compare(b.Gauge, a.Gauge) })
	}
	return s.result
}

func newSearch(step *Step, budget int) *search {
	s := &search{step: step, source: newSource(step.From), faces: faces(step.To), reach: step.To.radius(), budget: budget}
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

func (s *search) run(ctx context.Context) Outcome {
	flat := slices.ContainsFunc(s.limits, func(limit float64) bool { return !(limit > 0) })
	tried := flat || s.source.boxed
	if tried {
		s.tryVertices()
	}
	if flat {
		return Touching
	}
	for count := 0; s.queue.Len() > 0; count++ {
		if ctx.Err() != nil {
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

// visit bounds a cell, and queues the parts of it that are not settled.
func (s *search) visit(c *cell) {
	open := uint64(0)
	for w := range c.open {
		c.open[w] &^= s.refuted[w]
		open |= c.open[w]
	}
	if open == 0 {
		return
	}
	s.result.Cells++
	for l := range s.mid {
		s.mid[l], s.half[l] = (c.lo[l]+c.hi[l])/2, (c.hi[l]-c.lo[l])/2+0x1p-51
	}
	if s.source.boxed {
		if s.result.Cells += len(s.source.faces()) / 256; s.source.misses(s.mid, s.half) {
			return
		}
	}
	if !s.loop.onCell(s.mid, s.half) {
		s.unbounded(c)
		return
	}
	s.parts = s.parts[:0]
	bounded, worst := 0, 0.0
	for w, word := range c.open {
		for last := -1; word != 0; word &= word - 1 {
			side := w*64 + bits.TrailingZeros64(word)
			if side/2 != last {
				last, bounded = side/2, bounded+1
				s.loop.along(s.faces[last].normal, s.bound)
			}
			s.check(c, side, &worst)
		}
	}
	s.result.Cells += bounded / (2*len(s.state) + 4) // a cell with many faces counts for more
	for _, part := range s.parts {
		s.divide(part)
	}
	if worst > 0 && !s.tryCell(s.corner) {
		s.giveUp(Unbounded)
	}
}

// unbounded halves a cell on which some operation may be undefined.
func (s *search) unbounded(c *cell) {
	clear(s.corner)
	if !s.tryCell(s.corner) {
		s.giveUp(Unbounded)
		return
	}
	part := s.pool.clone(c)
	copy(part.loss, s.half)
	part.depth++
	s.halve(part, Unbounded)
}

// check compares the current bound with one side, and adds to s.parts the part
// of c from which that side may be crossed. If the bound suggests that a corner
// crosses it by more than worst, that corner is noted.
func (s *search) check(c *cell, side int, worst *float64) {
	sign, limit := signOf(side), s.limits[side/2]
	var part *cell
	for _, snug := range [...]bool{true, false} {
		offset := s.bound.Plane(sign, snug, s.slopes, s.loss)
		top := offset
		for _, slope := range s.slopes {
			top += math.Abs(slope)
		}
		if top <= limit || s.source.boxed && offset+s.source.highest(s.slopes, s.mid, s.half) <= limit {
			if part != nil {
				s.pool.put(part)
			}
			return
		}
		if part == nil {
			part = s.pool.clone(c)
			part.excess = top - limit
		}
		part.cut(s.mid, s.half, s.slopes, (top-limit)*(1+slack(0)))
	}
	for l := range part.lo {
		if part.lo[l] > part.hi[l] { // between them, the two planes leave nothing
			s.pool.put(part)
			return
		}
		s.slopes[l] = math.Copysign(1, s.slopes[l])
	}
	if over := sign*s.bound.At(s.slopes) - s.bound.Error/2 - limit; over > *worst {
		*worst = over
		copy(s.corner, s.slopes)
	}
	part.depth++
	copy(part.loss, s.loss)
	clear(part.open)
	part.open[side/64] = 1 << (side % 64)
	s.gather(part)
}

// gather adds a part to s.parts. Parts that mostly overlap become one, which
// then passes through the network once for all its sides.
func (s *search) gather(part *cell) {
	var best *cell
	least := Merge
	if len(s.parts) >= maxParts {
		best, least = s.parts[0], math.Inf(1)
	}
	for _, other := range s.parts {
		if a, b, hull := shares(part, other, s.half); hull < least*(a+b) {
			best, least = other, hull/(a+b)
		}
	}
	if best == nil {
		s.parts = append(s.parts, part)
		return
	}
	best.absorb(part)
	s.pool.put(part)
}

// divide queues a part whole if cutting it out has gained enough, or else in halves.
func (s *search) divide(part *cell) {
	before, after := 0.0, 0.0
	for l, h := range s.half {
		before += part.loss[l]
		part.loss[l] *= (part.hi[l] - part.lo[l]) / (2 * h)
		after += part.loss[l]
	}
	if after < Again*before {
		s.queue.push(part)
		return
	}
	s.halve(part, Touching)
}

// halve queues the halves of a part, split along the axis with the greatest loss.
func (s *search) halve(part *cell, failure Outcome) {
	axis, most := -1, -1.0
	for l, loss := range part.loss {
		width := part.hi[l] - part.lo[l]
		if !(loss >= 0) || s.source.boxed {
			loss = 0
		}
		// The width decides between axes that nothing is blamed on.
		if score := loss + 1e-6*width; width > finest && score > most {
			axis, most = l, score
		}
	}
	if axis < 0 {
		s.giveUp(failure)
		s.pool.put(part)
		return
	}
	twin, middle := s.pool.clone(part), (part.lo[axis]+part.hi[axis])/2
	part.hi[axis], twin.lo[axis] = middle, middle
	s.queue.push(part)
	s.queue.push(twin)
}
