package zonotope

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"
)

// Volume returns the n-dimensional volume 2ⁿ·Σ|det B|, where B runs over every choice of n
// generators. A flat set has volume 0.
//
// It is exact for up to five million choices, such as 90 generators in 4 dimensions or 40 in 6.
// Beyond that it is an unbiased, repeatable estimate, usually within 1%.
func (z *Zonotope) Volume() float64 {
	const mostChoices = 5e6
	f, n := newFrame(z), z.Dim()
	if f.rank < n {
		return 0
	}
	flat := flatten(z.Generators)
	p := len(flat) / n
	// With n close to p the choices are few, but the recursion's projections are not.
	if choices(p, n) <= mostChoices && choices(p+1, n-1)*float64(n) <= 20*mostChoices {
		// Powers of 2 take the units out without rounding, so that a textbook's 12 stays 12.
		doublings := n
		for i, radius := range z.Radius() {
			_, power := math.Frexp(radius)
			for at := i; at < len(flat); at += n {
				flat[at] = math.Ldexp(flat[at], -power)
			}
			doublings += power
		}
		return math.Ldexp(sumDeterminants(flat, n, vectors(n, len(flat))), doublings)
	}
	return math.Ldexp(f.stretch*estimateDeterminants(flatten(f.generators), n), n)
}

// flatten returns the vectors that are not zero, one after another.
func flatten(vectors [][]float64) (flat []float64) {
	for _, v := range vectors {
		if floats.Norm(v, 1) > 0 {
			flat = append(flat, v...)
		}
	}
	return flat
}

// choices returns the binomial coefficient, as a float so that it cannot overflow.
func choices(p, n int) float64 { return combin.GeneralizedBinomial(float64(p), float64(n)) }

// sumDeterminants returns Σ|det B| for the n-vectors stored one after another in flat. Each in turn
// is taken as the first of B and eliminated from the later ones, which leaves the same sum in n−1 dimensions.
func sumDeterminants(flat []float64, n int, scratch [][]float64) float64 {
	if n == 1 {
		return floats.Norm(flat, 1)
	}
	sum := 0.0
	for ; len(flat) >= n*n; flat = flat[n:] {
		g, axis := flat[:n], 0
		for i, v := range g {
			if math.Abs(v) > math.Abs(g[axis]) {
				axis = i
			}
		}
		if g[axis] == 0 {
			continue
		}
		rest := scratch[0][:0]
		for later := flat[n:]; len(later) > 0; later = later[n:] {
			factor := later[axis] / g[axis]
			for i, v := range g {
				if i != axis {
					rest = append(rest, later[i]-factor*v)
				}
			}
		}
		sum += math.Abs(g[axis]) * sumDeterminants(rest, n-1, scratch[1:])
	}
	return sum
}

// estimateDeterminants estimates the same sum by importance sampling. It picks n vectors in turn,
// each in proportion to its length square to those before. Those lengths multiply to |det B|, so the
// weight of a pick is the product of the totals, over the n! orders in which it could have come.
func estimateDeterminants(flat []float64, n int) float64 {
	const budget = 3e7 // multiplications, roughly
	trials := min(max(int(budget/float64(len(flat)*n)), 16), 20000)
	rng := rand.New(rand.NewPCG(1, 1))
	rest, unit := make([]float64, len(flat)), make([]float64, n)
	lengths := make([]float64, len(flat)/n)
	sum := 0.0
	for range trials {
		copy(rest, flat)
		clear(unit)
		weight := 1.0
		for picked := range n {
			total := 0.0
			for j := range lengths {
				g := rest[j*n : (j+1)*n]
				floats.AddScaled(g, -floats.Dot(g, unit), unit)
				lengths[j] = math.Sqrt(floats.Dot(g, g))
				total += lengths[j]
			}
			weight *= total / float64(picked+1)
			j := pick(rng, lengths, total)
			floats.ScaleTo(unit, 1/lengths[j], rest[j*n:(j+1)*n])
		}
		sum += weight
	}
	return sum / float64(trials)
}

// pick draws an index in proportion to its weight.
func pick(rng *rand.Rand, weights []float64, total float64) int {
	left := rng.Float64() * total
	for j, w := range weights {
		if left -= w; left < 0 {
			return j
		}
	}
	return floats.MaxIdx(weights)
}
