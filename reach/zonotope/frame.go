package zonotope

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// flatTol is the relative thickness below which a set counts as flat.
	flatTol = 1e-13
	// tolerance is how far outside a set a point may be, relative to the set, and still count as inside.
	tolerance = 1e-9
)

// frame is a choice of coordinates in which a zonotope is round and fills its space: the rows of
// its generator matrix are orthonormal. It frees the other operations from units and from flatness.
type frame struct {
	rank       int
	generators [][]float64 // each of length rank
	into       [][]float64 // rank rows, taking an offset from the centre into the frame
	normals    [][]float64 // directions in which the set has no width, scaled to its size
	fixed      []int       // axes on which the set has no width
	stretch    float64     // volume of the frame's unit cube, if the set is not flat
}

func newFrame(z *Zonotope) *frame {
	f := &frame{stretch: 1}
	n, p := z.Dim(), len(z.Generators)
	radius := z.Radius()
	var axes []int
	for i, r := range radius {
		if r > 0 {
			axes = append(axes, i)
		} else {
			f.fixed = append(f.fixed, i)
		}
	}
	f.generators = vectors(p, 0)
	if len(axes) == 0 || !finite(radius) {
		return f
	}
	// Zero columns make the thin decomposition give a full set of left vectors.
	scaled := mat.NewDense(len(axes), max(p, len(axes)), nil)
	for row, i := range axes {
		for j, g := range z.Generators {
			scaled.Set(row, j, g[i]/radius[i])
		}
	}
	var svd mat.SVD
	if !svd.Factorize(scaled, mat.SVDThinU) {
		return f
	}
	var u mat.Dense
	svd.UTo(&u)
	values := svd.Values(nil)
	for k, direction := range vectors(len(axes), n) {
		for row, i := range axes {
			direction[i] = u.At(row, k) / radius[i]
		}
		if values[k] <= flatTol*values[0] {
			f.normals = append(f.normals, direction)
			continue
		}
		floats.Scale(1/values[k], direction)
		f.into = append(f.into, direction)
		f.stretch *= values[k] * radius[axes[k]]
	}
	f.rank = len(f.into)
	f.generators = vectors(p, f.rank)
	for j, g := range z.Generators {
		for k, row := range f.into {
			f.generators[j][k] = floats.Dot(row, g)
		}
	}
	return f
}

// express writes an offset from the centre in the frame's coordinates, and reports whether it lies
// in the span of the set. If the offset was computed from a centre, that centre's rounding is forgiven.
func (f *frame) express(dst, offset, center []float64) bool {
	rounding := func(i int) float64 {
		if center == nil {
			return 0
		}
		return 1e-15 * math.Abs(center[i])
	}
	for _, i := range f.fixed {
		if !(math.Abs(offset[i]) <= rounding(i)) {
			return false
		}
	}
	for _, normal := range f.normals {
		allowed := tolerance
		for i, v := range normal {
			allowed += math.Abs(v) * rounding(i)
		}
		if !(math.Abs(floats.Dot(normal, offset)) <= allowed) {
			return false
		}
	}
	for k, row := range f.into {
		dst[k] = floats.Dot(row, offset)
	}
	return finite(dst)
}

// eliminate solves n equations in place by Gaussian elimination. Each row of the augmented matrix
// has n+1 entries of order one, and its last ends as the solution. It reports false if they are singular.
func eliminate(a []float64, n int) bool {
	w := n + 1
	for col := range n {
		best := col
		for i := col + 1; i < n; i++ {
			if math.Abs(a[i*w+col]) > math.Abs(a[best*w+col]) {
				best = i
			}
		}
		if !(math.Abs(a[best*w+col]) > 10*flatTol) {
			return false
		}
		inverse := 1 / a[best*w+col]
		for k := col; k < w; k++ {
			a[best*w+k], a[col*w+k] = a[col*w+k], a[best*w+k]*inverse
		}
		for i := range n {
			if factor := a[i*w+col]; i != col {
				for k := col + 1; k < w; k++ {
					a[i*w+k] -= factor * a[col*w+k]
				}
			}
		}
	}
	return true
}
