package result

import "math"

// rule says what a JSON value may be.
type rule struct {
	kind      byte // '{', '[', '"', '0' for a number, 't' for true or false, or 0 for anything
	optional  bool // its key may be left out
	nullable  bool
	whole     bool // a number without a fraction
	operation bool // text that names an expr.Op

	fields map[string]rule
	open   bool // keys that are not in fields are passed over

	entry       *rule
	least, most int
	flag        string // that raises most, if it is a limit and not part of the format
}

const (
	maxGenerators = 512
	maxLayers     = 64
	maxWidth      = 4096
)

type fields = map[string]rule

func object(f fields) rule { return rule{kind: '{', fields: f} }
func optional(r rule) rule {
	r.optional = true
	return r
}
func list(entry rule, most int, flag string) rule {
	return rule{kind: '[', entry: &entry, most: most, flag: flag}
}
func pair(entry rule) rule { return rule{kind: '[', entry: &entry, least: 2, most: 2} }

// schema describes version 1.
func schema(limits Limits) rule {
	text, number, whole := rule{kind: '"'}, rule{kind: '0'}, rule{kind: '0', whole: true}
	perState := func(entry rule) rule { return list(entry, limits.States, "--max-states") }
	perStep := func(entry rule) rule { return list(entry, limits.Steps+1, "--max-steps") }
	vector, ends := perState(number), perState(rule{kind: '0', nullable: true})
	box, generators, row := object(fields{"lo": ends, "hi": ends}), list(vector, maxGenerators, ""), list(number, maxWidth, "")

	node := object(fields{"op": {kind: '"', operation: true}, "a": optional(whole), "b": optional(whole), "value": optional(number), "where": optional(text)})
	system := object(fields{
		"states": perState(text), "inputs": perState(text), "dt": number, "periods": optional(vector),
		"next": object(fields{"vars": whole, "nodes": list(node, limits.Graph, "--max-graph"), "outputs": perState(whole)}),
	})
	obstacle := object(fields{
		"name":    optional(text),
		"box":     optional(box),
		"circle":  optional(object(fields{"plane": pair(whole), "center": pair(number), "radius": number})),
		"polygon": optional(object(fields{"plane": pair(whole), "vertices": list(pair(number), 1024, "")})),
		"motion":  optional(list(vector, math.MaxInt, "")), // it may go on beyond the horizon
	})
	task := object(fields{
		"name": optional(text), "system": system, "domain": box, "limits": box, "start": box, "target": box,
		"disturbance": vector, "obstacles": list(obstacle, limits.Obstacles, "--max-obstacles"),
		"steps": whole, "radius": number, "plane": pair(whole), "margin": optional(vector),
	})
	network := object(fields{
		"layers": list(object(fields{"weights": list(row, maxWidth, ""), "biases": row}), maxLayers, ""),
		"mix":    perState(vector), "scale": vector,
	})
	root := object(fields{
		"format": text, "version": number, "method": optional(text), "recipe": optional(text), "epochs": optional(whole),
		"task":     task,
		"look":     optional(rule{}), // it has no bearing on the proof, and checks itself
		"path":     object(fields{"states": perStep(vector), "inputs": list(vector, limits.Steps, "--max-steps"), "planned": optional(rule{kind: 't'})}),
		"sets":     perStep(object(fields{"generators": generators, "witness": optional(generators), "deflated": optional(generators)})),
		"networks": perStep(network),
	})
	root.open = true
	return root
}

// mentions reports whether some key within r is like this one.
func (r *rule) mentions(like func(string) bool) bool {
	for key, field := range r.fields {
		if like(key) || field.mentions(like) {
			return true
		}
	}
	return r.entry != nil && r.entry.mentions(like)
}
