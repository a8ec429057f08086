// Package assets holds the files that are built into the program, so that the
// binary needs nothing beside it.
package assets
