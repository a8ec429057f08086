package export

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/backreach/backreach/learn"
	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/sim/internal/corridor"
)

const driver = `
#include <stdio.h>
#define BACKREACH_HEADER
#include "controller.c"
int main(void) {
    int step;
    double x[BACKREACH_STATES], u[BACKREACH_INPUTS];
    while (scanf("%d %la %la", &step, &x[0], &x[1]) == 3) {
        if (backreach_control(step, x, u) == 0) printf("%a %a\n", u[0], u[1]);
        else puts("refused");
    }
    return 0;
}
`

// runC compiles the controller, without libm, and returns its answer to each line.
func runC(t *testing.T, c *learn.Controller, lines []string) []string {
	t.Helper()
	if _, err := exec.LookPath("gcc"); err != nil {
		t.Skip("gcc is not installed")
	}
	var source bytes.Buffer
	if err := C(&source, c); err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	for name, text := range map[string]string{"controller.c": source.String(), "main.c": driver} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	gcc := exec.Command("gcc", "-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "-O2", "main.c", "controller.c", "-o", "run.exe")
	gcc.Dir = dir
	if out, err := gcc.CombinedOutput(); err != nil {
		t.Fatalf("gcc: %v\n%s", err, out)
	}
	run := exec.Command(filepath.Join(dir, "run.exe"))
	run.Stdin = strings.NewReader(strings.Join(lines, "\n"))
	out, err := run.Output()
	answers := strings.Split(strings.TrimSpace(string(out)), "\n")
	if err != nil || len(answers) != len(lines) {
		t.Fatalf("%d answers to %d lines: %v", len(answers), len(lines), err)
	}
	return answers
}

// compare runs C and Go on the same states, and allows an error of absolute + relative·|u|.
func compare(t *testing.T, c *learn.Controller, states [][]float64, absolute, relative float64) {
	t.Helper()
	var lines []string
	for i, x := range states {
		lines = append(lines, fmt.Sprintf("%d %x %x", i%4, x[0], x[1]))
	}
	for i, answer := range runC(t, c, lines) {
		want, got := make([]float64, 2), strings.Fields(answer)
		if err := c.Input(i%4, states[i], want); err != nil || len(got) != 2 {
			t.Fatalf("at %v: C answers %q, Go %v", states[i], answer, err)
		}
		for j := range want {
			if u, err := strconv.ParseFloat(got[j], 64); err != nil || !(math.Abs(u-want[j]) <= absolute+relative*math.Abs(want[j])) {
				t.Fatalf("at step %d and %v: input %d is %v in C and %v in Go", i%4, states[i], j, u, want[j])
			}
		}
	}
}

// randomController has networks of different depths, one of them wider than a line of C.
func randomController(t *testing.T, sets *reach.Sets) *learn.Controller {
	random := rand.New(rand.NewPCG(1, 1))
	matrix := func(rows, columns int) (m [][]float64) {
		for range rows {
			row := make([]float64, columns)
			for j := range row {
				row[j] = random.NormFloat64() / math.Sqrt(float64(columns))
			}
			m = append(m, row)
		}
		return m
	}
	var networks []learn.Network
	for _, widths := range [][]int{{2, 32, 32, 32, 32, 2}, {2, 2}, {2, 1, 2}, {2, 200, 7, 2}} {
		network := learn.Network{Mix: matrix(2, 2), Scale: []float64{3, -4}}
		for i, width := range widths[1:] {
			network.Layers = append(network.Layers, learn.Layer{Weights: matrix(width, widths[i]), Biases: matrix(1, width)[0]})
		}
		networks = append(networks, network)
	}
	c, err := learn.NewController(sets, networks)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestCMatchesGo(t *testing.T) {
	sets := corridor.Sets()
	sets.Path.Task.System.Periods = []float64{0, 7}
	random := rand.New(rand.NewPCG(2, 2))
	var states [][]float64
	for i := range 2000 {
		size := math.Pow(10, 4*random.Float64()-3)
		states = append(states, []float64{float64(i%4) + size*random.NormFloat64(), 30 * size * random.NormFloat64()})
	}
	compare(t, randomController(t, sets), append(states, []float64{0, 1e300}), 1e-12, 0)
}

// The proof allows tanh a relative error of 2⁻⁴⁴, about 6e-14.
func TestTanhIsAccurate(t *testing.T) {
	sets := corridor.Sets()
	for k := range 4 {
		sets.Path.States[k][0], sets.Path.Inputs[k][0] = 0, 0
	}
	plain := learn.Network{Layers: []learn.Layer{{Weights: [][]float64{{0, 0}, {0, 0}}, Biases: []float64{1, 1}}},
		Mix: [][]float64{{1, 0}, {0, 1}}, Scale: []float64{1, 1}}
	c, err := learn.NewController(sets, []learn.Network{plain, plain, plain, plain})
	if err != nil {
		t.Fatal(err)
	}
	var states [][]float64
	for i := range 5000 {
		states = append(states, []float64{float64(i-2500) / 111, math.Pow(1.01, float64(i-4500))})
	}
	compare(t, c, states, 0, 1e-14)
}

func TestCRefusesBadArguments(t *testing.T) {
	lines := []string{"-1 0 0", "4 0 0", "0 nan 0", "0 0 inf"}
	for i, answer := range runC(t, randomController(t, corridor.Sets()), lines) {
		if answer != "refused" {
			t.Errorf("%q gives %q", lines[i], answer)
		}
	}
}

func TestNamesNeverBecomeCode(t *testing.T) {
	sets := corridor.Sets()
	task := sets.Path.Task
	task.Name = "*/\n#error title\n/*"
	task.System.States = []string{"*??/\n/ broken", "θ \u202e*\\\n/ broken\x00\xff"}
	task.System.Inputs = []string{"\"); broken(); /*", strings.Repeat("long", 5000)}
	compare(t, randomController(t, sets), [][]float64{{0.1, 0.2}}, 1e-12, 0)
}
