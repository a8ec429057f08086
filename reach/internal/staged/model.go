package staged

// Model is a quadratic model of one stage's cost. Its variables are the stage's
// own, then the linked ones of the next stage.
type Model struct {
	Size     int
	Gradient []float64
	// Hessian is Size × Size, by rows. Only its lower triangle is read.
	Hessian []float64
	// Damping scales the curvature that a cost adds to keep steps short.
	Damping float64
}

func (m *Model) reset(size int, damping float64) {
	if m.Size != size {
		m.Size, m.Gradient, m.Hessian = size, make([]float64, size), make([]float64, size*size)
	}
	clear(m.Gradient)
	clear(m.Hessian)
	m.Damping = damping
}

// Row returns row i of the Hessian.
func (m *Model) Row(i int) []float64 { return m.Hessian[i*m.Size:][:m.Size] }

// Add adds a term in one variable, with this slope and curvature.
func (m *Model) Add(i int, slope, curvature float64) {
	m.Gradient[i] += slope
	m.Hessian[i*m.Size+i] += curvature
}

// AddAlong adds a term with this slope and curvature in a quantity whose
// gradient has the given entries, at rising indices.
func (m *Model) AddAlong(indices []int, entries []float64, slope, curvature float64) {
	entries = entries[:len(indices)]
	for a, i := range indices {
		if entries[a] == 0 {
			continue
		}
		m.Gradient[i] += slope * entries[a]
		row, weight := m.Row(i), curvature*entries[a]
		for b, j := range indices[:a+1] {
			row[j] += weight * entries[b]
		}
	}
}

// Dot returns a·b; b may be longer than a.
func Dot(a, b []float64) float64 {
	b = b[:len(a)]
	var s0, s1, s2, s3 float64
	for len(a) >= 4 && len(b) >= 4 {
		s0, s1, s2, s3 = s0+a[0]*b[0], s1+a[1]*b[1], s2+a[2]*b[2], s3+a[3]*b[3]
		a, b = a[4:], b[4:]
	}
	for i, x := range a {
		s0 += x * b[i]
	}
	return (s0 + s1) + (s2 + s3)
}

// Dot4 returns a·b, a·c, a·d and a·e, faster than one by one.
func Dot4(a, b, c, d, e []float64) (ab, ac, ad, ae float64) {
	b, c, d, e = b[:len(a)], c[:len(a)], d[:len(a)], e[:len(a)]
	for i, x := range a {
		ab, ac, ad, ae = ab+x*b[i], ac+x*c[i], ad+x*d[i], ae+x*e[i]
	}
	return
}
