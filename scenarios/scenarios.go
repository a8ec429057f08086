// Package scenarios holds the built-in Lua scenarios. Each is a whole script
// that teaches one idea, and says which in the comment on its first line.
package scenarios

import (
	"bytes"
	"embed"
	"fmt"
	"strings"
)

// Default is the name of the scenario that runs when none is given.
const Default = "lower-left"

// Template is the commented scenario that a new one starts from.
//
//go:embed template.lua
var Template []byte

//go:embed *.lua
var files embed.FS

// Scenario is a built-in script.
type Scenario struct {
	Name  string
	About string // one line on what it teaches
	Text  []byte
}

// names lists the scenarios as a course might take them.
var names = []string{
	Default, "upper-left", "lower-right", "first", "zonotopes", "pendulum", "cart", "turning-car",
	"unicycle", "tora", "quadrotor", "parking", "crossing", "crosswind", "rivals", "paper",
}

// otherStarts makes the paper's other two cases from the first: they differ only in these lines.
var otherStarts = map[string]struct{ about, start string }{
	"upper-left":  {"The paper's car from the upper left: it must back out of a corner first.", "{x = 0.5, y = 4.5, heading = pi/4}"},
	"lower-right": {"The paper's car from the lower right: the sets narrow between two walls.", "{x = 4, y = 0.5, heading = -pi/4}"},
}

// List returns every scenario.
func List() []Scenario {
	all := make([]Scenario, len(names))
	for i, name := range names {
		all[i], _ = Get(name)
	}
	return all
}

// Get returns the scenario with this name.
func Get(name string) (Scenario, error) {
	if other, ok := otherStarts[name]; ok {
		first, err := Get(Default)
		text := strings.NewReplacer(first.About, other.about, "{x = 1, y = 1, heading = 0}", other.start, Default, name).Replace(string(first.Text))
		return Scenario{name, other.about, []byte(text)}, err
	}
	text, err := files.ReadFile(name + ".lua")
	if err != nil || name == "template" {
		return Scenario{}, fmt.Errorf("there is no built-in scenario %q; the scenarios are %s", name, strings.Join(names, ", "))
	}
	heading, _, _ := bytes.Cut(text, []byte("\n"))
	return Scenario{name, strings.TrimSpace(strings.TrimPrefix(string(heading), "--")), text}, nil
}
