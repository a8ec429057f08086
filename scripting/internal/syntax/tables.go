package syntax

import (
	"slices"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/backreach/backreach/scripting/internal/fault"
)

// maxItems is where gopher-lua starts to store a list's items in the wrong places.
const maxItems = 25_000

// mendTable steers a table constructor clear of three faults in gopher-lua, which
// stores a list's items in batches of 50. Each silently adds or overwrites items,
// and those may be obstacles.
func mendTable(table *ast.TableExpr) {
	var named, items []*ast.Field
	for i, field := range table.Fields {
		if field.Key != nil {
			named = append(named, field)
		} else {
			items = append(items, field)
		}
		// {a, b = f()} would get a second item.
		if field.Key != nil || i < len(table.Fields)-1 {
			truncate(field.Value)
		}
	}
	if len(items) > maxItems {
		panic(fault.New("build it in a loop, or keep it in a CSV file", "this list is written with more than %d items", maxItems).At("", table.Line()))
	}
	if len(items) < lua.FieldsPerFlush {
		return
	}
	// A call right after a full batch would overwrite that batch, so it takes the
	// batch's last item along: (function(...) return ... end)(item, f()).
	if last := len(items) - 1; last%lua.FieldsPerFlush == 0 && spreads(items[last].Value) {
		like := items[last].Value
		pass := placed(&ast.FunctionExpr{ParList: &ast.ParList{HasVargs: true}, Stmts: []ast.Stmt{
			placed(&ast.ReturnStmt{Exprs: []ast.Expr{placed(&ast.Comma3Expr{}, like)}}, like),
		}}, like)
		items[last-1].Value = placed(&ast.FuncCallExpr{Func: pass, Args: []ast.Expr{items[last-1].Value, like}}, like)
		items = items[:last]
	}
	// A named field right after a full batch would too.
	table.Fields = slices.Concat(named, items)
}

// spreads reports whether an expression may give any number of values.
func spreads(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.FuncCallExpr:
		return !e.AdjustRet
	case *ast.Comma3Expr:
		return !e.AdjustRet
	}
	return false
}

// truncate makes it give one, as brackets do.
func truncate(e ast.Expr) {
	switch e := e.(type) {
	case *ast.FuncCallExpr:
		e.AdjustRet = true
	case *ast.Comma3Expr:
		e.AdjustRet = true
	}
}
