package script

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
	"github.com/yuin/gopher-lua/parse"
)

// scriptName is the name by which errors refer to a script.
const scriptName = "user_script"

// A chunk is compiled code. Its upvalues are the functions in operators.go that it calls.
type chunk struct {
	proto *lua.FunctionProto
	sites []site
}

// A site is an operation that can fail. The interpreter reports only the line of an error, so
// each site is given a line number of its own, from firstSite on.
type site struct {
	line     int
	operands []string // such as "local 'x'", or "" for one that has no name
}

const firstSite = 1 << 30

// siteAt returns the site of a line that the interpreter has reported.
func (c *chunk) siteAt(line int) site {
	if line < firstSite || line-firstSite >= len(c.sites) {
		return site{line: line}
	}
	return c.sites[line-firstSite]
}

// compile gives the chunk sites only if it is a whole script, and not the argument of loadstring.
func compile(source, name string, withSites bool) (*chunk, error) {
	if len(source) > maxSource {
		return nil, errors.New("chunk is longer than 1 MiB")
	}
	statements, err := parse.Parse(strings.NewReader(source), name)
	var bad *parse.Error
	if errors.As(err, &bad) {
		if bad.Pos.Line == parse.EOF {
			bad.Pos.Line, bad.Token = 1+strings.Count(source, "\n"), "<eof>"
		}
		return nil, fmt.Errorf("%s:%d: %s near '%.80s'", name, bad.Pos.Line, bad.Message, bad.Token)
	}
	if err != nil {
		return nil, err
	}
	r := rewriter{chunk: new(chunk), name: name, withSites: withSites, locals: map[string][]int{}}
	main := &ast.FunctionExpr{ParList: &ast.ParList{HasVargs: true}, Stmts: statements}
	r.expr(main)
	if r.err != nil {
		return nil, r.err
	}
	outer, err := lua.Compile([]ast.Stmt{&ast.LocalAssignStmt{Names: operatorNames}, &ast.ReturnStmt{Exprs: []ast.Expr{main}}}, name)
	var refusal *lua.CompileError
	if errors.As(err, &refusal) {
		return nil, fmt.Errorf("%s:%d: %s", name, r.siteAt(refusal.Line).line, refusal.Message)
	}
	if err != nil {
		return nil, err
	}
	r.proto = outer.FunctionPrototypes[0]
	r.proto.IsVarArg &^= lua.VarArgNeedsArg // or each run would make a table named arg
	return r.chunk, nil
}

// A rewriter changes a syntax tree so that gopher-lua runs it as Lua in C would.
type rewriter struct {
	*chunk
	name      string
	withSites bool
	err       error
	depth     int // of the tree
	functions int // the number seen so far
	constants int // likewise, with the names of globals and methods

	level    int              // the number of functions around the current node
	locals   map[string][]int // for each name, the levels at which it is declared
	declared []string         // those names, in order
}

func (r *rewriter) refuse(at ast.PositionHolder, why string) {
	if r.err == nil {
		r.err = fmt.Errorf("%s:%d: %s", r.name, r.siteAt(at.Line()).line, why)
	}
}

// descend reports whether the tree may go one level deeper. If so, the caller must call ascend.
func (r *rewriter) descend(at ast.PositionHolder) bool {
	if r.depth == maxSyntaxDepth {
		r.refuse(at, "chunk has too many syntax levels")
		return false
	}
	r.depth++
	return true
}

func (r *rewriter) ascend() { r.depth-- }

func (r *rewriter) countConstant(at ast.PositionHolder) {
	r.constants++
	if r.constants > maxConstants {
		r.refuse(at, "chunk has more than "+strconv.Itoa(maxConstants)+" constants")
	}
}

func (r *rewriter) declare(names ...string) {
	for _, name := range names {
		r.locals[name] = append(r.locals[name], r.level)
	}
	r.declared = append(r.declared, names...)
}

// forget ends the scope of all but the first n names.
func (r *rewriter) forget(n int) {
	for _, name := range r.declared[n:] {
		r.locals[name] = r.locals[name][:len(r.locals[name])-1]
	}
	r.declared = r.declared[:n]
}

// block rewrites statements in a scope that starts with some names.
func (r *rewriter) block(statements []ast.Stmt, names ...string) {
	defer r.forget(len(r.declared))
	r.declare(names...)
	for i, s := range statements {
		r.statement(s)
		if assignment, ok := s.(*ast.AssignStmt); ok && !isSimple(assignment) {
			statements[i] = oneByOne(assignment)
		}
	}
}

func (r *rewriter) statement(statement ast.Stmt) {
	if !r.descend(statement) {
		return
	}
	defer r.ascend()
	switch s := statement.(type) {
	case *ast.AssignStmt:
		r.assignment(s)
	case *ast.LocalAssignStmt:
		r.locally(s)
	case *ast.FuncCallStmt:
		s.Expr = r.expr(s.Expr)
	case *ast.DoBlockStmt:
		r.block(s.Stmts)
	case *ast.WhileStmt:
		s.Condition = loopCondition(r.expr(s.Condition))
		s.Stmts = r.loop(s.Stmts)
	case *ast.RepeatStmt:
		s.Stmts = r.loop(s.Stmts)
		s.Condition = r.expr(s.Condition)
	case *ast.IfStmt:
		s.Condition = r.expr(s.Condition)
		r.block(s.Then)
		r.block(s.Else)
	case *ast.NumberForStmt:
		s.Init, s.Limit, s.Step = r.bound(s.Init), r.bound(s.Limit), r.bound(s.Step)
		s.Stmts = r.loop(s.Stmts, s.Name)
	case *ast.GenericForStmt:
		r.exprs(s.Exprs)
		s.Exprs, s.Stmts = iterator(s), r.loop(s.Stmts, s.Names...)
	case *ast.FuncDefStmt:
		r.expr(s.Name.Func)
		r.expr(s.Name.Receiver)
		if s.Name.Receiver != nil {
			r.countConstant(s)
			defer r.forget(len(r.declared))
			r.level++
			r.declare("self")
			r.level--
		}
		r.expr(s.Func)
	case *ast.ReturnStmt:
		r.exprs(s.Exprs)
	case *ast.GotoStmt, *ast.LabelStmt:
		r.refuse(s, "Lua 5.1 has no goto")
	}
}

func (r *rewriter) assignment(s *ast.AssignStmt) {
	r.exprs(s.Lhs)
	r.exprs(s.Rhs)
	for _, target := range s.Lhs {
		if field, ok := target.(*ast.AttrGetExpr); ok {
			field.Key = guardKey(field.Key)
		}
	}
}

// bound rewrites a number of a for loop, which may be given as a string.
func (r *rewriter) bound(e ast.Expr) ast.Expr {
	switch e.(type) {
	case nil, *ast.NumberExpr, *ast.UnaryLenOpExpr:
		return r.expr(e)
	}
	return singleCall("(bound)", e, r.expr(e))
}

// guardKey guards a key that is assigned to.
func guardKey(e ast.Expr) ast.Expr {
	switch e.(type) {
	case nil, *ast.StringExpr:
		return e
	}
	return singleCall("(key)", e, e)
}

func (r *rewriter) exprs(list []ast.Expr) {
	for i, e := range list {
		list[i] = r.expr(e)
	}
}

func (r *rewriter) expr(expr ast.Expr) ast.Expr {
	if expr == nil || !r.descend(expr) {
		return expr
	}
	defer r.ascend()
	switch e := expr.(type) {
	case *ast.IdentExpr:
		if len(r.locals[e.Value]) == 0 {
			r.countConstant(e)
		}
	case *ast.StringExpr:
		r.countConstant(e)
	case *ast.NumberExpr:
		r.countConstant(e)
		n, ok := parseNumber(e.Value) // gopher-lua would read 010 as octal
		if !ok {
			r.refuse(e, "malformed number near '"+e.Value+"'")
		}
		e.Value = strconv.FormatFloat(n, 'e', -1, 64)
	case *ast.Comma3Expr:
		if e.AdjustRet {
			return singleCall("(values)", e, e) // a = (...) would overwrite the variables after a
		}
	case *ast.AttrGetExpr:
		r.mark(e, r.describe(e.Object))
		e.Object, e.Key = r.expr(e.Object), r.expr(e.Key)
	case *ast.TableExpr:
		return r.table(e)
	case *ast.FuncCallExpr:
		if e.Func != nil {
			r.mark(e, "", r.describe(e.Func))
		} else {
			r.countConstant(e)
			r.mark(e, r.describe(e.Receiver), "method '"+e.Method+"'")
		}
		e.Func, e.Receiver = r.expr(e.Func), r.expr(e.Receiver)
		r.exprs(e.Args)
	case *ast.LogicalOpExpr:
		e.Lhs, e.Rhs = r.expr(e.Lhs), r.expr(e.Rhs)
	case *ast.RelationalOpExpr:
		e.Lhs, e.Rhs = r.expr(e.Lhs), r.expr(e.Rhs)
	case *ast.StringConcatOpExpr:
		return r.operator("(..)", e, pieces(e)...)
	case *ast.ArithmeticOpExpr:
		if e.Operator == "%" || e.Operator == "^" {
			return r.operator("("+e.Operator+")", e, e.Lhs, e.Rhs)
		}
		r.mark(e, r.describe(e.Lhs), r.describe(e.Rhs))
		e.Lhs, e.Rhs = r.expr(e.Lhs), r.expr(e.Rhs)
	case *ast.UnaryMinusOpExpr:
		r.mark(e, r.describe(e.Expr))
		e.Expr = r.expr(e.Expr)
	case *ast.UnaryLenOpExpr:
		r.mark(e, r.describe(e.Expr))
		e.Expr = r.expr(e.Expr)
	case *ast.UnaryNotOpExpr:
		e.Expr = r.expr(e.Expr)
	case *ast.FunctionExpr:
		r.functions++
		r.level++
		r.block(e.Stmts, e.ParList.Names...)
		r.level--
	}
	return expr
}

// pieces returns the operands of a run of "..", but no more than fit in a function's registers.
func pieces(e ast.Expr) (all []ast.Expr) {
	for len(all) < 100 {
		join, ok := e.(*ast.StringConcatOpExpr)
		if !ok {
			break
		}
		all, e = append(all, join.Lhs), join.Rhs
	}
	return append(all, e)
}

// operator returns a call that replaces an operator.
func (r *rewriter) operator(name string, old ast.Expr, operands ...ast.Expr) ast.Expr {
	described := make([]string, len(operands))
	for i, operand := range operands {
		described[i] = r.describe(operand)
	}
	r.mark(old, described...)
	r.exprs(operands)
	return singleCall(name, old, operands...)
}

// singleCall returns a call of a function in operators.go. Each argument is one value, as is the result.
func singleCall(name string, at ast.PositionHolder, args ...ast.Expr) ast.Expr {
	keepOneValue(args[len(args)-1])
	call := callOf(name, at, args...)
	call.AdjustRet = true
	return call
}

func callOf(name string, at ast.PositionHolder, args ...ast.Expr) *ast.FuncCallExpr {
	call := &ast.FuncCallExpr{Func: &ast.IdentExpr{Value: name}, Args: args}
	call.SetLine(at.Line())
	return call
}

// keepOneValue does what parentheses around an expression do.
func keepOneValue(expr ast.Expr) {
	switch e := expr.(type) {
	case *ast.FuncCallExpr:
		e.AdjustRet = true
	case *ast.Comma3Expr:
		e.AdjustRet = true
	}
}

// mark makes a site of an expression.
func (r *rewriter) mark(e ast.Expr, operands ...string) {
	if r.withSites {
		r.sites = append(r.sites, site{e.Line(), operands})
		e.SetLine(firstSite + len(r.sites) - 1)
	}
}

// describe returns the name that Lua's errors give to an operand, or "".
func (r *rewriter) describe(operand ast.Expr) string {
	switch e := operand.(type) {
	case *ast.IdentExpr:
		switch levels := r.locals[e.Value]; {
		case len(levels) == 0:
			return "global '" + e.Value + "'"
		case levels[len(levels)-1] < r.level:
			return "upvalue '" + e.Value + "'"
		}
		return "local '" + e.Value + "'"
	case *ast.AttrGetExpr:
		if key, ok := e.Key.(*ast.StringExpr); ok {
			return "field '" + key.Value + "'"
		}
		return "field '?'"
	}
	return ""
}
