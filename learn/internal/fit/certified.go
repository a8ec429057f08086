package fit

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/backreach/backreach/reach"
)

var Knobs = struct {
	Hidden                                                   []int
	Samples, Pool, Outside                                   int
	Scale, Rate, Pull, Mean, Steep, Level, Reach, Decay, Mix float64
}{[]int{16, 16}, 128, 8, 0, 4, 3e-3, 0, 1, 100, 0.9, 1.5, 1e-4, 1}

// Certified trains for the worst case, starting from the witness, one step
// after another. It is for one goroutine.
type Certified struct {
	Record
	sets      *reach.Sets
	model     *model
	simulator *simulator
	sampler   *sampler
	pool      []*batch
	hard      [][]float64 // counterexamples, in round coordinates
}

// NewCertified returns a trainer for these sets.
func NewCertified(sets *reach.Sets) *Certified {
	p := newPlant(sets.Path.Task.System)
	t := &Certified{sets: sets, model: newModel(p.states, p.inputs, Knobs.Hidden, Knobs.Samples), simulator: newSimulator(p, Knobs.Samples)}
	for range Knobs.Pool {
		t.pool = append(t.pool, newBatch(p.states, p.inputs, Knobs.Samples))
	}
	return t
}

// Start turns to step k, with a network that acts like the witness.
func (t *Certified) Start(k int, rng *rand.Rand) {
	s, m := certifiedStep(t.sets, k), t.model
	m.start(s, rng)
	clear(m.weights[len(m.weights)-1].Data)
	for j := range m.scale {
		m.scale[j] = float32(Knobs.Scale)
		for i, gain := range s.gain.RawRowView(j) {
			m.mix.Data[j*m.mix.Cols+i] = tame(gain/Knobs.Scale, 0)
		}
	}
	t.sampler, t.hard = newSampler(s.here, rng), nil
	shown := make([][]float64, 64)
	for i := range shown {
		t.sampler.crowded()
		shown[i] = append(shown[i], t.sampler.place(1)...)
	}
	t.begin(m, shown)
}

// Weights returns the network as it stands.
func (t *Certified) Weights() Weights { return t.model.export() }

// Add makes states that the proof found fault with part of every later batch.
func (t *Certified) Add(states [][]float64) {
	s := t.model.step
	deviation := make([]float64, s.states)
	for _, x := range states {
		t.sets.Path.Task.System.Deviation(deviation, x, t.sets.Path.States[s.k])
		point := make([]float64, s.states)
		for i := range point {
			point[i] = floats.Dot(s.here.to.RawRowView(i), deviation)
		}
		t.hard = append(t.hard, point)
	}
}

// draw fills the pool with fresh samples.
func (t *Certified) draw() {
	s, draw := t.model.step, t.sampler
	var vertex uint64
	for _, b := range t.pool {
		c := 0
		add := func(point []float64, size float64) { b.set(c, point, size); c++ }
		for _, point := range t.hard[max(0, len(t.hard)-Knobs.Samples/8):] {
			add(point, 1)
		}
		for range min(1<<min(s.states, 16), Knobs.Samples/2) {
			if s.here.square && s.states < 10 {
				draw.corner(vertex)
				vertex++
			} else {
				draw.vertex()
			}
			add(draw.place(1), 1)
		}
		for range Knobs.Outside {
			draw.uniform()
			size := 1 + (Knobs.Reach-1)*draw.rng.Float64()
			add(draw.place(size), size)
		}
		for c < Knobs.Samples {
			draw.crowded()
			add(draw.place(1), 1)
		}
		t.simulator.present(s, b)
	}
}

// Descend trains on fresh samples for so many epochs, with a learning rate that
// falls from the given share of the full one.
func (t *Certified) Descend(epochs int, share float64) {
	const stale = 8 // passes over the pool after which a linearisation is made anew
	m := t.model
	t.draw()
	for epoch := range epochs {
		b, pass := t.pool[epoch%len(t.pool)], epoch/len(t.pool)
		m.act(b)
		if pass == 0 || pass%stale == 0 && !t.simulator.affine {
			t.simulator.linearise(m.step, b, m.feedback)
		}
		t.note(t.differentiate(b))
		done := (float64(epoch) + 0.5) / float64(epochs)
		m.adam.Step(m.all, m.gradient.all, share*Knobs.Rate*min(10*done, 1-done), Knobs.Decay)
	}
}

// differentiate returns the loss of the batch that was last acted on, and sets its gradient.
func (t *Certified) differentiate(b *batch) float64 {
	m := t.model
	m.land(b)
	var loss float32
	mean, steep, level, pull := float32(Knobs.Mean), float32(Knobs.Steep), float32(Knobs.Level), float32(Knobs.Pull)
	for c, gauge := range m.gauge {
		over := max(gauge-level*b.size[c], 0)
		loss += mean*gauge + steep*over*over*over*10/3
		m.blame[c] = mean + steep*over*over*10
	}
	m.blameGauge()
	for at, v := range m.next[:m.step.states*m.columns] {
		loss += pull * v * v / 2
		m.dNext[at] += pull * v
	}
	m.backward(b)
	return float64(loss) / float64(m.columns)
}

// Worst returns the largest gauge of any sample from inside the set.
func (t *Certified) Worst() float64 {
	m := t.model
	var worst float32
	for _, b := range t.pool {
		m.act(b)
		if !t.simulator.affine {
			t.simulator.linearise(m.step, b, m.feedback)
		}
		m.land(b)
		for c, gauge := range m.gauge {
			if b.size[c] == 1 {
				worst = max(worst, gauge)
			}
		}
	}
	if worst != worst {
		return math.Inf(1)
	}
	return float64(worst)
}
