package stepwise

import "math"

// metric is the Lewis ellipsoid of a zonotope: the M = Σ g·gᵀ/‖g‖ in whose own norm
// ‖g‖ = √(gᵀ·M⁻¹·g) is measured. It gives the set a yardstick that knows nothing of units and does
// not change when a generator is split in two. A generator's length is about its share of the
// volume's logarithm, and √det M follows the volume to within a small factor.
type metric struct {
	n       int
	factor  []float64 // lower triangular L with L·Lᵀ = M, by rows
	lengths []float64 // of the generators; they sum to n
	white   []float64
}

// fit finds the ellipsoid by fixed-point iteration, which halves the error each round.
// It reports false for a flat set.
func (m *metric) fit(generators [][]float64) bool {
	const rounds = 6
	if len(generators) == 0 {
		return false
	}
	if n := len(generators[0]); n != m.n {
		*m = metric{n: n, factor: make([]float64, n*n), white: make([]float64, n)}
	}
	m.lengths = m.lengths[:0]
	for range generators {
		m.lengths = append(m.lengths, 1)
	}
	for range rounds {
		if !m.factorise(generators) {
			return false
		}
		for j, g := range generators {
			m.lengths[j] = m.norm(g)
		}
	}
	return true
}

// factorise forms M from the present lengths and takes its Cholesky factor. It is written out
// because it runs some ten thousand times a step on matrices of a few rows.
func (m *metric) factorise(generators [][]float64) bool {
	const flat = 1e-13 // squared thickness, relative to the width on that axis
	n, l := m.n, m.factor
	clear(l)
	for j, g := range generators {
		if m.lengths[j] == 0 {
			continue
		}
		weight := 1 / m.lengths[j]
		for a, v := range g {
			row := l[a*n : a*n+a+1]
			v *= weight
			for b := range row {
				row[b] += v * g[b]
			}
		}
	}
	for a := range n {
		for b := range a + 1 {
			sum := l[a*n+b]
			for c := range b {
				sum -= l[a*n+c] * l[b*n+c]
			}
			if b < a {
				l[a*n+b] = sum / l[b*n+b]
			} else if sum > flat*l[a*n+a] {
				l[a*n+a] = math.Sqrt(sum)
			} else {
				return false
			}
		}
	}
	return true
}

// whiten returns L⁻¹·v, valid until the next call: v where the ellipsoid is the unit ball.
func (m *metric) whiten(v []float64) []float64 {
	for a, sum := range v {
		row := m.factor[a*m.n : a*m.n+a+1]
		for b, w := range m.white[:a] {
			sum -= row[b] * w
		}
		m.white[a] = sum / row[a]
	}
	return m.white
}

func (m *metric) norm(v []float64) float64 {
	sum := 0.0
	for _, w := range m.whiten(v) {
		sum += w * w
	}
	return math.Sqrt(sum)
}

// solve writes M⁻¹·v.
func (m *metric) solve(dst, v []float64) {
	copy(dst, m.whiten(v))
	for a := m.n - 1; a >= 0; a-- {
		for b := a + 1; b < m.n; b++ {
			dst[a] -= m.factor[b*m.n+a] * dst[b]
		}
		dst[a] /= m.factor[a*m.n+a]
	}
}

// logSize returns log √det M.
func (m *metric) logSize() (sum float64) {
	for a := range m.n {
		sum += math.Log(m.factor[a*m.n+a])
	}
	return sum
}

// rightInverse writes the rows of R = diag(1/‖g‖)·Gᵀ·M⁻¹, for which G·R = I. Where the paper's
// pseudo-inverse asks most of the longest generators, this asks the same share of each.
func (m *metric) rightInverse(rows, generators [][]float64) bool {
	if !m.factorise(generators) { // so that G·R = I holds however far fit has come
		return false
	}
	for j, g := range generators {
		row := rows[j]
		if m.lengths[j] == 0 {
			clear(row)
			continue
		}
		m.solve(row, g)
		for a := range row {
			row[a] /= m.lengths[j]
		}
	}
	return true
}

// rightInverse returns the rows of a right inverse of G, or false if the set is flat.
func rightInverse(generators [][]float64) ([][]float64, bool) {
	var m metric
	if !m.fit(generators) {
		return nil, false
	}
	rows := vectors(len(generators), m.n)
	return rows, m.rightInverse(rows, generators)
}

// vectors returns count zero vectors of one length, in one allocation.
func vectors(count, length int) [][]float64 {
	all, out := make([]float64, count*length), make([][]float64, count)
	for j := range out {
		out[j] = all[j*length : (j+1)*length : (j+1)*length]
	}
	return out
}

// box returns the generators of the box with these half-widths.
func box(radius []float64) [][]float64 {
	generators := vectors(len(radius), len(radius))
	for i, r := range radius {
		generators[i][i] = r
	}
	return generators
}
