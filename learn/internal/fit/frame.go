package fit

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// frame is a set together with coordinates in which it is round: its hull is
// the unit cube there, and a parallelotope is that very cube.
type frame struct {
	radius     []float64  // of the hull, in the user's units
	to, from   *mat.Dense // deviations to round coordinates, and back
	generators *mat.Dense // in round coordinates, one per column
	square     bool       // a parallelotope
}

// thinnest is the least width, relative to the greatest, that a set is taken to have.
const thinnest = 1e-12

func newFrame(generators [][]float64, states int) *frame {
	n, p := states, max(len(generators), states)
	f := &frame{radius: make([]float64, n), to: new(mat.Dense), from: new(mat.Dense), generators: new(mat.Dense)}
	g := columns(generators, n, p)
	scaled := mat.NewDense(n, p, nil)
	for i := range n {
		if f.radius[i] = floats.Norm(g.RawRowView(i), 1); f.radius[i] == 0 {
			f.radius[i] = 1
		}
		floats.ScaleTo(scaled.RawRowView(i), 1/f.radius[i], g.RawRowView(i))
	}
	u, sizes, v := decompose(scaled)
	f.square = p == n && sizes[n-1] > thinnest
	f.to.Apply(func(i, j int, x float64) float64 { return x / sizes[i] / f.radius[j] }, u.T())
	f.from.Apply(func(i, j int, x float64) float64 { return x * sizes[j] * f.radius[i] }, u)
	if f.square {
		f.to, f.from = product(v, f.to), g
	} else {
		for i := range n {
			width := mat.Norm(v.ColView(i), 1)
			floats.Scale(1/width, f.to.RawRowView(i))
			for j := range n {
				f.from.Set(j, i, f.from.At(j, i)*width)
			}
		}
	}
	f.generators.Mul(f.to, g)
	return f
}

// columns returns the matrix with these columns, padded with zero ones.
func columns(vectors [][]float64, rows, count int) *mat.Dense {
	m := mat.NewDense(rows, count, nil)
	for j, vector := range vectors {
		m.SetCol(j, vector)
	}
	return m
}

func product(a, b mat.Matrix) *mat.Dense {
	var c mat.Dense
	c.Mul(a, b)
	return &c
}

// decompose returns the singular value decomposition of a wide matrix of size
// about 1, with no singular value below thinnest.
func decompose(a *mat.Dense) (u *mat.Dense, sizes []float64, v *mat.Dense) {
	var svd mat.SVD
	svd.Factorize(a, mat.SVDThin)
	u, v = new(mat.Dense), new(mat.Dense)
	svd.UTo(u)
	svd.VTo(v)
	sizes = svd.Values(nil)
	for i := range sizes {
		sizes[i] = max(sizes[i], thinnest)
	}
	return u, sizes, v
}

func pseudoInverse(a *mat.Dense) *mat.Dense {
	u, sizes, v := decompose(a)
	v.Apply(func(_, j int, x float64) float64 { return x / sizes[j] }, v)
	return product(v, u.T())
}

// room returns how far the set reaches along a direction in round coordinates,
// less what the disturbance takes of that.
func (f *frame) room(direction, disturbance []float64) float64 {
	along := mat.NewDense(1, len(direction), direction)
	full := floats.Norm(product(along, f.generators).RawRowView(0), 1)
	room := full
	for i, effect := range product(along, f.to).RawRowView(0) {
		room -= math.Abs(effect) * disturbance[i]
	}
	return max(room, 1e-3*full, thinnest)
}

// facets returns the normals of a parallelotope's faces, or of as many of
// another zonotope's as are worth their cost in every epoch. Each is spanned by
// n − 1 generators, and the large ones are the likeliest to be drawn.
func (f *frame) facets(rng *rand.Rand) (normals [][]float64) {
	const most = 128
	n, p := f.generators.Dims()
	for i := range n {
		normals = append(normals, make([]float64, n))
		normals[i][i] = 1
	}
	if f.square {
		return normals
	}
	generators, sums := make([][]float64, p), make([]float64, p)
	for j := range p {
		generators[j] = mat.Col(nil, j, f.generators)
		sums[j] = floats.Norm(generators[j], 2)
	}
	floats.CumSum(sums, sums)
	for try := 0; try < 4*most && len(normals) < most; try++ {
		// Gram–Schmidt, on n − 1 generators and then on any vector.
		var basis [][]float64
		for range n - 1 {
			j, _ := slices.BinarySearch(sums, rng.Float64()*sums[p-1])
			basis = extend(basis, slices.Clone(generators[j]))
		}
		basis = extend(basis, gaussian(rng, make([]float64, n)))
		if len(basis) == n && !slices.ContainsFunc(normals, func(known []float64) bool {
			return math.Abs(floats.Dot(known, basis[n-1])) > 1-1e-6
		}) {
			normals = append(normals, basis[n-1])
		}
	}
	return normals
}

// extend adds to an orthonormal basis the part of v that it does not span yet.
func extend(basis [][]float64, v []float64) [][]float64 {
	size := floats.Norm(v, 2)
	for _, b := range basis {
		floats.AddScaled(v, -floats.Dot(v, b), b)
	}
	rest := floats.Norm(v, 2)
	if !(rest > 1e-6*size) {
		return basis
	}
	floats.Scale(1/rest, v)
	return append(basis, v)
}

func gaussian(rng *rand.Rand, dst []float64) []float64 {
	for i := range dst {
		dst[i] = rng.NormFloat64()
	}
	return dst
}
