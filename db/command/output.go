package command

import (
	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/sds"
)

// A replied is what a command returns. It holds nothing, but only the methods of [output]
// make one, so the compiler finds a path that does not reply.
type replied struct{}

// An output is where a command writes its reply. For a server that is the connection's
// buffer, and for [Session.Do] it is a [builder].
type output struct {
	to     resp.Sink
	digits [48]byte // for the text of a number or an ID

	// These are for the Borrow methods of package object. A function that is made for each
	// call would need an allocation.
	element func(sds.Value) bool
	field   [wholeField + 1]func(name, value sds.Value) bool
	member  [pairedScore + 1]func(name sds.Value, score float64) bool
}

// A fieldPart is what a reply has of each field of a hash.
type fieldPart uint8

const (
	fieldName fieldPart = iota
	fieldValue
	wholeField
)

// A scoring is how a reply has the score of each member.
type scoring uint8

const (
	noScore     scoring = iota
	flatScore           // after the member
	nestedScore         // in an array with the member
	pairedScore         // flat in RESP2, and nested in RESP3
)

func (o *output) init(to resp.Sink) {
	o.to = to
	o.element = func(v sds.Value) bool { o.value(v); return true }
	o.field[fieldName] = func(name, _ sds.Value) bool { o.value(name); return true }
	o.field[fieldValue] = func(_, value sds.Value) bool { o.value(value); return true }
	o.field[wholeField] = func(name, value sds.Value) bool { o.value(name); o.value(value); return true }
	for i := range o.member {
		o.member[i] = func(name sds.Value, score float64) bool { o.scored(scoring(i), name, score); return true }
	}
}

func (o *output) null() replied { o.to.Null(); return replied{} }

func (o *output) nullArray() replied { o.to.NullArray(); return replied{} }

func (o *output) status(text string) replied { o.to.Status(text); return replied{} }

func (o *output) ok() replied { return o.status("OK") }

func (o *output) int64(n int64) replied { o.to.Int(n); return replied{} }

func (o *output) int(n int) replied { return o.int64(int64(n)) }

func (o *output) intIf(n int64, known bool) replied {
	if !known {
		return o.null()
	}
	return o.int64(n)
}

func (o *output) bool(b bool) replied {
	if b {
		return o.int(1)
	}
	return o.int(0)
}

// bulk writes a bulk string, which is RESP's string of any bytes.
func (o *output) bulk(text string) replied { o.to.Bulk(resp.Plain, text); return replied{} }

func (o *output) bulkIf(text string, found bool) replied {
	if !found {
		return o.null()
	}
	return o.bulk(text)
}

func (o *output) bytes(f resp.Form, p []byte) replied { o.to.Bulk(f, view.String(p)); return replied{} }

func (o *output) verbatim(text string) replied { o.to.Bulk(resp.Verbatim, text); return replied{} }

// value writes a bulk string, even for an integer.
func (o *output) value(v sds.Value) replied {
	return o.bytes(resp.Plain, (*robj.Digits)(o.digits[:]).Of(v))
}

func (o *output) valueIf(v sds.Value, found bool) replied {
	if !found {
		return o.null()
	}
	return o.value(v)
}

func (o *output) double(f float64) replied {
	return o.bytes(resp.Double, num.AppendFloat(o.digits[:0], f))
}

func (o *output) doubleIf(f float64, found bool) replied {
	if !found {
		return o.null()
	}
	return o.double(f)
}

func (o *output) scored(s scoring, name sds.Value, score float64) replied {
	switch s {
	case noScore:
		return o.value(name)
	case nestedScore:
		o.array(2)
	case pairedScore:
		o.arrayAs(resp.Pair, 2)
	}
	o.value(name)
	return o.double(score)
}

// members starts an array of n members of a sorted set.
func (o *output) members(n int, s scoring) replied {
	switch s {
	case flatScore:
		return o.array(2 * n)
	case pairedScore:
		return o.arrayAs(resp.Pairs, 2*n)
	}
	return o.array(n)
}

// array starts an array. Its n items must follow.
func (o *output) array(n int) replied { return o.arrayAs(resp.Plain, n) }

func (o *output) arrayAs(f resp.Form, n int) replied { o.to.Array(f, n); return replied{} }

// mapOf starts a map. Each of its n values must follow its name.
func (o *output) mapOf(n int) replied { return o.arrayAs(resp.Map, 2*n) }

// named writes the name of the next value in a map.
func (o *output) named(name string) *output { o.bulk(name); return o }

// open starts an array whose length is not known yet.
func (o *output) open() resp.Mark { return o.to.Open() }

func (o *output) close(m resp.Mark, f resp.Form, n int) replied {
	o.to.Close(m, f, n)
	return replied{}
}

// each writes an array with an item for each element.
func each[T any](o *output, elements []T, item func(T) replied) replied {
	done := o.array(len(elements))
	for _, x := range elements {
		item(x)
	}
	return done
}

// whole writes a reply that was built in memory.
func (o *output) whole(r Reply) replied { r.writeTo(o.to); return replied{} }
