package cli

import (
	"strings"

	"github.com/backreach/backreach/scenarios"
)

// findScenario returns a built-in scenario, or an error with the nearest name.
func findScenario(name string) (scenarios.Scenario, error) {
	if s, err := scenarios.Get(name); err == nil {
		return s, nil
	}
	nearest, best := "", 0.35
	var names []string
	for _, s := range scenarios.List() {
		names = append(names, s.Name)
		if score := likeness(strings.ToLower(name), s.Name); score > best {
			nearest, best = s.Name, score
		}
	}
	if nearest != "" {
		return scenarios.Scenario{}, usagef("there is no scenario %q; did you mean %s? 'backreach list' shows them all", name, nearest)
	}
	return scenarios.Scenario{}, usagef("there is no scenario %q; the built-in ones are %s", name, strings.Join(names, ", "))
}

// likeness is the share of adjacent letter pairs that two words have in common.
// Unlike an edit distance, it also matches a word to a part of the other.
func likeness(a, b string) float64 {
	a, b = " "+a+" ", " "+b+" "
	unmatched := map[string]int{}
	for i := range len(a) - 1 {
		unmatched[a[i:i+2]]++
	}
	common := 0
	for i := range len(b) - 1 {
		if pair := b[i : i+2]; unmatched[pair] > 0 {
			unmatched[pair]--
			common++
		}
	}
	return 2 * float64(common) / float64(len(a)+len(b)-2)
}
