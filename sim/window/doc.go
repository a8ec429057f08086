// Package window shows scenarios in an interactive window, made for teaching.
//
// [Run] opens a window of its own. [NewView] gives the same content as a part
// of another Ebitengine game, also in a browser.
//
// The window runs a [scene.Source], which may be a Lua script, a saved result
// or Go code. It is never in the source's hands: the source, every solve and
// every rollout run in the background, and an error or a panic in them appears
// as a message over the last good scene. What the window says is guaranteed
// comes from the solution's own summary, and is marked outdated as soon as the
// task or the script on display differs from the one that was solved.
//
// This is the only package that imports Ebitengine. It hands input to the
// packages below it and copies their pixels to the screen, so all else is
// tested without a display.
package window
