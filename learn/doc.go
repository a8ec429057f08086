// Package learn trains one small network for each step of a chain of sets, and
// proves that the networks keep the state inside it.
//
// [Train] makes a [Controller], and [Prove] decides whether each of its networks
// sends all of its set into the next one under every disturbance. Training works
// in float32 and is never trusted. What it hands over is float64 weights in the
// user's units, and those very weights are run, saved and proved.
//
// A result depends on the seed and on the processor's instruction set, but not
// on the number of cores.
package learn
