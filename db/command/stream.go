package command

import (
	"math"
	"strings"

	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/stream"
)

func (c *call) stream(key string) *object.Stream { return must(c.tx.Stream(key)) }

// existingStream fails with the given text if there is no such key.
func (c *call) existingStream(key, errText string) *object.Stream {
	s := existing[*object.Stream](c, key)
	if s == nil {
		failMissing(errText)
	}
	return s
}

func (o *output) entry(e stream.Entry) replied {
	o.array(2)
	return o.idAndFields(e)
}

func (o *output) idAndFields(e stream.Entry) replied {
	o.id(e.ID)
	n := e.Len()
	if n == 0 {
		return o.nullArray()
	}
	done := o.array(2 * n)
	e.Fields(o.field[wholeField])
	return done
}

// entries writes an array of the first count entries from start to end, or from end down to
// start. If count is not positive, there is no limit.
func (o *output) entries(s *stream.Stream, start, end stream.ID, backward bool, count int) replied {
	entries, n := o.open(), 0
	write := func(e stream.Entry) bool {
		o.entry(e)
		n++
		return n != count
	}
	if backward {
		s.RangeBackward(start, end)(write)
	} else {
		s.Range(start, end)(write)
	}
	return o.close(entries, resp.Plain, n)
}

// A trim holds the options that XADD and XTRIM share.
type trim struct {
	strategy    string // MAXLEN, MINID or none
	maxLen      int
	minID       stream.ID
	approximate bool
	limit       int
	hasLimit    bool
	references
}

// accept reads the next option if it is one of them.
func (t *trim) accept(c *call) bool {
	switch {
	case t.references.accept(c):
	case len(c.words) < 2:
		return false
	case c.accept("MAXLEN"):
		t.maxLen = toInt(parseInt(t.threshold(c, "MAXLEN"), errNotInteger))
		failIf(t.maxLen < 0, "ERR The MAXLEN argument must be >= 0.")
	case c.accept("MINID"):
		t.minID = parseID(t.threshold(c, "MINID"))
	case c.accept("LIMIT"):
		t.limit, t.hasLimit = c.int(), true
		failIf(t.limit < 0, "ERR The LIMIT argument must be >= 0.")
	default:
		return false
	}
	return true
}

func (t *trim) threshold(c *call, strategy string) string {
	failIf(t.strategy != "", errSyntax+", MAXLEN and MINID options at the same time are not compatible")
	t.strategy = strategy
	if len(c.words) >= 2 && !c.accept("=") {
		t.approximate = c.accept("~")
	}
	return c.next()
}

// options checks that the options which were read fit together, and returns them.
func (t *trim) options(required bool) stream.TrimOptions {
	failIf(t.limit > 0 && t.strategy == "", errSyntax+", LIMIT cannot be used without specifying a trimming strategy")
	failIf(required && t.strategy == "", errSyntax+", XTRIM must be called with a trimming strategy")
	failIf(t.hasLimit && !t.approximate, errSyntax+", LIMIT cannot be used without the special ~ option")
	if t.hasLimit && t.limit == 0 {
		return stream.TrimOptions{Approximate: true, Limit: math.MaxInt, References: t.choice}
	}
	return stream.TrimOptions{Approximate: t.approximate, Limit: t.limit, References: t.choice}
}

func (t *trim) run(s *object.Stream, o stream.TrimOptions) (removed int) {
	switch t.strategy {
	case "MAXLEN":
		return s.TrimLen(t.maxLen, o)
	case "MINID":
		return s.TrimBefore(t.minID, o)
	}
	return 0
}

func xtrim(c *call) replied {
	key := c.next()
	var t trim
	for c.more() {
		failIf(!t.accept(c), errSyntax)
	}
	o := t.options(true)
	return c.reply.int(t.run(c.stream(key), o))
}

// A newID is the ID that XADD is given: "*", "ms-*" or "ms-seq".
type newID struct {
	stream.ID
	hasMs, hasSeq bool
}

func (c *call) newID() newID {
	word := c.next()
	if word == "*" {
		return newID{}
	}
	if ms, ok := strings.CutSuffix(word, "-*"); ok && c.rules().Commands.Has(robj.Commands72) {
		return newID{parseID(ms + "-0"), true, false}
	}
	return newID{parseID(word), true, true}
}

func (id newID) add(s *object.Stream, fields []object.Field) (stream.ID, error) {
	switch {
	case id.hasSeq:
		return id.ID, s.AddID(id.ID, fields...)
	case id.hasMs:
		return s.AddAt(id.Ms, fields...)
	}
	return s.Add(fields...)
}

var xaddWordings = []wording{
	{stream.ErrExhausted, "ERR The stream has exhausted the last possible ID, unable to add more items"},
	{stream.ErrIDTooSmall, "ERR The ID specified in XADD is equal or smaller than the target stream top item"},
	{stream.ErrTooLarge, "ERR Elements are too large to be stored"},
}

func xadd(c *call) replied {
	key, mayCreate := c.next(), true
	var t trim
	var id newID
	var sender producer
	for c.more() {
		if c.accept("NOMKSTREAM") {
			mayCreate = false
		} else if !t.accept(c) && !sender.accept(c) {
			id = c.newID()
			failIf(sender.name != "" && id.hasMs, errSyntax+", IDMP/IDMPAUTO can be used only with auto-generated IDs")
			break
		}
	}
	o, fields := t.options(false), c.appendFields(make([]object.Field, 0, usualWords))
	failIf(id.hasSeq && id.ID == stream.ID{}, "ERR The ID specified in XADD must be greater than 0-0")
	if !mayCreate && !c.tx.Exists(key) {
		return c.reply.null()
	}
	s := c.stream(key)
	if first, found := sender.duplicate(s, fields); found {
		return c.reply.id(first)
	}
	added, err := id.add(s, fields)
	check(err, xaddWordings...)
	if sender.name != "" {
		s.Remember(sender.name, sender.key, added)
	}
	t.run(s, o)
	return c.reply.id(added)
}

func xlen(c *call) replied { return c.reply.int(c.stream(c.next()).Len()) }

func xdel(c *call) replied {
	if s := existing[*object.Stream](c, c.next()); s != nil {
		return c.reply.int(s.Delete(c.appendIDs(make([]stream.ID, 0, usualWords))...))
	}
	return c.reply.int(0)
}

func xrange(reverse bool) func(*call) replied {
	return func(c *call) replied {
		key, low, high := c.next(), c.next(), c.next()
		if reverse {
			low, high = high, low
		}
		start, end, count := rangeStart(low), rangeEnd(high), math.MaxInt
		for c.more() {
			failIf(!c.accept("COUNT"), errSyntax)
			count = c.int()
		}
		switch s := existing[*object.Stream](c, key); {
		case s == nil:
			return c.reply.array(0)
		case count <= 0:
			return c.reply.nullArray()
		default:
			return c.reply.entries(s.Borrow(), start, end, reverse, count)
		}
	}
}

var xsetIDWordings = []wording{
	{stream.ErrBelowDeleted, "ERR The ID specified in XSETID is smaller than current max_deleted_entry_id"},
	{stream.ErrIDTooSmall, "ERR The ID specified in XSETID is smaller than the target stream top item"},
	{stream.ErrEntriesAdded, "ERR The entries_added specified in XSETID is smaller than the target stream length"},
}

func xsetID(c *call) replied {
	key, id, added, maxDeleted := c.next(), c.id(), int64(stream.Unknown), stream.ID{}
	for c.more() {
		switch c.keyword() {
		case "ENTRIESADDED":
			added = c.int64()
			failIf(added < 0, "ERR entries_added must be positive")
		case "MAXDELETEDID":
			maxDeleted = c.id()
			failIf(id.Compare(maxDeleted) < 0, "ERR The ID specified in XSETID is smaller than the provided max_deleted_entry_id")
		default:
			fail(errSyntax)
		}
	}
	check(c.existingStream(key, errNoSuchKey).SetLastID(id, added, maxDeleted), xsetIDWordings...)
	return c.reply.ok()
}
