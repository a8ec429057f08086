package zonotope

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Vertices returns the corners of a set in the plane, counterclockwise. Exact.
// A segment has two and a point has one; zero and parallel generators add none.
func (z *Zonotope) Vertices() ([][2]float64, error) {
	if z.Dim() != 2 {
		return nil, fmt.Errorf("%w: vertices need a zonotope of 2 dimensions, this one has %d", ErrDimension, z.Dim())
	}
	return z.Outline(0, 1), nil
}

// Outline returns the vertices of z.Project(i, j). Exact.
func (z *Zonotope) Outline(i, j int) [][2]float64 {
	edges := z.edges(i, j)
	at := [2]float64{z.Center[i], z.Center[j]}
	if len(edges) == 0 {
		return [][2]float64{at}
	}
	for _, e := range edges {
		at[0], at[1] = at[0]-e[0], at[1]-e[1]
	}
	out := make([][2]float64, 0, 2*len(edges))
	for _, step := range [2]float64{2, -2} {
		for _, e := range edges {
			out = append(out, at)
			at[0], at[1] = at[0]+step*e[0], at[1]+step*e[1]
		}
	}
	return out
}

// edges returns the projected generators turned to point upward, by angle, with parallel ones added up.
func (z *Zonotope) edges(i, j int) [][2]float64 {
	const parallel = 1e-12 // radians, once both axes are scaled to the set's width
	type edge struct {
		along [2]float64
		angle float64
	}
	radius := z.Radius()
	ri, rj := cmp.Or(radius[i], 1), cmp.Or(radius[j], 1)
	sorted := make([]edge, 0, len(z.Generators))
	for _, g := range z.Generators {
		if g[i] == 0 && g[j] == 0 {
			continue
		}
		e := edge{[2]float64{g[i], g[j]}, math.Atan2(g[j]/rj, g[i]/ri)}
		if e.angle < -parallel/2 || e.angle >= math.Pi-parallel/2 {
			e = edge{[2]float64{-g[i], -g[j]}, math.Atan2(-g[j]/rj, -g[i]/ri)}
		}
		sorted = append(sorted, e)
	}
	slices.SortStableFunc(sorted, func(a, b edge) int { return cmp.Compare(a.angle, b.angle) })
	out := make([][2]float64, 0, len(sorted))
	for k, e := range sorted {
		if k == 0 || e.angle-sorted[k-1].angle > parallel {
			out = append(out, [2]float64{})
		}
		last := &out[len(out)-1]
		last[0], last[1] = last[0]+e.along[0], last[1]+e.along[1]
	}
	return out
}
