package assets

import _ "embed"

var (
	//go:embed lua/backreach.lua
	luaDefinitions string
	//go:embed lua/luarc.json
	luaSettings string
)

// LuaDefinitions returns the module's API as the Lua language server (LuaLS) reads it.
func LuaDefinitions() []byte { return []byte(luaDefinitions) }

// LuaSettings returns a .luarc.json that points LuaLS at the definitions in .backreach.
func LuaSettings() []byte { return []byte(luaSettings) }
