package rdb

import (
	"errors"
	"math"

	"github.com/redisds/redisds/internal/algo/fingerprint"
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/intset"
	"github.com/redisds/redisds/stream"
)

// An item is one piece of a stored value: an element, a pair, a node or a whole
// blob. The value's type says which fields are in use.
//
// Items connect the parts of this package. A parser makes items from bytes, and
// itemsOf makes them from a value. A loader turns items into a value, and an
// emitter turns them into bytes. So a copy is a parser that feeds an emitter, and a
// check is a parser alone.
type item struct {
	chunk          // the string, element, member, field or blob
	value    chunk // of a field
	deadline int64 // of a field, in Unix milliseconds; 0 is none
	score    float64

	plain   bool        // a quicklist node that is one element
	entries packed.List // the blob, parsed; the receiver may keep it
	ints    *intset.Set // the blob, if it is an intset; the receiver may keep it

	master stream.ID      // of a stream's node
	node   *stream.Stream // that node's entries
	tail   *streamTail    // in place of a node: all that follows the last one

	len   int // the elements in this item
	total int // the items in the value
}

// A parser reads values. It is the only code that knows how they are laid out, and
// it checks everything that it passes on, unless it is skipping.
type parser struct {
	decoder
	valkey   bool
	lossless bool // the file has had the aux field lossless.StreamAux

	item  item
	visit func(*item) // may be nil; an item is valid until it returns
	len   int         // the elements so far

	assembling bool // visit assembles a stream, which checks its groups

	repaired *Error   // a fault in the value that has been repaired
	extras   []string // data in the value that an object.Value cannot hold
	warnings []string // what is unusual about the value, but is not damage

	templates map[uint64]template // those of the file, by ID

	names fingerprint.Set // the members or fields so far
	spare []byte
}

var errNaN = errors.New("a score is not a number")

// valueType converts the byte that has just been read to a type. It fails if the
// type is unknown.
func (p *parser) valueType(b byte) valueType {
	t := valueType(b)
	if p.valkey && t > typeStream72 && !(p.lossless && t == typeStream88) {
		t |= ofValkey
	}
	if int(t) >= len(forms) || forms[t] == (form{}) {
		p.failf(p.offset()-1, "unknown value type %d", b)
		return valueType(b)
	}
	return t
}

// walk reads a value that is not opaque, and gives each of its items to visit.
func (p *parser) walk(t valueType, visit func(*item)) {
	p.visit, p.len, p.repaired, p.extras, p.warnings = visit, 0, nil, nil, nil
	if t == typeString && visit == nil { // a fast path for the most common type
		p.pass()
		p.len = 1
		return
	}
	p.item = item{}
	p.item.total, p.item.len = 1, 1
	start, earliest := p.offset(), int64(0)
	if t == typeTimedHash || t == typeTimedListpack || t.isTimedSet() {
		earliest = p.asTime("earliest deadline").millis()
	}
	if !forms[t].counted {
		p.piece(t, earliest)
		return
	}
	p.item.total = p.count(t.noun())
	p.names.Reset(p.item.total)
	if t.isStream() {
		p.stream(t, start)
		return
	}
	p.repeat(t.noun(), p.item.total, func() { p.piece(t, earliest) })
}

// stringValue reads a value of type string, more quickly than walk does. The
// result is valid until the next read.
func (p *parser) stringValue() *chunk {
	p.len, p.repaired, p.extras, p.warnings = 1, nil, nil, nil
	p.readChunk(&p.item.chunk)
	return &p.item.chunk
}

// skip reads past a value without checking it. Most types are only strings and
// scores, so a short loop can find their end.
func (p *parser) skip(t valueType) {
	p.len, p.repaired, p.extras, p.warnings = 0, nil, nil, nil
	switch {
	case t == typeSet || t == typeHash || t == typeZSet:
		for n := p.count(t.noun()); n > 0 && p.err == nil; n-- {
			p.pass()
			if t == typeHash {
				p.pass()
			} else if t == typeZSet {
				p.binaryScore()
			}
		}
	case forms[t].counted || t == typeTimedListpack || t == typeTimedSetListpack || t.isTemplated():
		p.walk(t, nil)
	default:
		p.pass()
	}
}

// piece reads one element, pair or node of a value that has a count, or the whole
// of any other value.
func (p *parser) piece(t valueType, earliest int64) {
	it := &p.item
	switch t {
	case typeString, typeList:
		p.readChunk(&it.chunk)
	case typeSet:
		p.name()
	case typeZSetText, typeZSet:
		p.scoredMember(t)
	case typeHash:
		p.pair()
	case typeTimedHashDraft:
		p.setDeadline(p.offset(), p.asTime("deadline").length())
		p.pair()
	case typeTimedHash:
		p.deadlineAfter(earliest)
		p.pair()
	case typeTimedSet:
		p.deadlineAfter(earliest)
		p.name()
	case typeTimedHashValkey:
		p.pair()
		p.valkeyDeadline()
	case typeListListpacks:
		p.node()
	case typeSetIntset:
		p.intset()
	case typeHashZipmap:
		p.zipmap()
		return
	case typeTimedListpackDraft, typeTimedListpack, typeTimedSetListpack:
		p.timedListpack(forms[t].data == dataHash)
		return
	case typeTemplateListpack, typeTemplateListpackRef, typeTemplateArray, typeTemplateArrayRef:
		p.templatedHash(t)
		return
	default:
		p.packed(t)
	}
	p.pinned = false
	p.yield()
}

// yield passes on the item.
func (p *parser) yield() {
	p.len += p.item.len
	if p.visit != nil && p.err == nil {
		p.visit(&p.item)
	}
}

// name reads a member or a field.
func (p *parser) name() {
	at := p.offset()
	p.readChunk(&p.item.chunk)
	if !p.skipping {
		p.mustBeNew(at, p.item.data)
	}
}

func (p *parser) mustBeNew(at int64, name []byte) {
	if !p.names.Add(name) {
		p.failf(at, "%.64q occurs twice", string(name))
	}
}

// keep keeps the last chunk valid during further reads, until the end of the piece.
func (p *parser) keep() {
	p.pinned = true
	p.scratch, p.spare = p.spare, p.scratch
}

func (p *parser) pair() {
	p.as("field")
	p.name()
	p.keep()
	p.as("value").readChunk(&p.item.value)
}

func (p *parser) scoredMember(t valueType) {
	p.as("member")
	p.name()
	p.keep()
	at := p.offset()
	if t == typeZSet {
		p.item.score = p.binaryScore()
	} else {
		p.item.score = p.textScore()
	}
	if p.trace != nil {
		p.trace.sawScore(p.item.score)
	}
	if math.IsNaN(p.item.score) && !p.skipping {
		p.fail(at, errNaN)
	}
}

// deadlineAfter reads a deadline that is stored as its distance from the earliest.
func (p *parser) deadlineAfter(earliest int64) {
	at, distance := p.offset(), p.asTime("deadline offset").length()
	if distance != 0 {
		distance += uint64(earliest) - 1
	}
	p.setDeadline(at, distance)
}

func (p *parser) setDeadline(at int64, ms uint64) {
	p.item.deadline = int64(ms)
	if ms > maxFieldDeadline && !p.skipping {
		p.failf(at, "a field's deadline of %d is out of range", p.item.deadline)
	}
}

func (p *parser) valkeyDeadline() {
	const none = -1
	at, ms := p.offset(), p.asTime("deadline").millis()
	switch {
	case ms == none:
		p.item.deadline = 0
	case ms < 0 && !p.skipping:
		p.failf(at, "a field's deadline of %d is out of range", ms)
	default:
		p.item.deadline = max(ms, 1)
	}
}

func (p *parser) node() {
	at, kind := p.offset(), p.asKind("container").length()
	switch kind {
	case nodePlain:
		p.item.plain, p.item.len = true, 1
		p.as("element").readChunk(&p.item.chunk)
	case nodePacked:
		p.item.plain = false
		p.packed(typeListListpacks)
	default:
		p.failf(at, "unknown kind of quicklist node %d", kind)
	}
}

// isEmpty reports whether the value just walked is a collection that no server
// would keep.
func (p *parser) isEmpty(t valueType) bool { return p.len == 0 && !t.isStream() }
