package sim

import (
	"fmt"
	"slices"
	"strings"

	"github.com/backreach/backreach/learn"
	"github.com/backreach/backreach/reach"
)

// A Level is the strongest thing that can be said of a solution.
type Level int

const (
	// Untested means that no controller has been verified or proved.
	Untested Level = iota
	// Uncertified means that what was tried gave no guarantee.
	Uncertified
	// Certified means that there is a statistical guarantee, but no proof.
	Certified
	// Proved means that there is a proof.
	Proved
)

// String returns the level's name in lower case.
func (l Level) String() string {
	return [...]string{"untested", "uncertified", "certified", "proved"}[l]
}

// A Summary says in plain words what a solution guarantees and what it does not.
type Summary struct {
	Level    Level
	Headline string   // a few words
	Lines    []string // each a sentence or two, the most important first
}

// String returns the headline and the lines, one below the other.
func (s Summary) String() string {
	return strings.Join(append([]string{s.Headline}, s.Lines...), "\n")
}

// Summary describes the solution, however far it has come.
func (s *Solution) Summary() Summary {
	switch {
	case s == nil || s.Path == nil && s.Sets == nil:
		return Summary{Headline: "Not solved yet"}
	case s.Sets == nil:
		return Summary{Headline: "A path, with no guarantee yet", Lines: []string{
			"The path takes " + plural(len(s.Path.Inputs), "step") + ". It assumes an exact start and no disturbance.",
		}}
	case s.Controller == nil:
		return Summary{Headline: "Sets, with no controller yet", Lines: append([]string{
			"From every point of each set, some allowed input reaches the next set whatever the disturbance box adds. A controller has to find that input.",
		}, coverage(s.Sets)...)}
	}

	var summary Summary
	switch {
	case s.Proved() && !s.Sets.CoversStart && s.Sets.Cover > 0:
		summary = Summary{Level: Proved, Headline: "Proved safe for part of the start box"}
	case s.Proved() && !s.Sets.CoversStart:
		summary = Summary{Level: Proved, Headline: "Proved safe from the first set only"}
	case s.Proved():
		summary = Summary{Level: Proved, Headline: "Proved safe within the disturbance box"}
	case s.Verdict != nil && s.Verdict.Certified:
		summary = Summary{Level: Certified, Headline: "Statistically certified, not proved"}
	case s.Verdict != nil || s.Proof != nil:
		summary = Summary{Level: Uncertified, Headline: "No guarantee"}
	default:
		summary = Summary{Headline: "A controller, not yet tested", Lines: []string{
			"Nothing is guaranteed of the " + s.Controller.Name() + " controller until it is verified or proved.",
		}}
	}
	var proof, verdict []string
	if s.Proof != nil {
		proof = proofSentences(s.Proof, s.Sets)
	}
	if s.Verdict != nil {
		verdict = s.Verdict.sentences()
	}
	if s.Proved() {
		summary.Lines = slices.Concat(proof, coverage(s.Sets), verdict)
	} else {
		summary.Lines = slices.Concat(summary.Lines, verdict, proof, coverage(s.Sets))
	}
	return summary
}

func proofSentences(p *learn.Proof, sets *reach.Sets) []string {
	task := sets.Path.Task
	switch p.Status {
	case learn.Proved:
		return []string{
			fmt.Sprintf("From every start in the first set, %s, the controller stays safe and is in the target after %s.",
				disturbanceClause(task), plural(sets.Steps(), "step")),
			"The proof is about this model at the sampling instants. It says nothing of the motion between them, of other starts, or of a larger disturbance, where only statistics can speak.",
		}
	case learn.Refuted:
		return []string{"The proof is refuted: " + sentence(p.Reason)}
	}
	return []string{"The proof is undecided, which shows neither that the controller is safe nor that it is not: " + sentence(p.Reason)}
}

func sentence(s string) string { return strings.TrimSuffix(s, ".") + "." }

func disturbanceClause(task *reach.Task) string {
	var parts []string
	for i, half := range task.Disturbance {
		if half > 0 {
			parts = append(parts, fmt.Sprintf("%s ±%.6g", task.System.States[i], half))
		}
	}
	if parts == nil {
		return "with no disturbance (the task's box is empty)"
	}
	return "under any disturbances in the box (" + strings.Join(parts, ", ") + " per step)"
}

// coverage says how the first set stands to the task's start.
func coverage(sets *reach.Sets) []string {
	start := sets.Path.Task.Start
	point := slices.Equal(start.Lo, start.Hi)
	switch {
	case sets.CoversStart && point:
		return []string{"The first set surrounds the start."}
	case sets.CoversStart:
		return []string{"The first set covers the whole start box."}
	case point:
		return []string{"The first set does not contain the start, so nothing is guaranteed from there."}
	}
	// The share is an estimate, and must not read as "all" when some is missing.
	return []string{fmt.Sprintf("The first set covers only part of the start box, about %s. Nothing is guaranteed from the rest.",
		percentDown(min(sets.Cover, 0.99)))}
}
