// Package prover decides, for one step of a controller, whether every state of
// a set is sent into the next set whatever the disturbance adds.
//
// The next set is a list of faces, each a linear inequality. The first set is
// covered by cells, and package affine bounds each face's left side on a cell
// by a plane. The part of the cell where the plane meets the inequality is done
// with; the rest is cut out, halved if need be, and bounded again. A point that
// looks bad is bounded on its own, and is a counterexample only if all of its
// enclosure lies outside the next set.
//
// The result depends on nothing but the [Step] and the budget.
package prover

import (
	"crypto/sha256"
	"encoding/binary"
	"math"

	"github.com/backreach/backreach/internal/affine"
	"github.com/backreach/backreach/reach/expr"
)

// Set is a zonotope.
type Set struct {
	Center     []float64
	Generators [][]float64
}

// Step is all that the claim about one step depends on. Its shapes must match
// and its graph be valid; its numbers may be anything.
type Step struct {
	From, To    Set
	Dynamics    *expr.Graph // of the states, then the inputs
	Periods     []float64   // nil, or 0 for a state that does not wrap
	Disturbance []float64

	// With d = state − From.Center, the input is Input + Scale ⊙ tanh(Mix·(Layers(d) ⊙ d)),
	// clipped to [Lo, Hi].
	Layers               []affine.Layer
	Mix                  [][]float64
	Input, Scale, Lo, Hi []float64
}

// Fingerprint returns a SHA-256 hash of every field.
func (s *Step) Fingerprint() [sha256.Size]byte {
	hash, buffer := sha256.New(), make([]byte, 0, 1024)
	word := func(v uint64) {
		if buffer = binary.LittleEndian.AppendUint64(buffer, v); len(buffer) == cap(buffer) {
			hash.Write(buffer)
			buffer = buffer[:0]
		}
	}
	// Every list starts with its length, so that no two steps give the same bytes.
	matrix := func(rows ...[]float64) {
		word(uint64(len(rows)))
		for _, row := range rows {
			word(uint64(len(row)))
			for _, v := range row {
				word(math.Float64bits(v))
			}
		}
	}
	matrix(s.From.Center, s.To.Center, s.Periods, s.Disturbance, s.Input, s.Scale, s.Lo, s.Hi)
	matrix(s.From.Generators...)
	matrix(s.To.Generators...)
	matrix(s.Mix...)
	word(uint64(len(s.Layers)))
	for _, layer := range s.Layers {
		matrix(layer.Weights...)
		matrix(layer.Biases)
	}
	word(uint64(s.Dynamics.Vars))
	word(uint64(len(s.Dynamics.Nodes)))
	for _, node := range s.Dynamics.Nodes {
		word(uint64(node.Op))
		word(uint64(uint32(node.A))<<32 | uint64(uint32(node.B)))
		word(math.Float64bits(node.Value))
	}
	for _, output := range s.Dynamics.Outputs {
		word(uint64(output))
	}
	hash.Write(buffer)
	return [sha256.Size]byte(hash.Sum(nil))
}

// neurons returns the total width of the layers.
func (s *Step) neurons() (count int) {
	for _, layer := range s.Layers {
		count += len(layer.Biases)
	}
	return count
}

// Cost estimates the time of one cell, in units that depend on no machine. The
// paper's network on a small system costs about 1.
func (s *Step) Cost() float64 {
	n, weights := float64(len(s.From.Center)), 0.0
	for _, layer := range s.Layers {
		weights += float64(len(layer.Biases) * len(layer.Weights[0]))
	}
	network := (weights + n*n*float64(len(s.Mix))) * (n + float64(s.neurons())/8) / 100e3
	dynamics := (float64(len(s.Dynamics.Nodes)) + n*n) * (n + 6) / 2000
	for _, node := range s.Dynamics.Nodes {
		if node.Op >= expr.Mul { // each face gets a quadratic term from it
			dynamics += n * n * n / 200e3
		}
	}
	return network + dynamics
}

// slack bounds, several times over, the relative error of a sum of so many products.
func slack(terms int) float64 { return float64(terms+8) * 0x1p-51 }

// tiny covers underflow.
const tiny = 1e-100

// radius returns upper bounds on the half-widths of the set's hull.
func (z Set) radius() []float64 {
	r := make([]float64, len(z.Center))
	for i := range r {
		for _, g := range z.Generators {
			r[i] += math.Abs(g[i])
		}
		r[i] *= 1 + slack(len(z.Generators))
	}
	return r
}

// dot returns a·b, and the sum of the magnitudes of its terms.
func dot(a, b []float64) (sum, size float64) {
	for i, v := range a {
		sum += v * b[i]
		size += math.Abs(v * b[i])
	}
	return sum, size
}
