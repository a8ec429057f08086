package interval_test

import (
	"flag"
	"fmt"
	"math"
	"math/big"
	"os"
	"testing"

	"pgregory.net/rapid"

	"github.com/backreach/backreach/reach/interval"
)

func TestMain(m *testing.M) {
	flag.Set("rapid.seed", "1")
	flag.Set("rapid.checks", "200")
	os.Exit(m.Run())
}

func span(lo, hi float64) interval.Interval { return interval.Interval{Lo: lo, Hi: hi} }

func exact(x float64) *big.Float { return new(big.Float).SetPrec(2400).SetFloat64(x) }

func add(a, b *big.Float) *big.Float { return exact(0).Add(a, b) }
func sub(a, b *big.Float) *big.Float { return exact(0).Sub(a, b) }
func mul(a, b *big.Float) *big.Float { return exact(0).Mul(a, b) }
func quo(a, b *big.Float) *big.Float { return exact(0).Quo(a, b) }

// series sums Taylor's series of exp, with the terms weighted in a cycle of four.
func series(x *big.Float, weights [4]float64) *big.Float {
	sum, term := exact(0).SetPrec(400), exact(1).SetPrec(400)
	for k := range 300 {
		sum.Add(sum, new(big.Float).Mul(term, big.NewFloat(weights[k%4])))
		term.Quo(term.Mul(term, x), big.NewFloat(float64(k+1)))
	}
	return sum
}

func exp(x *big.Float) *big.Float  { return series(x, [4]float64{1, 1, 1, 1}) }
func sin(x *big.Float) *big.Float  { return series(x, [4]float64{0, 1, 0, -1}) }
func cos(x *big.Float) *big.Float  { return series(x, [4]float64{1, 0, -1, 0}) }
func sinh(x *big.Float) *big.Float { return series(x, [4]float64{0, 1, 0, 1}) }
func cosh(x *big.Float) *big.Float { return series(x, [4]float64{1, 0, 1, 0}) }
func tan(x *big.Float) *big.Float  { return quo(sin(x), cos(x)) }

func holds(a interval.Interval, x *big.Float) bool {
	return !a.Bounded() || exact(a.Lo).Cmp(x) <= 0 && x.Cmp(exact(a.Hi)) <= 0
}

// draw returns an interval within a range, often a single point, and a number in it.
func draw(t *rapid.T, lo, hi float64) (interval.Interval, float64) {
	number := rapid.OneOf(rapid.Float64Range(lo, hi), rapid.Map(rapid.IntRange(-20, 20), func(k int) float64 {
		return min(hi, max(lo, float64(k)*math.Pi/2))
	}))
	x := number.Draw(t, "x")
	if rapid.Bool().Draw(t, "point") {
		return interval.Point(x), x
	}
	return interval.Point(x).Hull(interval.Point(number.Draw(t, "a"))).Hull(interval.Point(number.Draw(t, "b"))), x
}

func TestArithmeticEnclosesExactResults(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.SampledFrom([]float64{1e-300, 3, 1e300, math.MaxFloat64}).Draw(t, "size")
		a, x := draw(t, -size, size)
		b, y := draw(t, -size, size)
		p, q := exact(x), exact(y)
		for name, ok := range map[string]bool{
			"add": holds(a.Add(b), add(p, q)), "sub": holds(a.Sub(b), sub(p, q)), "mul": holds(a.Mul(b), mul(p, q)),
			"div": y == 0 || holds(a.Div(b), quo(p, q)), "scale": holds(a.Scale(y), mul(p, q)), "sqr": holds(a.Sqr(), mul(p, p)),
			"abs": holds(a.Abs(), exact(math.Abs(x))), "cube": holds(a.Pow(3), mul(p, mul(p, p))),
			"inverse square": x == 0 || holds(a.Pow(-2), quo(exact(1), mul(p, p))),
			"mid and rad":    holds(interval.Around(a.Mid(), a.Rad()), p),
		} {
			if !ok {
				t.Fatalf("%s of %v and %v misses the result for %v and %v", name, a, b, x, y)
			}
		}
	})
}

func TestFunctionsEnclosePreciseValues(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, x := draw(t, -35, 35)
		p := exact(x)
		for name, ok := range map[string]bool{
			"sin": holds(a.Sin(), sin(p)), "cos": holds(a.Cos(), cos(p)), "tan": holds(a.Tan(), tan(p)), "exp": holds(a.Exp(), exp(p)),
			"sinh": holds(a.Sinh(), sinh(p)), "cosh": holds(a.Cosh(), cosh(p)), "tanh": holds(a.Tanh(), quo(sinh(p), cosh(p))),
		} {
			if !ok {
				t.Fatalf("%s %v misses the value at %v", name, a, x)
			}
		}
	})
}

// An inverse function is enclosed if the forward one, at the ends, brackets the argument.
func TestInverseFunctionsEnclosePreciseValues(t *testing.T) {
	brackets := func(r interval.Interval, forward func(*big.Float) *big.Float, lo, hi float64, x *big.Float) bool {
		return r.Bounded() && (r.Lo < lo || forward(exact(r.Lo)).Cmp(x) <= 0) && (r.Hi > hi || forward(exact(r.Hi)).Cmp(x) >= 0)
	}
	square := func(x *big.Float) *big.Float { return mul(x, x) }
	rapid.Check(t, func(t *rapid.T) {
		unit, u := draw(t, -1, 1)
		positive, p := draw(t, 1e-9, 1e9)
		wide, x := draw(t, -1e6, 1e6)
		const quarter = math.Pi / 2
		for name, ok := range map[string]bool{
			"asin":  brackets(unit.Asin(), sin, -quarter, quarter, exact(u)),
			"acos":  brackets(unit.Acos(), func(x *big.Float) *big.Float { return sub(exact(0), cos(x)) }, 0, math.Pi, exact(-u)),
			"atan":  brackets(wide.Atan(), tan, -quarter, quarter, exact(x)),
			"atan2": brackets(wide.Atan2(positive), tan, -quarter, quarter, quo(exact(x), exact(p))),
			"log":   brackets(positive.Log(), exp, -99, 99, exact(p)),
			"sqrt":  brackets(positive.Sqrt(), square, 0, 1e99, exact(p)),
			"pow":   brackets(positive.Pow(1.5), square, 0, 1e99, mul(exact(p), square(exact(p)))),
		} {
			if !ok {
				t.Fatalf("%s misses a value among %v, %v and %v", name, u, p, x)
			}
		}
	})
}

func TestAtan2HoldsInEveryQuadrant(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ys, y := draw(t, -5, 5)
		xs, x := draw(t, -5, 5)
		if r := ys.Atan2(xs); !r.Contains(math.Copysign(math.Atan2(y, x), y)) {
			t.Fatalf("atan2(%v, %v) = %v misses the angle of (%v, %v)", ys, xs, r, x, y)
		}
	})
}

func TestKnownRanges(t *testing.T) {
	if got := span(math.Pi/2, 5*math.Pi/2).Cos(); got != span(-1, 1) {
		t.Errorf("cos over a whole turn is %v", got)
	}
	if got := span(-0.2, 0.2).Cos(); got.Hi != 1 || got.Lo < 0.98 {
		t.Errorf("cos around 0 is %v", got)
	}
	if got := span(-9, 9).Pow(2); got.Lo != 0 || got.Hi < 81 || got.Hi > 81+1e-12 {
		t.Errorf("[-9, 9]^2 is %v", got)
	}
}

func TestUndefinedIsNeverBounded(t *testing.T) {
	wide, broken := span(-1, 1), span(math.NaN(), 1)
	for name, got := range map[string]interval.Interval{
		"1/0": interval.Point(1).Div(wide), "log": wide.Log(), "sqrt": wide.Sqrt(), "asin": span(0, 1.1).Asin(), "pole": span(1, 2).Tan(),
		"root": wide.Pow(0.5), "power": wide.Pow(-1), "cut": wide.Atan2(span(-2, -1)), "overflow": interval.Point(1000).Exp(),
		"hidden by sin": interval.Entire().Sin(), "hidden by 0": interval.Entire().Scale(0), "hidden by tanh": interval.Entire().Tanh(),
		"NaN": broken.Add(wide), "NaN squared": broken.Sqr(), "NaN cosh": broken.Cosh(),
	} {
		if got.Bounded() {
			t.Errorf("%s gives %v", name, got)
		}
	}
}

func Example() {
	sum := interval.Point(0.1).Add(interval.Point(0.2))
	fmt.Println(sum, interval.Point(1).Div(interval.Interval{Lo: -1, Hi: 1}).Bounded())
	// Output: [0.3, 0.30000000000000004] false
}
