package command

import (
	"math"
	"slices"
	"strings"

	"github.com/redisds/redisds/db/internal/recycle"
	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/internal/mem/footprint"
)

// A builder is the [resp.Sink] that makes a [Reply]. Each string gets an allocation of its
// own, so an item that the caller keeps does not keep the others alive.
type builder struct {
	done  Reply
	open  []openArray // the arrays that lack items, outermost first
	size  int         // the memory of the reply so far
	limit int
}

type openArray struct {
	Reply
	want int // its length, or -1 if that is not known yet
}

// take returns the reply, and empties the builder.
func (b *builder) take() Reply {
	r := b.done
	b.done, b.size = Reply{}, 0
	return r
}

func (b *builder) count(bytes int) {
	if bytes > b.limit-b.size {
		panic(resp.TooLarge{})
	}
	b.size += bytes
}

// add appends an item to the innermost open array, and closes the arrays that are then full.
func (b *builder) add(r Reply) {
	for len(b.open) > 0 {
		a := &b.open[len(b.open)-1]
		b.count(footprint.Of(&r))
		a.items = append(a.items, r)
		if len(a.items) != a.want {
			return
		}
		r = b.pop()
	}
	b.done = r
}

func (b *builder) pop() Reply {
	last := len(b.open) - 1
	r := b.open[last].Reply
	b.open[last], b.open = openArray{}, b.open[:last]
	return r
}

func (b *builder) Null() { b.add(Reply{}) }

func (b *builder) NullArray() { b.add(Reply{kind: kindNilArray}) }

// Status does not copy the text, since no status is made of lent bytes.
func (b *builder) Status(text string) { b.add(status(text)) }

func (b *builder) Error(err error) { b.add(Reply{kind: kindError, err: err.(*replyError)}) }

func (b *builder) Int(n int64) { b.add(integer(n)) }

func (b *builder) Bulk(f resp.Form, text string) {
	b.count(len(text))
	b.add(bulk(strings.Clone(text)).as(f))
}

func (b *builder) Shared(text string, block *recycle.Block) {
	b.count(len(text))
	block.Keep()
	b.add(bulk(text))
}

func (b *builder) Array(f resp.Form, n int) {
	switch {
	case f == resp.Pair:
	case n == 0:
		b.add(array().as(f))
	default:
		items := make([]Reply, 0, min(n, resp.MaxReply/footprint.Of(&b.done)))
		b.open = append(b.open, openArray{array(items...).as(f), n})
	}
}

func (b *builder) Open() resp.Mark {
	b.open = append(b.open, openArray{array(), -1})
	return resp.Mark{}
}

func (b *builder) Close(_ resp.Mark, f resp.Form, _ int) { b.add(b.pop().as(f)) }

// Begin returns the number of open arrays, and the length of the innermost one.
func (b *builder) Begin() resp.Mark {
	b.limit = max(resp.MaxReply, b.size+resp.ChunkSize)
	m := resp.Mark{Part: len(b.open), Size: b.size}
	if m.Part > 0 {
		m.Offset = len(b.open[m.Part-1].items)
	}
	return m
}

func (b *builder) Unlimit() { b.limit = math.MaxInt }

func (b *builder) Rewind(m resp.Mark) {
	clear(b.open[m.Part:])
	b.open, b.done, b.size = b.open[:m.Part], Reply{}, m.Size
	if m.Part > 0 {
		a := &b.open[m.Part-1]
		a.items = slices.Delete(a.items, m.Offset, len(a.items))
	}
}
