package script

import (
	"errors"
	"fmt"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/internal/algo/num"
)

var oneLine = strings.NewReplacer("\r", " ", "\n", " ")

// writeResult writes what a script has returned as the reply of EVAL.
func (s *state) writeResult(v lua.LValue, to resp.Sink) error {
	if t, ok := v.(*lua.LTable); ok {
		if text, ok := errorIn(t); ok {
			return errors.New(text)
		}
	}
	s.write(v, to, 0)
	if s.ended != nil {
		return fmt.Errorf("ERR %w", s.ended)
	}
	return nil
}

// errorIn returns the text of a table that stands for an error.
func errorIn(t *lua.LTable) (string, bool) {
	text, ok := t.RawGetString("err").(lua.LString)
	return strings.TrimRight(cString(string(text)), "\r\n"), ok
}

func (s *state) write(v lua.LValue, to resp.Sink, depth int) {
	if depth > maxNesting {
		s.ended = errors.New("reached lua stack limit")
	}
	if !s.spend(1) {
		return
	}
	switch v := v.(type) {
	case lua.LString:
		to.Bulk(resp.Plain, string(v))
	case lua.LNumber:
		to.Int(truncate(float64(v)))
	case lua.LBool:
		s.writeBool(bool(v), to)
	case *lua.LTable:
		s.writeTable(s.contents(v), to, depth)
	default:
		to.Null()
	}
}

func (s *state) writeBool(b bool, to resp.Sink) {
	switch {
	case s.reply.resp3 && s.host.RESP3():
		to.Bulk(resp.Boolean, lua.LBool(b).String()[:1])
	case b:
		to.Int(1)
	case s.reply.resp3:
		to.Int(0)
	default:
		to.Null()
	}
}

func (s *state) writeTable(t *lua.LTable, to resp.Sink, depth int) {
	if s.writeString(t, to) {
		return
	}
	var items []lua.LValue
	form := resp.Plain
	if fields, ok := t.RawGetString("map").(*lua.LTable); ok {
		form = resp.Map
		for name, value := range pairs(fields) {
			items = append(items, name, value)
		}
	} else if members, ok := t.RawGetString("set").(*lua.LTable); ok {
		form = resp.Set
		for member := range pairs(members) {
			items = append(items, member)
		}
	} else {
		for i := 1; item(t, i) != lua.LNil; i++ {
			items = append(items, item(t, i))
		}
	}
	s.spend(len(items))
	to.Array(form, len(items))
	for _, v := range items {
		s.write(v, to, depth+1)
	}
}

// writeString writes a table that stands for a special string, and reports whether it is one.
func (s *state) writeString(t *lua.LTable, to resp.Sink) bool {
	if text, ok := errorIn(t); ok {
		to.Error(s.host.NewError(strings.Clone(text)))
		return true
	}
	if text, ok := t.RawGetString("ok").(lua.LString); ok {
		to.Status(strings.Clone(oneLine.Replace(cString(string(text)))))
		return true
	}
	if n, ok := t.RawGetString("double").(lua.LNumber); ok {
		to.Bulk(resp.Double, string(num.AppendFloat(nil, float64(n))))
		return true
	}
	if digits, ok := t.RawGetString("big_number").(lua.LString); ok {
		form := resp.Plain
		if s.host.RESP3() {
			form = resp.BigNumber
		}
		to.Bulk(form, oneLine.Replace(string(digits)))
		return true
	}
	verbatim, ok := t.RawGetString("verbatim_string").(*lua.LTable)
	if !ok {
		return false
	}
	format, hasFormat := verbatim.RawGetString("format").(lua.LString)
	text, hasText := verbatim.RawGetString("string").(lua.LString)
	switch {
	case !hasFormat || !hasText:
		return false
	case s.host.RESP3():
		to.Bulk(resp.Formatted, (cString(string(format)) + "   ")[:3]+":"+string(text))
	default:
		to.Bulk(resp.Plain, string(text))
	}
	return true
}
