package emit

import (
	"strconv"
	"strings"
)

// schedule writes the body of an obstacle's move function: a formula for each
// state that moves at a steady speed, and the samples for any other.
func (w *writer) schedule(motion [][]float64) {
	var fields []string
	for i, name := range w.states {
		samples := make([]float64, len(motion))
		for k := range samples {
			samples[k] = motion[k][i]
		}
		text, ok := steady(samples, w.task.System.Dt)
		if !ok {
			text = w.table(samples, i)
		}
		if text != "0" {
			fields = append(fields, key(name)+" = "+text)
		}
	}
	w.line(3, "return %s", braces(fields))
}

// steady finds a formula that gives the very same numbers.
func steady(samples []float64, dt float64) (string, bool) {
	last := len(samples) - 1
	speed, _ := strconv.ParseFloat(strconv.FormatFloat((samples[last]-samples[0])/(float64(last)*dt), 'g', 12, 64), 64)
	for k, sample := range samples {
		if sample != samples[0]+float64(speed*float64(float64(k)*dt)) {
			return "", false
		}
	}
	switch {
	case speed == 0:
		return number(samples[0]), true
	case samples[0] == 0:
		return number(speed) + " * t", true
	}
	return number(samples[0]) + " + " + number(speed) + " * t", true
}

// table writes a state's samples up to where they stop changing, and returns the formula that reads them.
func (w *writer) table(samples []float64, state int) string {
	for len(samples) > 1 && samples[len(samples)-1] == samples[len(samples)-2] {
		samples = samples[:len(samples)-1]
	}
	name := "offsets" + strconv.Itoa(state+1)
	w.line(3, "local %s = { -- from step 0 on", name)
	const perLine = 5
	for ; len(samples) > 0; samples = samples[min(perLine, len(samples)):] {
		w.line(4, "%s,", strings.Trim(list(samples[:min(perLine, len(samples))], number), "{}"))
	}
	w.line(3, "}")
	return name + "[math.min(k + 1, #" + name + ")]"
}
