package disturbance

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/sim"
)

// Adversary sees where each step is about to land, and picks the corner of the
// scaled box that pushes the state nearest to the edge of the next set, or
// farthest past it. The choice is exact for a set with one generator per state
// and a good guess otherwise. It is greedy: it looks one step ahead, so it is
// not the worst case, and surviving it proves nothing.
type Adversary struct {
	Scale float64
}

// Name implements [sim.Disturbance].
func (a Adversary) Name() string { return scaled("adversary", a.Scale) }

// Prepare implements [sim.Disturbance].
func (a Adversary) Prepare(sets *reach.Sets) (sim.Draw, error) {
	box, err := scaledBox(sets, a.Scale)
	if err != nil {
		return nil, err
	}
	faces := make([][]face, len(sets.Generators))
	for k, generators := range sets.Generators {
		faces[k] = facesOf(generators, box)
	}
	path := sets.Path
	return func(m *sim.Moment, w []float64) error {
		deviation := m.Memory[:len(w)]
		path.Task.System.Deviation(deviation, m.Next, path.States[m.Step+1])
		farthest := math.Inf(-1)
		for _, f := range faces[m.Step+1] {
			along := floats.Dot(f.normal, deviation)
			if reached := math.Abs(along) + f.push; reached > farthest {
				farthest = reached
				for i, half := range box {
					w[i] = math.Copysign(half, along*f.normal[i])
				}
			}
		}
		return nil
	}, nil
}

// A face is a pair of planes, normal·d = ±1, that touch a set centred on 0.
type face struct {
	normal []float64
	push   float64 // the most that the disturbance adds to normal·d
}

// facesOf takes as normals the axes and the rows of G⁺ = Gᵀ(GGᵀ)⁻¹, which for
// a square G are those of the set's own faces.
func facesOf(generators [][]float64, box []float64) []face {
	n := len(box)
	radius := make([]float64, n)
	var normals [][]float64
	for i := range n {
		for _, g := range generators {
			radius[i] += math.Abs(g[i])
		}
		axis := make([]float64, n)
		axis[i] = 1
		normals = append(normals, axis)
	}
	if len(generators) >= n && floats.Min(radius) > 0 {
		// Dividing by the radius keeps the units out of the condition number.
		g, identity := mat.NewDense(n, len(generators), nil), mat.NewDense(n, n, nil)
		for i := range n {
			identity.Set(i, i, 1)
			for j := range generators {
				g.Set(i, j, generators[j][i]/radius[i])
			}
		}
		var inverse mat.Dense
		if inverse.Solve(g, identity) == nil {
			for j := range generators {
				row := mat.Row(nil, j, &inverse)
				floats.Div(row, radius)
				normals = append(normals, row)
			}
		}
	}

	var faces []face
	for _, normal := range normals {
		support := 0.0
		for _, g := range generators {
			support += math.Abs(floats.Dot(normal, g))
		}
		if support > 0 {
			f := face{normal: normal}
			floats.Scale(1/support, normal)
			for i, half := range box {
				f.push += math.Abs(normal[i]) * half
			}
			faces = append(faces, f)
		}
	}
	return faces
}
