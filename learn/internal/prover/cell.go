package prover

import "math"

// cell is a box of coefficients, and the sides that may still be crossed from it.
type cell struct {
	lo, hi []float64
	open   []uint64  // a bit for each side
	loss   []float64 // how much the width along each axis loosened the last bounds
	excess float64   // by how much the last bound was too high
	depth  int
}

// pool reuses cells, so that a search allocates only when it is deeper than ever.
type pool struct {
	axes, words int
	free        []*cell
}

func (p *pool) get() *cell {
	if len(p.free) == 0 {
		const batch = 32
		cells, numbers, words := make([]cell, batch), make([]float64, batch*3*p.axes), make([]uint64, batch*p.words)
		for i := range cells {
			own := numbers[i*3*p.axes:]
			cells[i] = cell{lo: own[:p.axes], hi: own[p.axes:][:p.axes], loss: own[2*p.axes:][:p.axes], open: words[i*p.words:][:p.words]}
			p.put(&cells[i])
		}
	}
	c := p.free[len(p.free)-1]
	p.free = p.free[:len(p.free)-1]
	return c
}

func (p *pool) put(c *cell) { p.free = append(p.free, c) }

// clone returns a cell with the same box and sides as c.
func (p *pool) clone(c *cell) *cell {
	twin := p.get()
	copy(twin.lo, c.lo)
	copy(twin.hi, c.hi)
	copy(twin.open, c.open)
	twin.excess, twin.depth = c.excess, c.depth
	return twin
}

// cut shrinks the box mid ± half to the part where a plane with these slopes is
// within excess of its highest value.
func (c *cell) cut(mid, half, slopes []float64, excess float64) {
	for l, slope := range slopes {
		if !(excess < 2*math.Abs(slope)) {
			continue
		}
		// Coefficients are at most 1, so the last term outweighs all rounding here.
		inward := half[l]*(1-excess/math.Abs(slope)) - 0x1p-48
		if slope > 0 {
			c.lo[l] = max(c.lo[l], mid[l]+inward)
		} else {
			c.hi[l] = min(c.hi[l], mid[l]-inward)
		}
	}
}

// shares returns the volumes of a, b and their hull, as shares of a box of these half-widths.
func shares(a, b *cell, half []float64) (first, second, hull float64) {
	first, second, hull = 1, 1, 1
	for l, h := range half {
		// A thin slab costs about as much to prove as one a little thicker.
		scale, floor := 0.5/h, 0.1
		first *= (a.hi[l]-a.lo[l])*scale + floor
		second *= (b.hi[l]-b.lo[l])*scale + floor
		hull *= (max(a.hi[l], b.hi[l])-min(a.lo[l], b.lo[l]))*scale + floor
	}
	return first, second, hull
}

// absorb widens c to hold other as well.
func (c *cell) absorb(other *cell) {
	for l := range c.lo {
		c.lo[l], c.hi[l] = min(c.lo[l], other.lo[l]), max(c.hi[l], other.hi[l])
		c.loss[l] += other.loss[l]
	}
	c.excess = max(c.excess, other.excess)
	for w, word := range other.open {
		c.open[w] |= word
	}
}
