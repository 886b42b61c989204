package script

import (
	"fmt"
	"sort"

	lua "github.com/yuin/gopher-lua"
)

func tableFunctions() map[string]builtin {
	return map[string]builtin{
		"concat": tableConcat, "insert": tableInsert, "remove": tableRemove, "sort": tableSort, "maxn": tableMax,
		"foreach": tableForEach, "foreachi": tableForEachItem,
		"getn": func(c call) int { return c.intResult(c.table(1).Len()) },
	}
}

func tableConcat(c call) int {
	separator, t := c.stringOr(2, ""), c.table(1)
	var joined []byte
	for i, last := c.intOr(3, 1), c.intOr(4, t.Len()); i <= last; i++ {
		text, ok := toString(item(t, i))
		if !ok {
			c.fail(fmt.Sprintf("invalid value (%s) at index %d in table for 'concat'", item(t, i).Type(), i))
		}
		c.work(1)
		joined = c.add(joined, text)
		if i < last {
			joined = c.add(joined, separator)
		}
	}
	return c.bytesResult(joined)
}

func tableInsert(c call) int {
	t := c.writableTable(1)
	end := t.Len() + 1
	switch c.GetTop() {
	case 2:
		t.RawSetInt(end, c.Get(2))
	case 3:
		at := c.int(2)
		c.needKey(lua.LNumber(max(at, end)))
		t.Insert(at, c.Get(3))
	default:
		c.fail("wrong number of arguments to 'insert'")
	}
	return 0
}

func tableRemove(c call) int {
	t := c.writableTable(1)
	length := t.Len()
	at := c.intOr(2, length)
	if at < 1 || at > length {
		return 0
	}
	c.work((length - at) / 64)
	return c.result(t.Remove(at))
}

func tableSort(c call) int {
	t := c.writableTable(1)
	items := make([]lua.LValue, t.Len())
	for i := range items {
		items[i] = item(t, i+1)
	}
	less := func(i, j int) bool { return c.less(items[i], items[j]) }
	if c.has(2) {
		f := c.function(2)
		less = func(i, j int) bool { return lua.LVAsBool(c.invoke(f, items[i], items[j])) }
	}
	sort.SliceStable(items, less)
	for i, v := range items {
		t.RawSetInt(i+1, v)
	}
	return 0
}

func (c call) less(a, b lua.LValue) bool {
	c.work(1)
	if a.Type() != b.Type() {
		c.throw(lua.LString("attempt to compare " + a.Type().String() + " with " + b.Type().String()))
	}
	return c.LessThan(a, b)
}

func tableMax(c call) int {
	var most lua.LNumber
	for key := range pairs(c.table(1)) {
		c.work(1)
		if n, ok := key.(lua.LNumber); ok {
			most = max(most, n)
		}
	}
	return c.result(most)
}

func tableForEach(c call) int {
	t, f := c.table(1), c.function(2)
	for key, value := range pairs(t) {
		if result := c.invoke(f, key, value); result != lua.LNil {
			return c.result(result)
		}
	}
	return 0
}

func tableForEachItem(c call) int {
	t, f := c.table(1), c.function(2)
	for i := range t.Len() {
		if result := c.invoke(f, lua.LNumber(i+1), item(t, i+1)); result != lua.LNil {
			return c.result(result)
		}
	}
	return 0
}
