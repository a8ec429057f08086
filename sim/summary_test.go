package sim_test

import (
	"strings"
	"testing"

	"github.com/backreach/backreach/learn"
	"github.com/backreach/backreach/sim"
	"github.com/backreach/backreach/sim/internal/corridor"
)

func TestSummaryClaimsNoMoreThanIsKnown(t *testing.T) {
	c := feedback(1)
	good, bad := verify(t, c, sim.VerifyOptions{}), verify(t, c, sim.VerifyOptions{Disturbance: sim.Uniform{Scale: 9}})
	proved := &learn.Proof{Status: learn.Proved}
	refuted := &learn.Proof{Status: learn.Refuted, Reason: "step 2 leaks"}
	undecided := &learn.Proof{Status: learn.Undecided, Reason: "the budget is spent"}
	with := func(v *sim.Verdict, p *learn.Proof) *sim.Solution {
		return &sim.Solution{Path: c.On.Path, Sets: c.On, Controller: c, Verdict: v, Proof: p}
	}
	partly := with(good, proved)
	partly.Sets = corridor.Sets()
	partly.Sets.Path.Task.Start.Lo[0] = -0.501
	partly.Sets.CoversStart, partly.Sets.Cover = partly.Sets.MeasureCover()

	for _, c := range []struct {
		solution *sim.Solution
		level    sim.Level
		phrases  []string
	}{
		{nil, sim.Untested, []string{"Not solved"}},
		{&sim.Solution{Path: c.On.Path}, sim.Untested, []string{"no guarantee", "4 steps"}},
		{&sim.Solution{Path: c.On.Path, Sets: c.On}, sim.Untested, []string{"no controller"}},
		{with(nil, nil), sim.Untested, []string{"Nothing is guaranteed"}},
		{with(good, nil), sim.Certified, []string{"not proved", "99.9%", "marginal", "this disturbance model only", "below 0.3%"}},
		{with(bad, nil), sim.Uncertified, []string{"Not certified", "hit an obstacle"}},
		{with(good, refuted), sim.Certified, []string{"not proved", "refuted: step 2 leaks"}},
		{with(nil, undecided), sim.Uncertified, []string{"undecided", "the budget is spent"}},
		{with(nil, proved), sim.Proved, []string{"first set", "x ±0.125, y ±0.25", "sampling instants"}},
		{with(bad, proved), sim.Proved, []string{"Not certified", "where no proof applies"}},
		{partly, sim.Proved, []string{"Proved safe for part of the start box", "about 99%"}},
	} {
		summary := c.solution.Summary()
		text := summary.String()
		if summary.Level != c.level || strings.Contains(text, "Proved") != (c.level == sim.Proved) {
			t.Errorf("level %v, want %v:\n%s", summary.Level, c.level, text)
		}
		for _, phrase := range c.phrases {
			if !strings.Contains(text, phrase) {
				t.Errorf("no %q in:\n%s", phrase, text)
			}
		}
	}
}
