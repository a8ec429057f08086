// Package syntax compiles Lua source. It explains syntax errors in terms of the
// language that the author probably had in mind, refuses programs that would
// stall the compiler, and rewrites the few forms that gopher-lua gets wrong.
package syntax

import (
	"errors"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
	"github.com/yuin/gopher-lua/parse"

	"github.com/backreach/backreach/scripting/internal/fault"
)

// Compile compiles decoded source. The error has the file's name and the line.
func Compile(name, source string) (proto *lua.FunctionProto, failure *fault.Error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *fault.Error:
			proto, failure = nil, r.At(name, r.Line)
		default:
			proto, failure = nil, fault.New("simplify the script", "Lua cannot compile this: %v", r).At(name, 1)
		}
	}()
	chunk, err := parseSource(name, source)
	if err != nil {
		panic(err)
	}
	mend(chunk)
	proto, err = lua.Compile(chunk, name)
	var refused *lua.CompileError
	if errors.As(err, &refused) {
		remedy := "check the statement on this line"
		if strings.Contains(refused.Message, "too many") || strings.Contains(refused.Message, "overflow") {
			remedy = "keep the values in a table, or split the code into functions"
		}
		if _, line, ok := strings.Cut(refused.Message, " at line "); ok && strings.Contains(refused.Message, "goto") {
			refused.Line, _ = strconv.Atoi(strings.Fields(line)[0])
		}
		panic(fault.New(remedy, "%s", refused.Message).At(name, max(1, refused.Line)))
	}
	return proto, nil
}

func parseSource(name, source string) ([]ast.Stmt, error) {
	if strings.HasPrefix(source, "#!") {
		source = "--" + source
	}
	code := blank(source)
	chunk, err := parse.Parse(strings.NewReader(respace(source, code)), name)
	if bad, ok := errors.AsType[*parse.Error](err); ok {
		return nil, explain(bad, code)
	}
	return chunk, err
}
