package rdb

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/stream"
)

// A tracer follows a parser, and makes a field of the diagram for everything that
// the parser reads. So Explain needs no parser of its own, and cannot disagree with
// Restore.
//
// The parser calls decoder.as to name what it is about to read. It calls enter and
// leave around each element of a sequence. Without a tracer, each of these calls is
// only a test for nil.
type tracer struct {
	*draw.Sheet
	p    *parser
	t    valueType
	name string         // of what is read next
	role layout.Role    // of what is read next, if it is a number
	open layout.Options // as given, with the spans of every part
	path []step

	// We learn whether an element contains the requested offset (the focus) only after
	// parsing it. focused collects the start of each element that does. If one of them
	// was hidden, Explain traces again, with those starts as reveal.
	reveal, focused []int
	missedFocus     bool

	expanded       []layout.Diagram // of blobs that are compressed
	lastExpanded   []byte
	lastExpandedAt int64
}

// A step is one element of a sequence, such as group 2.
type step struct {
	noun   string
	i      int
	start  int
	hidden bool // it, or an element that contains it, is left out of the diagram
}

// The names that say how a string is to be described.
const (
	aBlob     = "blob"
	aMasterID = "master ID"
)

func trace(payload []byte, end int, o layout.Options, reveal []int) *tracer {
	p := payloadParser(payload, end)
	p.trace = &tracer{Sheet: draw.NewSheet(payload, draw.Within(o, "", 0)), open: o, p: p, reveal: reveal}
	p.anyValue()
	return p.trace
}

// as names the data that is read next.
func (d *decoder) as(name string) *decoder { return d.asRole(layout.RoleData, name) }

// asSize names the size or count that is read next.
func (d *decoder) asSize(name string) *decoder { return d.asRole(layout.RoleSize, name) }

// asKind names the tag that is read next.
func (d *decoder) asKind(name string) *decoder { return d.asRole(layout.RoleKind, name) }

// asTime names the time that is read next.
func (d *decoder) asTime(name string) *decoder { return d.asRole(layout.RoleBookkeeping, name) }

func (d *decoder) asRole(role layout.Role, name string) *decoder {
	if d.trace != nil {
		d.trace.role, d.trace.name = role, name
	}
	return d
}

// of puts whole before the name of what is read next. It builds that string only
// if there is a tracer.
func (d *decoder) of(whole string) *decoder {
	if d.trace != nil {
		d.trace.name = whole + " " + d.trace.name
	}
	return d
}

// saw describes the named bytes that have just been read, if no other call has.
func (d *decoder) saw(value string) {
	if d.trace != nil {
		d.trace.saw(value)
	}
}

// enter marks the start of element i in a sequence of n.
func (d *decoder) enter(noun string, i, n int) {
	if d.trace != nil {
		d.trace.enter(noun, i, n)
	}
}

func (d *decoder) leave() {
	if d.trace != nil {
		d.trace.leave()
	}
}

func (tr *tracer) enter(noun string, i, n int) {
	ends := draw.Entries
	switch {
	case noun == "node":
		ends = draw.Ends{First: 1, Last: 1}
	case tr.t.isStream():
		ends = draw.Ends{First: 2, Last: 1}
	}
	shown := tr.All || ends.Show(i, n) || slices.Contains(tr.reveal, tr.p.pos)
	tr.role, tr.name = layout.RoleData, ""
	tr.path = append(tr.path, step{noun, i, tr.p.pos, tr.hidden() || !shown})
	tr.enterPath()
}

func (tr *tracer) leave() {
	s := tr.path[len(tr.path)-1]
	tr.path = tr.path[:len(tr.path)-1]
	tr.enterPath()
	if !tr.All && tr.Wants(s.start, tr.p.pos) || s.start <= tr.Focus && tr.p.err != nil {
		tr.focused = append(tr.focused, s.start)
		tr.missedFocus = tr.missedFocus || s.hidden
	}
	if s.hidden && !tr.hidden() {
		tr.Skip(tr.p.pos-tr.Offset(), s.noun)
	}
}

// enterPath makes the next fields pieces of the innermost element.
func (tr *tracer) enterPath() {
	if len(tr.path) == 0 {
		tr.Leave()
	} else if !tr.hidden() {
		s := tr.path[len(tr.path)-1]
		tr.Enter(tr.fullName(), layout.ID{List: "stored " + s.noun, Index: s.i})
	}
}

func (tr *tracer) hidden() bool { return len(tr.path) > 0 && tr.path[len(tr.path)-1].hidden }

// watching reports whether some bytes have been read that still need a description.
func (tr *tracer) watching() bool { return tr.p.err == nil && !tr.hidden() && tr.p.pos > tr.Offset() }

// fullName returns the path and then the given words.
func (tr *tracer) fullName(words ...string) string {
	var path []string
	for _, s := range tr.path {
		path = append(path, draw.Nth(s.noun, s.i))
	}
	return joinWith(" ", append(path, words...)...)
}

// joinWith joins the words that are not empty.
func joinWith(separator string, words ...string) string {
	return strings.Join(slices.DeleteFunc(words, func(w string) bool { return w == "" }), separator)
}

func (tr *tracer) saw(value string) {
	if tr.watching() {
		tr.Add(tr.p.pos-tr.Offset(), tr.role, tr.name, value)
	}
}

func (tr *tracer) sawType(t valueType) {
	tr.t, tr.role, tr.name = t, layout.RoleKind, "type"
	meaning := fmt.Sprintf("%d: %s", byte(t), forms[t].data)
	if e := forms[t].encoding; e != asRaw && e != asStream && e != asUnnamed {
		meaning += ", encoded as " + e.String()
	}
	if t.isTimed() {
		meaning += ", with deadlines on fields"
	} else if t.isTimedSet() {
		meaning += ", with deadlines on members"
	}
	tr.saw(meaning)
	tr.name = ""
}

func (tr *tracer) sawNumber(n uint64) {
	if !tr.watching() {
		return
	}
	meaning := strconv.FormatUint(n, 10)
	switch {
	case tr.name == "container" && n == nodePlain:
		meaning += ": one plain element"
	case tr.name == "container" && n == nodePacked:
		meaning += ": a listpack"
	case tr.name == "entries read" && int64(n) == stream.Unknown:
		meaning = "-1: not known"
	case tr.name == "module":
		meaning = fmt.Sprintf("%s, version %d", moduleName(n), n&1023)
	case tr.name == "code" && n <= moduleString:
		meaning += ": " + [...]string{"the end", "an integer", "an integer", "a float", "a double", "a string"}[n]
	case strings.HasPrefix(tr.name, "deadline") && n == 0:
		meaning += ": none"
	case tr.name == "deadline offset":
		meaning += fmt.Sprintf(": %d ms after the earliest", n-1)
	}
	tr.saw(meaning)
}

func (tr *tracer) sawTime(ms int64) {
	switch {
	case !tr.watching():
	case ms < 0 || ms > maxFieldDeadline:
		tr.saw(fmt.Sprintf("%d: none", ms))
	default:
		tr.saw(fmt.Sprintf("%s (Unix ms %d)", time.UnixMilli(ms).UTC().Format("2006-01-02T15:04:05.000Z"), ms))
	}
}

func (tr *tracer) sawScore(score float64) {
	form := ", as a length and text"
	if tr.t == typeZSet {
		form = ", as a double"
	}
	tr.role, tr.name = layout.RoleData, "score"
	if tr.watching() {
		tr.saw(string(num.AppendFloat(nil, score)) + form)
	}
}
