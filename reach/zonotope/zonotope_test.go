package zonotope

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func centred(generators ...[]float64) *Zonotope {
	return &Zonotope{make([]float64, len(generators[0])), generators}
}

func square(radius float64) *Zonotope { return centred([]float64{radius, 0}, []float64{0, radius}) }

func hexagon() *Zonotope { return centred([]float64{1, 0}, []float64{0, 1}, []float64{1, 1}) }

// random returns a set whose axes have very different units, with zero and parallel generators among the rest.
func random(rng *rand.Rand, n, p int) *Zonotope {
	z := &Zonotope{make([]float64, n), vectors(p, n)}
	for i := range n {
		unit := math.Pow(10, 8*rng.Float64()-4)
		z.Center[i] = unit * rng.NormFloat64()
		for j, g := range z.Generators {
			if j < n || rng.IntN(4) > 0 {
				g[i] = unit * rng.NormFloat64()
			}
		}
	}
	if p > n+2 {
		clear(z.Generators[p-1])
		floats.ScaleTo(z.Generators[p-2], -0.5, z.Generators[0])
	}
	return z
}

// extreme returns the vertex farthest along a random direction.
func extreme(rng *rand.Rand, z *Zonotope) []float64 {
	direction, c := z.Radius(), make([]float64, len(z.Generators))
	for i, r := range direction {
		direction[i] = rng.NormFloat64() / r
	}
	for j, g := range z.Generators {
		c[j] = math.Copysign(1, floats.Dot(direction, g))
	}
	p, _ := z.Point(c)
	return p
}

func area(polygon [][2]float64) (sum float64) {
	for k, a := range polygon {
		b := polygon[(k+1)%len(polygon)]
		sum += (a[0]*b[1] - a[1]*b[0]) / 2
	}
	return sum
}

var sizes = [][2]int{{1, 1}, {1, 4}, {2, 2}, {2, 7}, {3, 2}, {3, 3}, {3, 90}, {6, 4}, {6, 6}, {6, 90}, {10, 10}, {12, 40}}

func TestVerticesAndArea(t *testing.T) {
	for name, c := range map[string]struct {
		z        *Zonotope
		vertices int
		area     float64
	}{
		"hexagon":            {hexagon(), 6, 12},
		"zero generator":     {centred([]float64{1, 0}, []float64{0, 0}, []float64{0, 1}), 4, 4},
		"parallel generator": {centred([]float64{1, 0}, []float64{0, 1}, []float64{-2, 0}), 4, 12},
		"nearly opposite":    {centred([]float64{1, 1e-17}, []float64{0, 1}, []float64{-2, 1e-17}), 4, 12},
		"segment":            {centred([]float64{1, 2}), 2, 0},
		"segment of two":     {centred([]float64{0.1, 0.3}, []float64{-0.7, -2.1}), 2, 0},
		"point":              {&Zonotope{Center: []float64{1, 2}}, 1, 0},
		"thin by its units":  {centred([]float64{1e9, 0}, []float64{1e9, 1e-9}), 4, 4},
	} {
		v, err := c.z.Vertices()
		if err != nil || len(v) != c.vertices || !(math.Abs(area(v)-c.area) < 1e-9) || !(math.Abs(c.z.Volume()-c.area) < 1e-9) {
			t.Errorf("%s: vertices %v (%v), volume %v; want %d and %v", name, v, err, c.z.Volume(), c.vertices, c.area)
		}
		for _, p := range v {
			if !c.z.Contains(p[:]) {
				t.Errorf("%s: vertex %v is outside", name, p)
			}
		}
	}
}

func TestErrorsGiveBothSizes(t *testing.T) {
	line := centred([]float64{1, 2, 3})
	_, made := New([]float64{0, 0}, line.Generators)
	_, plus := line.Plus(square(1))
	_, minus := line.Minus(square(1))
	_, vertices := line.Vertices()
	_, coefficients := line.Coefficients([]float64{0, 0})
	_, point := hexagon().Point([]float64{0, 0})
	for _, err := range []error{made, plus, minus, vertices, coefficients, point} {
		if !errors.Is(err, ErrDimension) || !strings.Contains(err.Error(), "2") || !strings.Contains(err.Error(), "3") {
			t.Errorf("got %v", err)
		}
	}
	for _, bad := range []Zonotope{{}, {Center: []float64{math.NaN()}}, *centred([]float64{math.Inf(1)}), *centred([]float64{1e308}, []float64{1e308})} {
		if _, err := New(bad.Center, bad.Generators); err == nil {
			t.Errorf("accepted %v", bad)
		}
	}
}

func TestMinus(t *testing.T) {
	if z, err := square(1).Minus(square(0.999)); err != nil || !floats.EqualApprox(z.Radius(), []float64{0.001, 0.001}, 1e-12) {
		t.Errorf("got %v, %v", z, err)
	}
	if z, err := square(1).Minus(square(1)); err != nil || floats.Max(z.Radius()) > 1e-12 {
		t.Errorf("a set minus itself: %v, %v", z, err)
	}
	for _, z := range []*Zonotope{square(1), centred([]float64{9, 9}), {Center: []float64{0, 0}}} {
		if _, err := z.Minus(square(2)); !errors.Is(err, ErrEmpty) || !strings.Contains(err.Error(), "empty") {
			t.Errorf("%v minus a large box: %v", z, err)
		}
	}
	sum, _ := hexagon().Plus(centred([]float64{3, -1}))
	if z, err := sum.Minus(centred([]float64{3, -1})); err != nil || math.Abs(z.Volume()-12) > 1e-9 {
		t.Errorf("subtracting what was added gave %v, %v", z, err)
	}
}

func TestMinusIsInner(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for _, size := range sizes {
		z := random(rng, size[0], size[1])
		small := &Zonotope{z.Center, vectors(3, z.Dim())}
		for _, g := range small.Generators {
			floats.Scale(0.1, floats.SubTo(g, extreme(rng, z), z.Center))
		}
		difference, err := z.Minus(small)
		if err != nil {
			t.Fatalf("%v: %v", size, err)
		}
		back, _ := difference.Plus(small)
		for range 50 {
			if p := extreme(rng, back); !z.Contains(p) {
				t.Fatalf("%v: gauge %v", size, z.Gauge(p))
			}
		}
	}
}

func TestGaugeOfScaledVertices(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 0))
	for _, size := range sizes {
		for range 200 {
			z, factor := random(rng, size[0], size[1]), 2*rng.Float64()
			p := extreme(rng, z.Scale(factor))
			c, err := z.Coefficients(p)
			if err != nil || math.Abs(z.Gauge(p)-factor) > 1e-9 || math.Abs(floats.Norm(c, math.Inf(1))-factor) > 1e-9 {
				t.Fatalf("%v: gauge %v, want %v (%v)", size, z.Gauge(p), factor, err)
			}
			back, _ := z.Point(c)
			for i, r := range z.Radius() {
				if math.Abs(back[i]-p[i]) > 1e-9*r {
					t.Fatalf("%v: coefficients give %v, want %v", size, back, p)
				}
			}
		}
	}
}

func TestPointsThatAreInNoScaling(t *testing.T) {
	for _, z := range []*Zonotope{centred([]float64{1, 1}), centred([]float64{1, 0}, []float64{2, 0}), {Center: []float64{0, 0}}} {
		if _, err := z.Coefficients([]float64{0.5, 0.5001}); !errors.Is(err, ErrOutsideSpan) || z.Gauge(z.Center) != 0 {
			t.Errorf("%v: %v", z, err)
		}
	}
	for _, z := range []*Zonotope{square(1), hexagon()} {
		for _, p := range [][]float64{{0}, {0, math.NaN()}, {math.Inf(1), 0}} {
			if !math.IsInf(z.Gauge(p), 1) || !math.IsInf(z.Locator().Gauge(p), 1) {
				t.Errorf("%v has a gauge", p)
			}
		}
	}
}

func TestSamplesOfTwoEqualGenerators(t *testing.T) {
	rng, s, p, middle := rand.New(rand.NewPCG(3, 0)), centred([]float64{1}, []float64{1}).Sampler(), []float64{0}, 0
	for range 20000 {
		if s.Draw(rng, p); math.Abs(p[0]) < 1 {
			middle++
		}
	}
	if middle < 9700 || middle > 10300 {
		t.Errorf("%d of 20000 in (-1, 1), want half", middle)
	}
}

// Of uniform points in r dimensions, the gauge to the power r is uniform on [0, 1].
func TestSamplesAreUniform(t *testing.T) {
	const draws = 2000
	rng := rand.New(rand.NewPCG(4, 0))
	flat := centred([]float64{1, 0, 1}, []float64{0, 1, 1}, []float64{1, 1, 2}, []float64{1, -1, 0})
	sets := []*Zonotope{flat}
	for _, size := range sizes {
		sets = append(sets, random(rng, size[0], size[1]))
	}
	for _, z := range sets {
		s, l, p := z.Sampler(), z.Locator(), make([]float64, z.Dim())
		var counts [8]float64
		for range draws {
			if s.Draw(rng, p); !l.Contains(p) {
				t.Fatalf("%d×%d: drew a point of gauge %v", z.Dim(), len(z.Generators), l.Gauge(p))
			}
			bin := min(int(4*math.Pow(l.Gauge(p), float64(s.frame.rank))), 3)
			if p[0] > z.Center[0] {
				bin += 4
			}
			counts[bin]++
		}
		chi2 := 0.0
		for _, count := range counts {
			chi2 += (count - draws/8) * (count - draws/8) / (draws / 8)
		}
		if chi2 > 26 {
			t.Errorf("%d×%d: counts %v", z.Dim(), len(z.Generators), counts)
		}
	}
}

func TestVolumeEstimate(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 0))
	for _, size := range [][2]int{{3, 90}, {6, 25}} {
		var flat []float64
		for _, g := range newFrame(random(rng, size[0], size[1])).generators {
			flat = append(flat, g...)
		}
		exact := sumDeterminants(flat, size[0], vectors(size[0], len(flat)))
		if got := estimateDeterminants(flat, size[0]); math.Abs(got/exact-1) > 0.01 {
			t.Errorf("%v: estimate %v, exact %v", size, got, exact)
		}
	}
	// A cube of radius 10 in 20 dimensions, each axis in ten pieces: 10²⁷ choices.
	cube := &Zonotope{make([]float64, 20), vectors(200, 20)}
	for j, g := range cube.Generators {
		g[j%20] = 1
	}
	if got := cube.Volume(); math.Abs(got/math.Pow(20, 20)-1) > 1e-6 {
		t.Errorf("cube: %v", got)
	}
}

func TestSlicesAddUpToTheVolume(t *testing.T) {
	const layers = 200
	rng := rand.New(rand.NewPCG(6, 0))
	for _, p := range []int{3, 5, 30} {
		z, sum := random(rng, 3, p), 0.0
		r, l := z.Radius()[1], z.Locator()
		for k := range layers {
			at := []float64{0, z.Center[1] + r*((2*float64(k)+1)/layers-1), 0}
			polygon := z.Slice(2, 0, at)
			sum += area(polygon) * 2 * r / layers
			for _, v := range polygon {
				if g := l.Gauge([]float64{v[1], at[1], v[0]}); math.Abs(g-1) > 1e-7 {
					t.Fatalf("a slice's vertex has gauge %v", g)
				}
			}
		}
		if math.Abs(sum/z.Volume()-1) > 1e-3 {
			t.Errorf("%d generators: slices give %v, volume %v", p, sum, z.Volume())
		}
		if z.Slice(2, 0, []float64{0, z.Center[1] + 1.01*r, 0}) != nil {
			t.Error("a plane above the set cut it")
		}
	}
}

func TestSlicesOfFlatSets(t *testing.T) {
	at := []float64{9, 9, 0.5}
	for want, z := range map[int]*Zonotope{
		0: centred([]float64{1, 0, 0}, []float64{0, 1, 0}),
		1: centred([]float64{1, 1, 1}),
		2: centred([]float64{1, 1, 0}, []float64{0, 0, 1}),
		4: centred([]float64{1, 0, 0}, []float64{0, 1, 0}, []float64{0, 1, 0}, []float64{0, 0, 1}),
	} {
		if got := z.Slice(0, 1, at); len(got) != want {
			t.Errorf("%v: got %v, want %d vertices", z, got, want)
		}
	}
}

func TestParallelotopesDoNotAllocate(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 0))
	z := random(rng, 6, 6)
	s, l, p := z.Sampler(), z.Locator(), make([]float64, 6)
	if n := testing.AllocsPerRun(100, func() { s.Draw(rng, p); z.Contains(p); l.Gauge(p) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func Benchmark(b *testing.B) {
	rng := rand.New(rand.NewPCG(8, 0))
	for _, size := range [][2]int{{3, 3}, {3, 90}, {6, 90}} {
		z := random(rng, size[0], size[1])
		s, l, p := z.Sampler(), z.Locator(), make([]float64, size[0])
		run := func(name string, f func()) {
			b.Run(fmt.Sprintf("%s/%dx%d", name, size[0], size[1]), func(b *testing.B) {
				for b.Loop() {
					f()
				}
			})
		}
		run("draw", func() { s.Draw(rng, p) })
		run("locate", func() { l.Gauge(p) })
		run("gauge", func() { z.Gauge(p) })
		run("sampler", func() { z.Sampler() })
		run("volume", func() { z.Volume() })
		run("slice", func() { z.Slice(0, 1, p) })
	}
}

func Example() {
	z, _ := New([]float64{0, 0}, [][]float64{{1, 0}, {0, 1}, {1, 1}})
	vertices, _ := z.Vertices()
	fmt.Println(vertices)
	fmt.Printf("%.4g %v\n", z.Volume(), z.Contains([]float64{2, -1}))
	// Output:
	// [[-2 -2] [0 -2] [2 0] [2 2] [0 2] [-2 0]]
	// 12 false
}
