// Package reach describes a reach-avoid problem and the sets that solve it.
//
// A [Task] asks to drive a [System] from a start to a target, clear of
// obstacles, whatever a bounded disturbance adds after each step. A [Path] is
// one undisturbed solution. [Sets] is a chain of zonotopes around a path, such
// that from each point of one set some allowed input reaches the next.
//
// Package plan finds paths, and packages joint and stepwise find sets. None of
// them is trusted: [Sets.Check] decides, with outward rounding, whether a chain
// is valid. Safety is claimed at the sampling instants only.
//
// Vectors follow the order of System.States or System.Inputs and are in the
// user's units. Steps count from 0. Values are not changed once a function has
// returned them, so goroutines may share them.
//
// A periodic state is never wrapped, so that paths are continuous. It is
// compared with boxes, obstacles and the path modulo its period.
package reach
