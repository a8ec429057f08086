package zonotope

import (
	"errors"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/backreach/backreach/internal/lp"
)

// ErrOutsideSpan reports a point that no scaling of a flat set reaches.
var ErrOutsideSpan = errors.New("the point is not in the span of the zonotope")

// Contains reports whether p is in the set. Exact, with the edge forgiven one part in 10⁹.
func (z *Zonotope) Contains(p []float64) bool { return z.Gauge(p) <= 1+tolerance }

// Gauge returns min { ‖c‖∞ : center + G·c = p }: the factor by which the set must be scaled to
// reach p. It is 0 at the centre, 1 on the edge, and +Inf if no factor will do, which includes a
// point of the wrong size or one that is not finite. Exact.
//
// For a parallelotope of up to 8 dimensions it allocates nothing. To test many points against one
// set of any kind, use [Zonotope.Locator].
func (z *Zonotope) Gauge(p []float64) float64 {
	const most = 8
	n := z.Dim()
	if len(p) != n || !finite(p) {
		return math.Inf(1)
	}
	if n <= most && len(z.Generators) == n {
		var system [most * (most + 1)]float64
		for i := range n {
			row, radius := system[i*(n+1):], 0.0
			for _, g := range z.Generators {
				radius += math.Abs(g[i])
			}
			inverse := 1 / radius
			for j, g := range z.Generators {
				row[j] = g[i] * inverse
			}
			row[n] = (p[i] - z.Center[i]) * inverse
		}
		if eliminate(system[:], n) {
			gauge := 0.0
			for i := range n {
				gauge = max(gauge, math.Abs(system[i*(n+1)+n]))
			}
			return orInf(gauge)
		}
	}
	return z.Locator().Gauge(p)
}

// Coefficients returns a c of least ‖c‖∞ with center + G·c = p. Exact.
// The point may lie outside the set; some coefficient then exceeds 1 in size.
func (z *Zonotope) Coefficients(p []float64) ([]float64, error) {
	if err := z.fits("the point", len(p)); err != nil {
		return nil, err
	}
	c := make([]float64, len(z.Generators))
	if math.IsInf(z.Locator().Coefficients(c, p), 1) {
		return nil, ErrOutsideSpan
	}
	return c, nil
}

// Locator answers many questions about one set, without allocating. It is safe for concurrent use.
type Locator struct {
	center  []float64
	inverse [][]float64 // G⁻¹, for a parallelotope
	frame   *frame
	radius  []float64 // of the set in its frame
	scratch sync.Pool
}

type locatorScratch struct {
	offset, target []float64
	program        lp.Program
}

// Locator prepares the set for locating many points.
func (z *Zonotope) Locator() *Locator {
	f, n := newFrame(z), z.Dim()
	l := &Locator{center: slices.Clone(z.Center), frame: f}
	l.radius = (&Zonotope{make([]float64, f.rank), f.generators}).Radius()
	l.scratch.New = l.newScratch
	if f.rank == n && len(z.Generators) == n {
		l.inverse = vectors(n, n)
		for j, g := range f.generators { // in the frame G is orthogonal
			for k, row := range f.into {
				floats.AddScaled(l.inverse[j], g[k], row)
			}
		}
	}
	return l
}

// newScratch sets up the program: the largest t with G·c = t·direction and c in the cube.
func (l *Locator) newScratch() any {
	f, p := l.frame, len(l.frame.generators)
	s := &locatorScratch{offset: make([]float64, len(l.center)), target: make([]float64, f.rank)}
	s.program.Reset(f.rank, p+1)
	for j, g := range f.generators {
		s.program.Lo[j], s.program.Hi[j] = -1, 1
		for i, v := range g {
			s.program.Row(i)[j] = v
		}
	}
	s.program.Gain[p], s.program.Hi[p] = 1, 2*floats.Norm(l.radius, 2)
	return s
}

// Contains is [Zonotope.Contains].
func (l *Locator) Contains(p []float64) bool { return l.Gauge(p) <= 1+tolerance }

// Gauge is [Zonotope.Gauge].
func (l *Locator) Gauge(p []float64) float64 { return l.Coefficients(nil, p) }

// Coefficients returns the gauge of p. If that is finite and c is not nil, it also writes
// [Zonotope.Coefficients] to c, which needs one entry per generator.
func (l *Locator) Coefficients(c, p []float64) (gauge float64) {
	if len(p) != len(l.center) {
		return math.Inf(1)
	}
	if l.inverse == nil {
		return l.solve(c, p)
	}
	for j, row := range l.inverse {
		sum := 0.0
		for i, v := range row {
			sum += v * (p[i] - l.center[i])
		}
		if c != nil {
			c[j] = sum
		}
		gauge = max(gauge, math.Abs(sum))
	}
	return orInf(gauge)
}

func (l *Locator) solve(c, p []float64) float64 {
	s := l.scratch.Get().(*locatorScratch)
	defer l.scratch.Put(s)
	floats.SubTo(s.offset, p, l.center)
	if !l.frame.express(s.target, s.offset, l.center) {
		return math.Inf(1)
	}
	length, last := floats.Norm(s.target, 2), len(l.frame.generators)
	if length == 0 {
		clear(c)
		return 0
	}
	for i, v := range s.target {
		s.program.Row(i)[last] = -v / length
	}
	x, err := s.program.Solve()
	if err != nil {
		return math.Inf(1)
	}
	gauge := length / x[last]
	if c != nil {
		floats.ScaleTo(c[:last], gauge, x[:last])
	}
	return orInf(gauge)
}

// orInf turns NaN into +Inf, so that no comparison takes such a point for inside.
func orInf(gauge float64) float64 {
	if math.IsNaN(gauge) {
		return math.Inf(1)
	}
	return gauge
}
