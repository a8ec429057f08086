// Package scene describes a picture of a solved task without drawing it. The
// window and the figures both draw from this one description, so they agree.
//
// A script hands over a [Show]: a solution, finished or not, and the [Look]
// that says which two states to plot and what the machine looks like. [Build]
// turns it into a [Scene]: two axes and layers of [Mark] values in world
// units, bottom layer first. What moves comes from [Scene.At], for any time
// between two steps.
//
// Marks name their colours by role. A [Theme] turns a role into a colour only
// when the mark is drawn, and no role is told from another by hue alone.
//
// A set is plotted as its shadow on the two states: a state whose plotted
// point lies in the shadow may still be outside the set. An obstacle that also
// depends on a state that is not plotted is drawn faint and dashed.
//
// The package knows neither Lua nor Ebitengine. A [Source] is how the window
// runs a script without knowing what a script is.
package scene
