package syntax

import (
	"math"
	"strconv"
	"strings"

	"github.com/yuin/gopher-lua/ast"

	"github.com/backreach/backreach/scripting/internal/fault"
)

// maxSearch bounds the compiler's time: it finds each constant by going through all the others.
const maxSearch = 400_000_000

// mender gathers what it sees in a syntax tree.
type mender struct {
	constants map[string]bool
	search    int
	line      int
	tables    []*ast.TableExpr
	declared  map[string]bool // every name that is bound or assigned anywhere
}

func mend(chunk []ast.Stmt) {
	m := mender{constants: map[string]bool{}, declared: map[string]bool{}, line: 1}
	walk(chunk, m.visit)
	for _, table := range m.tables {
		checkFields(table, m.declared)
		mendTable(table)
	}
}

func (m *mender) visit(node ast.PositionHolder) ast.PositionHolder {
	m.line = max(m.line, node.Line())
	for _, name := range declares(node) {
		m.declared[name] = true
	}
	switch node := node.(type) {
	case *ast.StringExpr:
		m.count(node.Value)
	case *ast.IdentExpr:
		m.count(node.Value)
	case *ast.NumberExpr:
		m.count(node.Value)
		return number(node)
	case *ast.TableExpr:
		m.tables = append(m.tables, node)
	case *ast.AssignStmt:
		if len(node.Lhs) > 1 {
			return simultaneous(node)
		}
	}
	return node
}

func (m *mender) count(constant string) {
	m.constants[constant] = true
	if m.search += len(m.constants); m.search > maxSearch {
		panic(fault.New("keep long lists of numbers in a CSV file", "the script has too many constants to compile").At("", m.line))
	}
}

func placed[T ast.PositionHolder](node T, like ast.PositionHolder) T {
	node.SetLine(like.Line())
	node.SetLastLine(like.LastLine())
	return node
}

// number mends two literals: gopher-lua reads 1e999 as NaN, and may read 010 as octal.
func number(node *ast.NumberExpr) ast.Expr {
	if strings.ContainsAny(node.Value, "xX") {
		return node
	}
	value, err := strconv.ParseFloat(node.Value, 64)
	if math.IsInf(value, 0) {
		one, zero := placed(&ast.NumberExpr{Value: "1"}, node), placed(&ast.NumberExpr{Value: "0"}, node)
		return placed(&ast.ArithmeticOpExpr{Operator: "/", Lhs: one, Rhs: zero}, node)
	}
	if err != nil {
		panic(fault.New("write it like 1.5 or 2e-3", "%s is not a number", fault.Clip(node.Value, 40)).At("", node.Line()))
	}
	node.Value = strconv.FormatFloat(value, 'e', -1, 64)
	return node
}

// simultaneous rewrites a, b = b, a to go through temporaries. gopher-lua
// assigns locals one at a time, which silently changes x, v = v, x + v, and so
// the dynamics of anyone who writes them that way.
func simultaneous(node *ast.AssignStmt) ast.Stmt {
	var evaluate, assign []ast.Stmt
	count := 0
	fresh := func() string {
		count++
		return "(temporary " + strconv.Itoa(count) + ")"
	}
	name := func(n string) ast.Expr { return placed(&ast.IdentExpr{Value: n}, node) }
	hold := func(e ast.Expr) ast.Expr {
		if _, constant := e.(ast.ConstExpr); constant {
			return e
		}
		n := fresh()
		evaluate = append(evaluate, placed(&ast.LocalAssignStmt{Names: []string{n}, Exprs: []ast.Expr{e}}, node))
		return name(n)
	}
	values := placed(&ast.LocalAssignStmt{Exprs: node.Rhs}, node)
	for _, target := range node.Lhs {
		if field, ok := target.(*ast.AttrGetExpr); ok {
			target = placed(&ast.AttrGetExpr{Object: hold(field.Object), Key: hold(field.Key)}, node)
		}
		n := fresh()
		values.Names = append(values.Names, n)
		assign = append(assign, placed(&ast.AssignStmt{Lhs: []ast.Expr{target}, Rhs: []ast.Expr{name(n)}}, node))
	}
	return placed(&ast.DoBlockStmt{Stmts: append(append(evaluate, values), assign...)}, node)
}
