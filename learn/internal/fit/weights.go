package fit

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Weights is a network in the user's units, with the meaning of learn.Network.
type Weights struct {
	Layers [][][]float64
	Biases [][]float64
	Mix    [][]float64
	Scale  []float64
}

// export folds the step's coordinates into the model's weights.
func (m *model) export() Weights {
	s := m.step
	var w Weights
	for i, weights := range m.weights {
		rows, cols := m.shape(i)
		layer, biases := widen(weights, rows, cols), widen(matrix{Data: m.biases[i]}, 1, rows).RawRowView(0)
		if i == 0 {
			layer = product(layer, s.view)
		}
		if i == len(m.weights)-1 {
			for r, swing := range s.swing {
				floats.Scale(swing, layer.RawRowView(r))
				biases[r] = 1 + swing*biases[r]
			}
		}
		w.Layers, w.Biases = append(w.Layers, rowsOf(layer)), append(w.Biases, biases)
	}
	w.Mix = rowsOf(product(widen(m.mix, s.inputs, s.states), s.view))
	for j, scale := range m.scale {
		w.Scale = append(w.Scale, float64(scale)*s.unit[j])
	}
	return w
}

func widen(m matrix, rows, cols int) *mat.Dense {
	wide := mat.NewDense(rows, cols, nil)
	wide.Apply(func(r, c int, _ float64) float64 { return float64(m.Data[r*m.Cols+c]) }, wide)
	return wide
}

func rowsOf(m *mat.Dense) [][]float64 {
	count, _ := m.Dims()
	rows := make([][]float64, count)
	for r := range rows {
		rows[r] = m.RawRowView(r)
	}
	return rows
}
