package script

import (
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/redisds/redisds/db/internal/recycle"
	"github.com/redisds/redisds/db/internal/resp"
)

// A replyReader is the [resp.Sink] that makes a Lua value of a command's reply.
type replyReader struct {
	resp3     bool // the script has called redis.setresp(3)
	failed    bool
	unlimited bool
	values    []lua.LValue // the items of the open arrays, and at last the reply
	open      []openArray
	size      int // the memory of the reply so far
}

type openArray struct {
	form  resp.Form
	start int // in values
	want  int // its length, or -1 if that is not known yet
}

// take returns the reply, and empties the reader.
func (r *replyReader) take() lua.LValue {
	v := r.values[0]
	r.Rewind(resp.Mark{})
	return v
}

func (r *replyReader) count(bytes int) {
	if bytes > resp.MaxReply-r.size && !r.unlimited {
		panic(resp.TooLarge{})
	}
	r.size += bytes
}

// add appends an item to the innermost open array, and closes that array if it is then full.
func (r *replyReader) add(v lua.LValue) {
	const bytesPerValue = 48
	r.count(bytesPerValue)
	r.values = append(r.values, v)
	r.closeIfFull()
}

func (r *replyReader) closeIfFull() {
	if last := len(r.open) - 1; last >= 0 && len(r.values)-r.open[last].start == r.open[last].want {
		r.Close(resp.Mark{}, r.open[last].form, 0)
	}
}

func (r *replyReader) Null() {
	if r.resp3 {
		r.add(lua.LNil)
	} else {
		r.add(lua.LFalse)
	}
}

func (r *replyReader) NullArray() { r.Null() }

func (r *replyReader) Status(text string) { r.add(tableWith("ok", lua.LString(text))) }

func (r *replyReader) Error(err error) {
	r.failed = true
	r.add(tableWith("err", lua.LString(err.Error())))
}

func (r *replyReader) Int(n int64) { r.add(lua.LNumber(n)) }

func (r *replyReader) Bulk(f resp.Form, text string) {
	r.count(len(text))
	switch {
	case r.resp3 && f == resp.Double:
		n, _ := parseNumber(text)
		r.add(tableWith("double", lua.LNumber(n)))
	case r.resp3 && f == resp.Verbatim:
		t := tableWith("string", lua.LString(strings.Clone(text)))
		t.RawSetString("format", lua.LString("txt"))
		r.add(tableWith("verbatim_string", t))
	default:
		r.add(lua.LString(strings.Clone(text)))
	}
}

func (r *replyReader) Shared(text string, _ *recycle.Block) { r.Bulk(resp.Plain, text) }

func (r *replyReader) Array(f resp.Form, n int) {
	switch {
	case f == resp.Pair && !r.resp3, f == resp.Entry && r.resp3:
		return
	case f == resp.Pairs && r.resp3:
		n /= 2
	case f == resp.Entries && r.resp3:
		n *= 2
	}
	r.open = append(r.open, openArray{f, len(r.values), n})
	r.closeIfFull()
}

func (r *replyReader) Open() resp.Mark {
	r.Array(resp.Plain, -1)
	return resp.Mark{}
}

func (r *replyReader) Close(_ resp.Mark, f resp.Form, _ int) {
	last := len(r.open) - 1
	start := r.open[last].start
	t := r.tableOf(f, r.values[start:])
	clear(r.values[start:])
	r.values, r.open = r.values[:start], r.open[:last]
	r.add(t)
}

func (r *replyReader) tableOf(f resp.Form, items []lua.LValue) *lua.LTable {
	switch {
	case r.resp3 && f == resp.Set:
		members := newTable(0, len(items))
		for _, v := range items {
			members.RawSet(v, lua.LTrue)
		}
		return tableWith("set", members)
	case r.resp3 && (f == resp.Map || f == resp.Entries):
		fields := newTable(0, len(items)/2)
		for i := 0; i < len(items); i += 2 {
			fields.RawSet(items[i], items[i+1])
		}
		return tableWith("map", fields)
	}
	return listOf(items)
}

// Begin needs no mark, since a script cannot call EXEC.
func (r *replyReader) Begin() resp.Mark { return resp.Mark{} }

func (r *replyReader) Unlimit() { r.unlimited = true }

func (r *replyReader) Rewind(resp.Mark) {
	clear(r.values)
	*r = replyReader{resp3: r.resp3, values: r.values[:0], open: r.open[:0]}
}
