package script

import (
	"slices"
	"strconv"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
)

// This file rewrites the forms that gopher-lua compiles wrongly.

// isSimple reports whether gopher-lua can be given an assignment as it is. It computes a value right
// in its variable, so for a, b = b, a it changes a before reading it. For a = f() and b, it may not
// change a at all.
func isSimple(s *ast.AssignStmt) bool {
	_, logical := s.Rhs[0].(*ast.LogicalOpExpr)
	return len(s.Lhs) == 1 && len(s.Rhs) == 1 && !logical
}

// oneByOne turns an assignment into a block that first computes all its values.
func oneByOne(s *ast.AssignStmt) ast.Stmt {
	compute := new(ast.LocalAssignStmt)
	compute.SetLine(s.Line())
	temporary := func() ast.Expr {
		name := "(" + strconv.Itoa(len(compute.Names)) + ")"
		compute.Names = append(compute.Names, name)
		return &ast.IdentExpr{Value: name}
	}
	for _, target := range s.Lhs {
		if field, ok := target.(*ast.AttrGetExpr); ok {
			compute.Exprs = append(compute.Exprs, field.Object, field.Key)
			field.Object, field.Key = temporary(), temporary()
		}
	}
	compute.Exprs = append(compute.Exprs, s.Rhs...)
	var block []ast.Stmt
	for _, target := range s.Lhs {
		block = append(block, &ast.AssignStmt{StmtBase: s.StmtBase, Lhs: []ast.Expr{target}, Rhs: []ast.Expr{temporary()}})
	}
	block = append(block, compute)
	slices.Reverse(block) // Lua assigns from right to left
	return &ast.DoBlockStmt{StmtBase: s.StmtBase, Stmts: block}
}

// locally rewrites a declaration. Only "local function f" may see its own name, but gopher-lua
// treats "local f = function" alike. Its parser gives only the former a last line.
func (r *rewriter) locally(s *ast.LocalAssignStmt) {
	if s.LastLine() > 0 {
		r.declare(s.Names...)
		r.exprs(s.Exprs)
		return
	}
	r.exprs(s.Exprs)
	r.declare(s.Names...)
	for i, e := range s.Exprs {
		if _, ok := e.(*ast.FunctionExpr); ok {
			s.Exprs[i] = singleCall("(values)", e, e)
		}
	}
}

// iterator returns the expressions of a generic for as one call. Otherwise gopher-lua would not
// set the missing ones of its three values to nil.
func iterator(s *ast.GenericForStmt) []ast.Expr {
	if len(s.Exprs) == 1 && hasManyValues(s.Exprs[0]) {
		return s.Exprs
	}
	return []ast.Expr{callOf("(values)", s, s.Exprs...)}
}

// loop rewrites the body of a loop, and starts it with a declaration. That is because gopher-lua
// misplaces a jump back to another jump. Also, a break closes the upvalues of inner blocks only if the
// loop's own block has one, so a loop that makes functions gets such an upvalue.
func (r *rewriter) loop(body []ast.Stmt, names ...string) []ast.Stmt {
	before, unset := r.functions, &ast.IdentExpr{Value: "(unset)"}
	r.block(body, names...)
	start := []ast.Stmt{&ast.LocalAssignStmt{Names: []string{unset.Value}}}
	if r.functions > before {
		closure := &ast.FunctionExpr{ParList: new(ast.ParList), Stmts: []ast.Stmt{&ast.ReturnStmt{Exprs: []ast.Expr{unset}}}}
		start = append(start, &ast.IfStmt{Condition: unset, Then: []ast.Stmt{&ast.ReturnStmt{Exprs: []ast.Expr{closure}}}})
	}
	return append(start, body...)
}

// loopCondition keeps the condition of a while from starting with a jump, as it may for a constant.
func loopCondition(condition ast.Expr) ast.Expr {
	switch condition.(type) {
	case *ast.TrueExpr:
		return condition
	case ast.ConstExpr, *ast.LogicalOpExpr, *ast.UnaryNotOpExpr:
		return singleCall("(values)", condition, condition)
	}
	return condition
}

// losesItems reports whether gopher-lua may misplace the items of a constructor. It stores them in
// batches, and gets only a plain list of up to 511 batches right.
func losesItems(fields []*ast.Field) bool {
	keyed := func(f *ast.Field) bool { return f.Key != nil }
	return len(fields) > 511*lua.FieldsPerFlush ||
		len(fields) > lua.FieldsPerFlush && (slices.ContainsFunc(fields, keyed) || hasManyValues(fields[len(fields)-1].Value))
}

// table rewrites a constructor, and gives its items explicit keys if they need them.
func (r *rewriter) table(e *ast.TableExpr) ast.Expr {
	needsKeys, items := losesItems(e.Fields), 0
	for i, f := range e.Fields {
		f.Key, f.Value = guardKey(r.expr(f.Key)), r.expr(f.Value)
		if f.Key == nil && needsKeys {
			items++
			r.countConstant(e)
			f.Key = &ast.NumberExpr{Value: strconv.Itoa(items)}
			if i == len(e.Fields)-1 && hasManyValues(f.Value) {
				e.Fields = e.Fields[:i]
				extend := callOf("(extend)", e, e, f.Key, f.Value)
				extend.AdjustRet = true
				return extend
			}
		}
		if f.Key != nil {
			keepOneValue(f.Value)
		}
	}
	return e
}

func hasManyValues(expr ast.Expr) bool {
	switch e := expr.(type) {
	case *ast.FuncCallExpr:
		return !e.AdjustRet
	case *ast.Comma3Expr:
		return !e.AdjustRet
	}
	return false
}
