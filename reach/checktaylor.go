package reach

import (
	"cmp"

	"github.com/backreach/backreach/reach/interval"
)

// byTaylor is the paper's argument, for a witness with a map Γ between sets of
// many generators. The next state also has the coefficients
//
//	Γ·c + R·(f(z + P·c) + w − x̃′ − G′·Γ·c) = K·c + R·(f(z + P·c) + w − x̃′),
//
// and these are bounded on the whole set at once, by Taylor's theorem with
// interval Hessians. The error says why the dynamics could not be bounded.
func (c *stepCheck) byTaylor(k [][]span) (bool, error) {
	mid, half := c.whole()
	d, box := len(c.z), c.box(mid, half)
	center, radius := make([]span, d), make([]float64, d)
	for a := range d {
		center[a], radius[a] = c.center(a, mid), c.radius(a, half)
	}
	_, undefined := bound(c.f, box)
	value, err1 := bound(c.f, center)
	jacobian, err2 := bound(c.f.Jacobian(), center)
	hessians, err3 := bound(c.f.Hessians(), box)
	if err := cmp.Or(undefined, err1, err2, err3); err != nil {
		return false, err
	}
	for l, next := range c.next {
		value[l] = value[l].Sub(interval.Point(next))
	}
	for i, row := range c.r {
		size, slopes, bends := mix(row, value)[0].Abs(), mix(row, jacobian), mix(row, hessians)
		for j, column := range c.p {
			size = size.Add(dot(slopes, column, false).Add(k[i][j]).Abs())
		}
		for a := range d {
			size = size.Add(dot(bends[a*d:][:d], radius, true).Scale(radius[a]).Scale(0.5))
		}
		if !(size.Hi <= c.room[i]) {
			return false, nil
		}
	}
	return true, nil
}

// mix returns the weighted sum of the blocks, which follow each other.
func mix(weights, blocks []span) []span {
	sum := make([]span, len(blocks)/len(weights))
	for at, entry := range blocks {
		if entry != (span{}) {
			sum[at%len(sum)] = sum[at%len(sum)].Add(weights[at/len(sum)].Mul(entry))
		}
	}
	return sum
}

// unexplained returns K = Γ − R·G′·Γ by rows.
func unexplained(gamma, next [][]float64, r [][]span) [][]span {
	k := make([][]span, len(r))
	for _, column := range gamma {
		image := make([]span, len(r[0]))
		for i, generator := range next {
			for l := 0; l < len(image) && column[i] != 0; l++ {
				image[l] = image[l].Add(interval.Point(generator[l]).Scale(column[i]))
			}
		}
		for i := range k {
			entry := interval.Point(column[i])
			for l := range image {
				entry = entry.Sub(r[i][l].Mul(image[l]))
			}
			k[i] = append(k[i], entry)
		}
	}
	return k
}
