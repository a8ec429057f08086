package scripting_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/backreach/backreach/scripting"
)

// prelude shares its line with a test's first, so that line numbers stay as they are in the file.
const prelude = `local br, fix = require "backreach", require "fixtures"; local same, near = fix.same, fix.near; `

// run runs a script that may use the fixtures, and returns what it printed.
func run(t *testing.T, source string, options scripting.Options) (*scripting.Outcome, string, error) {
	t.Helper()
	var printed strings.Builder
	options.Stdout, options.Dir = &printed, "testdata"
	if options.Out == "" {
		options.Out = t.TempDir()
	}
	outcome, err := scripting.Run(t.Context(), scripting.Script{Name: "test.lua", Text: []byte(prelude + source)}, options)
	return outcome, printed.String(), err
}

func mustRun(t *testing.T, source string, options scripting.Options) (*scripting.Outcome, string) {
	t.Helper()
	outcome, printed, err := run(t, source, options)
	if err != nil {
		t.Fatal(err)
	}
	return outcome, printed
}

// refusal checks that an error is a script's, with a remedy, and has these phrases in order.
func refusal(t *testing.T, err error, phrases ...string) *scripting.Error {
	t.Helper()
	var failure *scripting.Error
	if !errors.As(err, &failure) {
		t.Fatalf("got %v, want an error with %q", err, phrases)
	}
	rest := failure.Message + "\n" + failure.Remedy
	if failure.Remedy == "" || strings.Contains(rest, "internal error") || strings.Contains(rest, ".go:") {
		t.Errorf("the error is not fit for a user: %v", err)
	}
	for _, phrase := range phrases {
		var found bool
		if _, rest, found = strings.Cut(rest, phrase); !found {
			t.Fatalf("the error lacks %q:\n%v", phrase, err)
		}
	}
	return failure
}

// eachChunk runs a subtest for each part, between lines of ---, of the files in a folder.
func eachChunk(t *testing.T, folder string, test func(t *testing.T, source string)) {
	files, _ := filepath.Glob(filepath.Join("testdata", folder, "*.lua"))
	if len(files) == 0 {
		t.Fatal("no scripts")
	}
	for _, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		line := 0
		for chunk := range strings.SplitSeq(strings.ReplaceAll(string(content), "\r\n", "\n"), "\n---\n") {
			// The chunk starts on a line of its own, unless it is the file's first.
			t.Run(fmt.Sprintf("%s:%d", filepath.Base(file), line+1), func(t *testing.T) { test(t, strings.Repeat("\n", line)+chunk) })
			line += strings.Count(chunk, "\n") + 2
		}
	}
}

// A failing line ends in "--! phrase ... phrase".
func TestErrorsNameLineCauseAndRemedy(t *testing.T) {
	eachChunk(t, "errors", func(t *testing.T, source string) {
		before, after, _ := strings.Cut(source, "--! ")
		expected, _, _ := strings.Cut(after, "\n")
		_, _, err := run(t, source, scripting.Options{})
		failure := refusal(t, err, strings.Split(expected, " ... ")...)
		if line := 1 + strings.Count(before, "\n"); failure.File != "test.lua" || failure.Line != line || !strings.Contains(failure.Source, "--! ") {
			t.Errorf("want line %d and its text, got %q from %v", line, failure.Source, err)
		}
	})
}

func TestScriptsThatWork(t *testing.T) {
	eachChunk(t, "works", func(t *testing.T, source string) { mustRun(t, source, scripting.Options{}) })
}

func TestARunRepeatsForItsSeed(t *testing.T) {
	const source = `
		for _, library in ipairs{_G, math, string, br, br.disturbance, {b = 1, a = 2, [{}] = 3, [2.5] = 4}} do
			for key in pairs(library) do print(key) end
		end
		local net = br.solve(br.task(fix.task()))
		print(math.random(), math.random(1000), net.sets:at(0):sample(1)[1][1], br.rollout(net):state(2).x)`
	_, first := mustRun(t, source, scripting.Options{Seed: 1})
	_, again := mustRun(t, source, scripting.Options{Seed: 1})
	_, other := mustRun(t, source, scripting.Options{Seed: 2})
	if first != again || first == other {
		t.Errorf("seed 1:\n%s\nseed 1 again:\n%s\nseed 2:\n%s", first, again, other)
	}
}

func TestCancellingStopsEveryKindOfWork(t *testing.T) {
	for _, source := range []string{
		`print() while true do pcall(function() while true do end end) end`,
		`local c = br.controller.linear(fix.sets()); print(); br.verify(c, {rollouts = 1e7})`,
		`br.verify(br.controller.custom(fix.sets(), function() print() while true do end end))`,
	} {
		ctx, cancel := context.WithCancel(t.Context())
		options := scripting.Options{Dir: "testdata", Stdout: writerFunc(cancel)}
		if _, err := scripting.Run(ctx, scripting.Script{Text: []byte(prelude + source)}, options); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", source, err)
		}
		cancel()
	}
}

type writerFunc func()

func (f writerFunc) Write(p []byte) (int, error) {
	f()
	return len(p), nil
}
