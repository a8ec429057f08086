// Package scripting is the Lua face of backreach.
//
// [Run] runs a script in a sandbox: it reads only under its own folder, writes
// only result and figure files under the output folder, and stays within
// [Limits]. [Source] hands such a script to the window. [Preload] instead adds
// the module to a Lua state of your own, which stays as open as you made it.
//
// Dynamics are written in plain Lua and traced once into an expression graph,
// so no solver runs Lua. Controllers, disturbance models and drawings written in
// Lua are called under a lock and a time limit, and so may be used from any
// goroutine, also after the script has ended.
//
// A script's mistake is an [*Error], with its file, line and remedy.
package scripting
