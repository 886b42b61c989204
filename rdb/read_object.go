package rdb

import (
	"bytes"
	"slices"
	"strings"
	"time"

	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/intset"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/sds"
	"github.com/redisds/redisds/stream"
)

// A loader builds a value, and picks its encoding as Redis does on loading.
//
// A value that was stored element by element gets its encoding from the limits. A
// blob is kept as it is unless it has too many entries. The lengths of its entries
// are not checked.
type loader struct {
	*parser
	cfg       *object.Config // as the caller gave it, for new values
	limit     *object.Config // never nil
	rules     *robj.Rules
	deadlines map[string]time.Time // those of a hash's fields that the profile cannot hold
}

// maxTrusted is the most elements that a table is given room for by a count that may be false.
const maxTrusted = 4096

var defaultLimits = object.Redis72()

func newLoader(p *parser, cfg *object.Config) loader {
	l := loader{parser: p, cfg: cfg, limit: cfg}
	if cfg == nil {
		l.limit = defaultLimits
	}
	l.rules = robj.ProfileOf(cfg).Rules()
	return l
}

func (l *loader) tableOptions() robj.TableOptions { return l.rules.TableOptions(l.limit.HashSeed) }

// value reads the value after a type byte. If the value is damaged or empty, the
// result is meaningless.
func (l *loader) value(t valueType) object.Value {
	switch forms[t].data {
	case dataString:
		return l.stringValue()
	case dataList:
		return l.list(t)
	case dataHash:
		return l.hash(t)
	case dataSet:
		return l.set(t)
	case dataZSet:
		return l.zset(t)
	}
	return l.streamValue(t)
}

// blobOf returns the item's packed list as the profile would have written it.
func (l *loader) blobOf(it *item) robj.Blob {
	entries := it.entries
	if entries.Format() != l.rules.Packed || entries.Format() == packed.Listpack && entries.Size() > ambiguousSizes[0] {
		entries = repack(entries, l.rules.Packed)
		entries.Shrink()
	}
	return robj.Blob{Entries: entries, Rules: l.rules}
}

func (l *loader) stringValue() (s *object.String) {
	l.walk(typeString, func(it *item) { s = object.NewString(l.cfg, view.String(it.data)) })
	return s
}

func (l *loader) hash(t valueType) *object.Hash {
	h := object.NewHash(l.cfg)
	if t.isTimed() && l.rules.MaxFieldDeadline != 0 {
		return robj.WithBody(h, l.timedHash(t))
	}
	l.walk(t, func(it *item) {
		if t == typeHashZiplist || t == typeHashListpack {
			robj.WithBody(h, l.packedHash(it))
			return
		}
		if it.total > l.limit.HashMaxEntries && h.Len() == 0 {
			robj.WithBody(h, robj.NewTableHash(robj.PackedHash{Blob: robj.NewBlob(l.rules)}, min(it.total, maxTrusted), l.tableOptions()))
		}
		field := view.String(it.data)
		h.Set(field, view.String(it.value.data))
		if it.deadline != 0 {
			l.setAside(field, it.deadline)
		}
	})
	return h
}

// setAside records a deadline that the value cannot hold.
func (l *loader) setAside(field string, deadline int64) {
	if l.deadlines == nil {
		l.deadlines = map[string]time.Time{}
	}
	l.deadlines[strings.Clone(field)] = time.UnixMilli(deadline)
}

// timedHash reads a hash with deadlines, under a profile that can hold them.
func (l *loader) timedHash(t valueType) robj.Hash {
	body := robj.WithDeadlines(robj.PackedHash{Blob: robj.NewBlob(l.rules)}, l.rules, l.limit.HashSeed)
	wasPacked := !forms[t].counted
	l.walk(t, func(it *item) {
		field, value, deadline := view.String(it.data), view.String(it.value.data), it.deadline
		if deadline > l.rules.MaxFieldDeadline {
			l.setAside(field, deadline)
			deadline = 0
		}
		if small, ok := body.(*robj.TimedPackedHash); ok {
			tooLong := !wasPacked && max(len(field), len(value)) > l.limit.HashMaxValue
			switch {
			case it.total > l.limit.HashMaxEntries || tooLong || !small.HasRoom(len(field)+len(value)):
				body = robj.AsTimed(robj.NewTableHash(small, 0, l.tableOptions()))
			case wasPacked && small.SortsLast(deadline):
				small.Append(field, value, deadline) // equal deadlines keep their order
				return
			}
		}
		body.Set(field, value)
		if deadline != 0 {
			body.SetDeadline(field, deadline)
		}
	})
	if small, ok := body.(*robj.TimedPackedHash); ok {
		small.Announced = small.Earliest()
	}
	return body
}

func (l *loader) packedHash(it *item) robj.Hash {
	body := robj.PackedHash{Blob: l.blobOf(it)}
	if body.Len() > l.limit.HashMaxEntries {
		return robj.NewTableHash(body, 0, l.tableOptions())
	}
	return body
}

func (l *loader) set(t valueType) *object.Set {
	s := object.NewSet(l.cfg)
	l.walk(t, func(it *item) {
		switch {
		case t == typeSet || t.isTimedSet():
			if s.Len() == 0 && it.total > l.limit.SetMaxIntsetEntries {
				robj.WithBody(s, robj.NewTableSet(robj.IntSet{Ints: intset.New()}, min(it.total, maxTrusted), l.tableOptions()))
			}
			s.Add(view.String(it.data))
		case t == typeSetIntset:
			robj.WithBody(s, l.compactSet(robj.IntSet{Ints: it.ints}, l.limit.SetMaxIntsetEntries))
		case l.rules.PackedSets:
			robj.WithBody(s, l.compactSet(robj.PackedSet{Blob: l.blobOf(it)}, l.limit.SetMaxEntries))
		default:
			for member := range it.entries.All() {
				s.Add(member.String())
			}
		}
	})
	return s
}

func (l *loader) compactSet(body robj.Set, limit int) robj.Set {
	if body.Len() > limit {
		return robj.NewTableSet(body, 0, l.tableOptions())
	}
	return body
}

func (l *loader) zset(t valueType) *object.ZSet {
	if forms[t].counted {
		return robj.WithBody(object.NewZSet(l.cfg), l.sortedMembers(t))
	}
	var body robj.ZSet
	l.walk(t, func(it *item) {
		body = (robj.PackedZSet{Blob: l.blobOf(it)})
		if body.Len() > l.limit.ZSetMaxEntries {
			body = l.largeZSet(body)
		}
	})
	return robj.WithBody(object.NewZSet(l.cfg), body)
}

func (l *loader) largeZSet(from robj.ZSet) robj.ZSet {
	return robj.NewLargeZSet(from, from.Len(), l.rules.ZSetOptions(l.limit.ZSetBTree, l.limit.Rand, l.limit.HashSeed))
}

// sortedMembers builds a large sorted set, and packs it afterwards if it turns out small.
func (l *loader) sortedMembers(t valueType) robj.ZSet {
	small := robj.PackedZSet{Blob: robj.NewBlob(l.rules)}
	large := l.largeZSet(small)
	longest, bytes := 0, 0
	l.walk(t, func(it *item) {
		large.Insert(view.String(it.data), it.score)
		longest, bytes = max(longest, len(it.data)), bytes+len(it.data)
	})
	if large.Len() > l.limit.ZSetMaxEntries || longest > l.limit.ZSetMaxValue || !small.HasRoom(bytes) {
		return large
	}
	large.Walk(robj.Whole(large), false, func(member sds.Value, score float64) bool {
		small.Append(robj.Lend(member), score)
		return true
	})
	return small
}

// list keeps the nodes of a quicklist as they were stored, and drops empty ones.
func (l *loader) list(t valueType) *object.List {
	if t == typeListZiplist {
		return l.ziplistList()
	}
	q, list := l.newQuicklist(), object.NewList(l.cfg)
	// A loaded list becomes a listpack up to the full limit. For a list that shrinks,
	// it is half the limit.
	size, count := packed.Limits(l.limit.ListFill)
	l.walk(t, func(it *item) {
		switch {
		case t == typeList:
			q.List.PushBack(it.data)
		case it.plain:
			q.List.PushBackPlain(it.data)
		default:
			node := l.blobOf(it)
			if it.total == 1 && l.rules.Quicklists && l.rules.PackedLists && node.Entries.Size() <= size && it.len <= count {
				robj.WithBody[robj.List](list, robj.PackedList{Blob: node}) // which saves making a quicklist to collapse
			} else {
				q.MustAppend(node.Entries)
			}
		}
	})
	if list.Len() > 0 {
		return list
	}
	if l.rules.Quicklists {
		return robj.WithBody(list, q.Collapse(l.rules, size, count))
	}
	for v := range q.List.All() {
		list.PushBack(v.String())
	}
	return list
}

func (l *loader) newQuicklist() robj.Quicklist {
	return l.rules.NewQuicklist(l.limit.ListFill, l.limit.ListCompressDepth)
}

// ziplistList reads the small list of Redis 3.0. Later servers convert it to a
// quicklist, and even 7.2 does not convert that to a listpack.
func (l *loader) ziplistList() *object.List {
	var body robj.List
	l.walk(typeListZiplist, func(it *item) {
		body = robj.PackedList{Blob: robj.Blob{Entries: it.entries, Rules: l.rules}}
		if l.rules.Quicklists {
			body = l.newQuicklist()
			for v := range it.entries.All() {
				body.Push(false, v.String())
			}
		} else if body.Len() > l.limit.ListMaxEntries {
			body = robj.NewLinkedList(body)
		}
	})
	return robj.WithBody(object.NewList(l.cfg), body)
}

func (l *loader) streamValue(t valueType) (s *object.Stream) {
	var nodes []stream.Node
	start := l.offset()
	l.assembling = true
	l.walk(t, func(it *item) {
		if it.tail == nil {
			data, _ := convertBacklens(it.data, false)
			nodes = append(nodes, stream.Node{Master: it.master, Data: bytes.Clone(data)})
			return
		}
		parts := it.tail.owned()
		if robj.ProfileOf(l.cfg).Rules().Commands.Has(robj.Commands88) {
			parts, l.extras = it.tail.Parts, nil
		}
		// The parser allows only empty nodes above the last ID.
		parts.Nodes = slices.DeleteFunc(nodes, func(n stream.Node) bool { return n.Master.Compare(parts.LastID) > 0 })
		var err error
		s, err = object.AssembleStream(l.cfg, parts)
		if err != nil {
			l.fail(start, err)
		}
	})
	l.assembling = false
	return s
}
