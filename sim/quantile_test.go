package sim

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// descending returns the scores n, n-1, ..., 1, each equal to its rank.
func descending(n int) []float64 {
	scores := make([]float64, n)
	for i := range scores {
		scores[i] = float64(n - i)
	}
	return scores
}

func TestQuantileRank(t *testing.T) {
	for _, c := range []struct {
		count int
		delta float64
		rank  int
	}{
		{19, 0.1, 18},
		{149, 0.18, 123}, // float64 arithmetic says 124
		{19, 0.05, 19},
		{1000, 0.001, 1000},
		{999, 0.001, 999},
		{1, 0.5, 1},
		{10, 0.999999, 1},
	} {
		scores := descending(c.count)
		quantile, rank, err := Quantile(scores, c.delta)
		if err != nil || rank != c.rank || quantile != float64(c.rank) {
			t.Errorf("%d scores, δ = %v: got %v, rank %d, %v; want rank %d", c.count, c.delta, quantile, rank, err, c.rank)
		}
		if !slices.Equal(scores, descending(c.count)) {
			t.Error("the caller's scores were changed")
		}
	}
}

func TestRankMatchesIntegerArithmetic(t *testing.T) {
	for percent := 1; percent < 100; percent++ {
		for count := range 300 {
			want := ((100-percent)*(count+1) + 99) / 100
			rank, err := conformalRank(count, float64(percent)/100, "scores")
			if (err != nil) != (want > count) || err == nil && rank != want {
				t.Fatalf("%d scores, δ = %d%%: rank %d, %v; want %d", count, percent, rank, err, want)
			}
		}
	}
}

func TestQuantileRefusals(t *testing.T) {
	for _, c := range []struct {
		count int
		delta float64
		want  string
	}{
		{18, 0.05, "19 are needed"},
		{998, 0.001, "999 are needed"},
		{0, 0.3, "3 are needed"},
		{5, 1e-30, strings.Repeat("9", 30) + " are needed"},
		{5, 0, "above 0 and below 1"},
		{5, 1, "above 0 and below 1"},
		{5, math.NaN(), "above 0 and below 1"},
	} {
		if _, _, err := Quantile(descending(c.count), c.delta); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%d scores, δ = %v: got %v, want %q", c.count, c.delta, err, c.want)
		}
	}
}

func TestNaNScoreIsTheWorst(t *testing.T) {
	if quantile, _, _ := Quantile([]float64{0, math.NaN(), 0}, 0.25); !math.IsInf(quantile, 1) {
		t.Errorf("quantile %v, want +Inf", quantile)
	}
}

// At the bound, so few failures must have exactly the probability left over.
func TestFailureBound(t *testing.T) {
	for _, c := range [][2]int{{0, 1}, {0, 1000}, {5, 10000}, {67, 10000}, {9, 10}, {0, 1e6}, {400000, 1e6}} {
		bound := failureBound(c[0], c[1])
		if tail := (distuv.Binomial{N: float64(c[1]), P: bound}).CDF(float64(c[0])); math.Abs(tail-0.05) > 1e-5 {
			t.Errorf("%d of %d: bound %v leaves %v, want 0.05", c[0], c[1], bound, tail)
		}
	}
	if got, want := failureBound(0, 1000), 1-math.Pow(0.05, 0.001); math.Abs(got-want) > 1e-10 {
		t.Errorf("no failure in 1000: %v, want %v", got, want)
	}
	if failureBound(7, 7) != 1 || failureBound(0, 0) != 1 {
		t.Error("with no success the bound must be 1")
	}
}

func TestPercentagesRoundToTheSafeSide(t *testing.T) {
	for _, c := range [][2]string{
		{percentUp(0.002991), "0.3%"},
		{percentUp(0.003001), "0.31%"},
		{percentDown(0.6789), "67%"},
		{percentDown(BoundConfidence), "95%"},
		{(&Verdict{Delta: 1e-7}).level(), "99.99999%"},
		{grouped(1234567), "1,234,567"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}
