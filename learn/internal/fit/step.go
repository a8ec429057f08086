package fit

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/backreach/backreach/learn/internal/kernel"
	"github.com/backreach/backreach/reach"
)

// step is the problem of one step in the coordinates that a recipe trains in.
type step struct {
	sets           *reach.Sets
	k              int
	states, inputs int
	here, next     *frame

	view *mat.Dense // from a deviation to what the layers see
	axes []float64  // from a deviation to what multiplies their output
	// lift and swing are set if the network works around a linear law: the saved
	// h is then 1 + swing ⊙ layers, and lift is view · diag(swing / axes).
	lift  matrix
	swing []float64

	unit            []float64 // of each input's feedback
	lowest, highest []float32 // the feedback's limits in those units
	faces           matrix    // from the next frame to numbers that must lie in [−1, 1]
	gain            matrix    // of the witness, from view to feedback
}

func newStep(sets *reach.Sets, k int) *step {
	system := sets.Path.Task.System
	n, m := len(system.States), len(system.Inputs)
	return &step{
		sets: sets, k: k, states: n, inputs: m,
		here: newFrame(sets.Generators[k], n), next: newFrame(sets.Generators[k+1], n),
		axes: make([]float64, n), unit: make([]float64, m), lowest: make([]float32, m), highest: make([]float32, m),
	}
}

// paperStep measures states by the hull of the set and inputs by the width of
// their limits, which for the paper's car is near the authors' own unit. As in
// the paper, nothing is clipped, and the gauge is ‖G̃⁺·‖∞ for the deflated next set.
func paperStep(sets *reach.Sets, k int) *step {
	s, task := newStep(sets, k), sets.Path.Task
	s.view = mat.NewDense(s.states, s.states, nil)
	for i, radius := range s.here.radius {
		s.axes[i] = paperRadius / radius
		s.view.Set(i, i, s.axes[i])
	}
	for j := range s.inputs {
		s.unit[j] = positive(task.Limits.Hi[j] - task.Limits.Lo[j])
		s.lowest[j], s.highest[j] = float32(math.Inf(-1)), float32(math.Inf(1))
	}
	if k+1 < len(sets.Deflated) && len(sets.Deflated[k+1]) > 0 {
		deflated := sets.Deflated[k+1]
		s.faces = padded(pseudoInverse(product(s.next.to, columns(deflated, s.states, max(len(deflated), s.states)))))
	} else {
		s.setFaces(s.next.facets(rand.New(rand.NewPCG(0, 0))))
	}
	return s
}

// certifiedStep measures states in the set's round coordinates, and an input by
// what the witness uses of it or by what moves the next state across its set,
// whichever is more. Feedback is clipped, and the gauge is the next set's own.
func certifiedStep(sets *reach.Sets, k int) *step {
	s, limits := newStep(sets, k), sets.Path.Task.Limits
	s.view, s.swing = s.here.to, make([]float64, s.states)
	lift := mat.NewDense(s.states, s.states, nil)
	for i, radius := range s.here.radius {
		column := mat.Col(nil, i, s.view)
		size := floats.Norm(column, math.Inf(1))
		s.axes[i], s.swing[i] = 1/radius, 1/(size*radius)
		floats.Scale(1/size, column)
		lift.SetCol(i, column)
	}
	s.lift = padded(lift)
	s.setFaces(s.next.facets(rand.New(rand.NewPCG(0, 0))))

	gains := mat.NewDense(s.inputs, s.states, nil)
	if k < len(sets.Witness) {
		_, p := s.here.generators.Dims()
		gains.Mul(columns(sets.Witness[k].Input, s.inputs, p), pseudoInverse(s.here.generators))
	}
	nominal := sets.Path.Inputs[k]
	_, b := sets.Path.Task.System.Linearize(sets.Path.States[k], nominal)
	effect := product(s.next.to, b)
	for j := range s.inputs {
		gain := gains.RawRowView(j)
		unit := (limits.Hi[j] - limits.Lo[j]) / 2
		if crossing := 1 / mat.Norm(effect.ColView(j), math.Inf(1)); crossing < unit {
			unit = crossing
		}
		s.unit[j] = positive(max(unit, floats.Norm(gain, 1)))
		floats.Scale(1/s.unit[j], gain)
		s.lowest[j], s.highest[j] = float32((limits.Lo[j]-nominal[j])/s.unit[j]), float32((limits.Hi[j]-nominal[j])/s.unit[j])
	}
	s.gain = padded(gains)
	return s
}

// positive replaces a size that cannot serve as a unit.
func positive(size float64) float64 {
	if size > 0 && !math.IsInf(size, 1) {
		return size
	}
	return 1
}

// setFaces scales the normals so that 1 leaves just enough room for the disturbance.
func (s *step) setFaces(normals [][]float64) {
	for _, normal := range normals {
		floats.Scale(1/s.next.room(normal, s.sets.Path.Task.Disturbance), normal)
	}
	s.faces = padded(columns(normals, s.states, len(normals)).T())
}

func padded(a mat.Matrix) matrix {
	rows, cols := a.Dims()
	m := matrix{Rows: kernel.Rows(rows), Cols: kernel.Rows(cols)}
	m.Data = make([]float32, m.Rows*m.Cols)
	for r := range rows {
		for c := range cols {
			m.Data[r*m.Cols+c] = tame(a.At(r, c), 0)
		}
	}
	return m
}
