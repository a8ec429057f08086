package zonotope

import (
	"cmp"
	"math"
	"slices"

	"github.com/backreach/backreach/internal/lp"
)

// Slice returns the polygon { (xᵢ, xⱼ) : x in z, x equal to at on every other axis },
// counterclockwise. Exact. The point at has every coordinate, and its i-th and j-th are ignored.
//
// The result is nil where the plane misses the set. A slice is not a zonotope, and can be far
// smaller than the shadow that [Zonotope.Outline] gives.
func (z *Zonotope) Slice(i, j int, at []float64) [][2]float64 {
	if len(at) != z.Dim() {
		return nil
	}
	if z.Dim() <= 2 && (i != j || z.Dim() == 1) {
		return z.Outline(i, j)
	}
	radius := z.Radius()
	s := slicer{z: z, axes: [2]int{i, j}, unit: [2]float64{cmp.Or(radius[i], 1), cmp.Or(radius[j], 1)}}
	s.program.Reset(z.Dim(), len(z.Generators))
	for k := range z.Generators {
		s.program.Lo[k], s.program.Hi[k] = -1, 1
	}
	for axis, r := range radius {
		if axis == i || axis == j {
			continue
		}
		if !finite(at[axis : axis+1]) {
			return nil
		}
		r = cmp.Or(r, math.Abs(z.Center[axis]), 1)
		for k, g := range z.Generators {
			s.program.Row(axis)[k] = g[axis] / r
		}
		level := (at[axis] - z.Center[axis]) / r
		s.program.RowLo[axis], s.program.RowHi[axis] = level, level
	}
	polygon := s.polygon()
	for k, v := range polygon {
		polygon[k] = [2]float64{z.Center[i] + v[0]*s.unit[0], z.Center[j] + v[1]*s.unit[1]}
	}
	return polygon
}

// slicer traces a slice, in coordinates where the set's hull is [−1, 1]².
type slicer struct {
	z       *Zonotope
	axes    [2]int
	unit    [2]float64
	program lp.Program
}

const sliceTol = 1e-9

// farthest returns the point of the slice that lies farthest along (dx, dy).
func (s *slicer) farthest(dx, dy float64) (point [2]float64, ok bool) {
	for k, g := range s.z.Generators {
		s.program.Gain[k] = dx*g[s.axes[0]]/s.unit[0] + dy*g[s.axes[1]]/s.unit[1]
	}
	c, err := s.program.Solve()
	if err != nil {
		return point, false
	}
	for k, g := range s.z.Generators {
		point[0] += c[k] * g[s.axes[0]] / s.unit[0]
		point[1] += c[k] * g[s.axes[1]] / s.unit[1]
	}
	return point, true
}

// polygon starts from the extreme points on both axes, and pushes each edge outward until none moves.
func (s *slicer) polygon() [][2]float64 {
	var out [][2]float64
	for _, d := range [][2]float64{{1, 0}, {0, 1}, {-1, 0}, {0, -1}} {
		p, ok := s.farthest(d[0], d[1])
		if !ok {
			return nil
		}
		if !slices.ContainsFunc(out, func(q [2]float64) bool { return math.Hypot(p[0]-q[0], p[1]-q[1]) < sliceTol }) {
			out = append(out, p)
		}
	}
	const mostVertices = 4096 // a stop for rounding trouble, far above any real slice
	for k := 0; k < len(out) && len(out) > 1 && len(out) < mostVertices; {
		a, b := out[k], out[(k+1)%len(out)]
		if p, ok := s.farthest(b[1]-a[1], a[0]-b[0]); ok && bulges(a, p, b) {
			out = slices.Insert(out, k+1, p)
		} else {
			k++
		}
	}
	// A direction square to an edge may have been answered with a point in the middle of it.
	for k := len(out) - 1; k >= 0 && len(out) > 2; k-- {
		a, p, b := out[(k+len(out)-1)%len(out)], out[k], out[(k+1)%len(out)]
		between := (p[0]-a[0])*(b[0]-p[0])+(p[1]-a[1])*(b[1]-p[1]) > 0
		if between && !bulges(a, p, b) {
			out = slices.Delete(out, k, k+1)
		}
	}
	return out
}

// bulges reports whether p lies outside the counterclockwise edge from a to b.
func bulges(a, p, b [2]float64) bool {
	dx, dy := b[0]-a[0], b[1]-a[1]
	return (p[0]-a[0])*dy-(p[1]-a[1])*dx > sliceTol*math.Hypot(dx, dy)
}
