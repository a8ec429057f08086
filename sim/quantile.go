package sim

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mathext"
)

// Quantile returns the conformal quantile of H scores and its rank,
// ⌈(1 − delta)(H + 1)⌉, counted from 1 in ascending order. A further score,
// exchangeable with these, is at most the quantile with probability at least
// 1 − delta. A NaN score counts as infinite.
//
// The rank is exact for delta as written in decimal: 0.18 means 18/100, not
// the nearest float64. If it exceeds H, the error says how many are needed.
func Quantile(scores []float64, delta float64) (quantile float64, rank int, err error) {
	if rank, err = conformalRank(len(scores), delta, "scores"); err != nil {
		return 0, 0, err
	}
	sorted := slices.Clone(scores)
	sortScores(sorted)
	return sorted[rank-1], rank, nil
}

func sortScores(scores []float64) {
	for i, s := range scores {
		if math.IsNaN(s) {
			scores[i] = math.Inf(1)
		}
	}
	slices.Sort(scores)
}

// conformalRank returns ⌈(1 − delta)(count + 1)⌉; noun names what is counted.
func conformalRank(count int, delta float64, noun string) (int, error) {
	if !(delta > 0 && delta < 1) {
		return 0, fmt.Errorf("delta is %v; it is a probability, and must be above 0 and below 1", delta)
	}
	exact := decimal(delta)
	level := new(big.Rat).Sub(big.NewRat(1, 1), exact)
	rank := ceil(level.Mul(level, big.NewRat(int64(count)+1, 1))).Int64()
	if rank > int64(count) {
		needed := ceil(exact.Inv(exact))
		return 0, fmt.Errorf("%d %s are too few for delta = %v: %v are needed; use more, or a larger delta",
			count, noun, delta, needed.Sub(needed, big.NewInt(1)))
	}
	return int(rank), nil
}

// decimal returns the shortest decimal fraction that rounds to the finite v.
func decimal(v float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(v, 'e', -1, 64))
	return r
}

// ceil rounds a positive fraction up.
func ceil(r *big.Rat) *big.Int {
	n := new(big.Int).Add(r.Num(), r.Denom())
	return n.Div(n.Sub(n, big.NewInt(1)), r.Denom())
}

// BoundConfidence is the confidence of [Verdict.FailureBound].
const BoundConfidence = 0.95

// failureBound returns the one-sided Clopper–Pearson upper bound on the
// probability of failure.
func failureBound(failures, trials int) float64 {
	if failures >= trials {
		return 1
	}
	return mathext.InvRegIncBeta(float64(failures+1), float64(trials-failures), BoundConfidence)
}
