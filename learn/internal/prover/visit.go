package prover

import (
	"math"
	"math/bits"
)

// These steer the search, and no bound depends on them.
const (
	maxParts     = 16   // into which one cell is cut
	finest       = 1e-9 // the width below which no cell is halved
	worthMerging = 1.3  // the volume of the hull of two parts, over theirs
	enoughGain   = 0.8  // the loss after cutting a part out, over that before
)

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
				if s.ctx.Err() != nil {
					return
				}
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
	s.apportion(part)
	clear(part.open)
	part.open[side/64] = 1 << (side % 64)
	s.gather(part)
}

// apportion sets the losses of a part. Error that no axis is blamed for, as in
// x⁴ near 0, is put down to the widest ones, so that they get halved at last.
func (s *search) apportion(part *cell) {
	unexplained, widths := s.bound.Error, 0.0
	for l, blame := range s.bound.Blame {
		unexplained, widths = unexplained-blame, widths+s.half[l]
	}
	for l, loss := range s.loss {
		part.loss[l] = loss + max(unexplained, 0)*s.half[l]/widths/2
	}
}

// gather adds a part to s.parts. Parts that mostly overlap become one, which
// then passes through the network once for all its sides.
func (s *search) gather(part *cell) {
	var best *cell
	least := worthMerging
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
	if after < enoughGain*before {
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
