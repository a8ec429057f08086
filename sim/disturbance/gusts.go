package disturbance

import (
	"fmt"

	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/sim"
)

// The usual settings of [Gusts]: it then blows about a third of the time.
const (
	DefaultGustChance = 0.1
	DefaultGustLength = 5
)

// Gusts is calm, except that now and then it pushes toward one random corner
// of a box for several steps in a row. Pushes that do not average out are
// harder on a controller than noise of the same size.
type Gusts struct {
	Size   []float64 // the box's half-widths; nil means the scaled box
	Scale  float64   // used only if Size is nil
	Chance float64   // that a gust begins at a calm step; 0 means DefaultGustChance
	Length int       // of a gust, in steps; 0 means DefaultGustLength
}

// Name implements [sim.Disturbance].
func (g Gusts) Name() string { return sized("gusts", g.Size, g.Scale) }

// Prepare implements [sim.Disturbance].
func (g Gusts) Prepare(sets *reach.Sets) (sim.Draw, error) {
	if g.Chance == 0 {
		g.Chance = DefaultGustChance
	}
	if g.Length == 0 {
		g.Length = DefaultGustLength
	}
	if !(g.Chance > 0 && g.Chance <= 1) {
		return nil, fmt.Errorf("the chance of a gust is %v; it is a probability, and must be above 0 and at most 1", g.Chance)
	}
	if g.Length < 0 {
		return nil, fmt.Errorf("the length of a gust is %d; it must be at least 1 step", g.Length)
	}
	box, err := vectorOrBox(sets, "size of a gust", g.Size, g.Scale, 0)
	if err != nil {
		return nil, err
	}
	return func(m *sim.Moment, w []float64) error {
		gust, stepsLeft := m.Memory[:len(w)], &m.Memory[len(w)]
		if *stepsLeft == 0 && m.Random.Float64() < g.Chance {
			drawCorner(m, box, gust)
			*stepsLeft = float64(g.Length)
		}
		if *stepsLeft > 0 {
			copy(w, gust)
			*stepsLeft--
		}
		return nil
	}, nil
}
