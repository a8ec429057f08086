package scene_test

import (
	"encoding/json"
	"fmt"
	"image/color"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/backreach/backreach/reach/expr"
	"github.com/backreach/backreach/sim/scene"
)

func bob() *scene.TracedBody {
	b := expr.NewBuilder(2)
	return &scene.TracedBody{
		Parts: []scene.Part{{Kind: scene.Circle, Count: 3, Color: "#a0b1c2"}},
		Graph: b.Graph(b.Apply(expr.Sin, b.Var(0)), b.Var(1), b.Const(0.1)),
	}
}

func TestALookSurvivesJSON(t *testing.T) {
	data, err := json.Marshal(scene.Look{Title: "θ", View: [2]int{scene.Time, 1}, Body: bob()})
	if err != nil {
		t.Fatal(err)
	}
	var look scene.Look
	if err := json.Unmarshal(data, &look); err != nil || look.Validate(2) != nil || look.Title != "θ" || look.View[0] != scene.Time {
		t.Fatalf("%s came back as %+v: %v", data, look, err)
	}
	got, err := look.Body.Shapes([]float64{math.Pi / 2, 3})
	if want := []scene.Shape{{Kind: scene.Circle, Numbers: []float64{1, 3, 0.1}, Color: "#a0b1c2"}}; !reflect.DeepEqual(got, want) {
		t.Errorf("it draws %v (%v)", got, err)
	}
}

func TestABadLookIsRefused(t *testing.T) {
	for want, spoil := range map[string]func(*scene.Look, *scene.TracedBody){
		"two different states": func(l *scene.Look, _ *scene.TracedBody) { l.View = [2]int{1, 2} },
		"no expression graph":  func(_ *scene.Look, b *scene.TracedBody) { b.Graph = nil },
		"unknown shape":        func(_ *scene.Look, b *scene.TracedBody) { b.Parts[0].Kind = "star" },
		"x, y and radius":      func(_ *scene.Look, b *scene.TracedBody) { b.Parts[0].Count = -3 },
		"unknown colour":       func(_ *scene.Look, b *scene.TracedBody) { b.Parts[0].Color = `"/><a` },
		"line width":           func(_ *scene.Look, b *scene.TracedBody) { b.Parts[0].Width = -1 },
		"must turn 2 into 6":   func(_ *scene.Look, b *scene.TracedBody) { b.Parts = append(b.Parts, b.Parts[0]) },
	} {
		body := bob()
		look := scene.Look{Body: body}
		spoil(&look, body)
		if err := look.Validate(2); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func ExampleAxis_Ticks() {
	for _, axis := range []scene.Axis{{Lo: -0.31, Hi: 0.5}, {Lo: 0, Hi: 5000}, {Lo: 1e-7, Hi: 3.2e-7}} {
		var labels []string
		for _, tick := range axis.Ticks(5) {
			labels = append(labels, tick.Label)
		}
		fmt.Println(labels)
	}
	// Output:
	// [−0.2 0 0.2 0.4]
	// [0 1000 2000 3000 4000 5000]
	// [1e−07 1.5e−07 2e−07 2.5e−07 3e−07]
}

func linear(c color.NRGBA) (rgb [3]float64) {
	for i, v := range []uint8{c.R, c.G, c.B} {
		rgb[i] = math.Pow((float64(v)/255+0.055)/1.055, 2.4)
	}
	return rgb
}

func luminance(c color.NRGBA) float64 {
	v := linear(c)
	return 0.2126*v[0] + 0.7152*v[1] + 0.0722*v[2]
}

// What carries meaning must stand out from the paper by brightness alone, which
// colour blindness and a washed-out projector both leave.
func TestColoursContrastWithThePaper(t *testing.T) {
	for _, theme := range []scene.Theme{scene.Light, scene.Dark} {
		paper := luminance(theme.Color(scene.Paper.Solid())) + 0.05
		for name, least := range map[scene.Color]float64{
			scene.Ink: 7, scene.Muted: 4.5, scene.Blue: 4.5, scene.Green: 4.5, scene.Red: 4.5, scene.Purple: 4.5, scene.Wall: 3, scene.Vehicle: 2,
		} {
			ratio := (luminance(theme.Color(name.Solid())) + 0.05) / paper
			if ratio = max(ratio, 1/ratio); ratio < least {
				t.Errorf("in theme %d, %s has a contrast of %.1f, want %v", theme, name, ratio, least)
			}
		}
	}
}
