package rdb

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"time"

	"github.com/redisds/redisds/internal/algo/lzf"
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/sds"
)

// checkValue returns an error for a value that cannot be stored.
func checkValue(v object.Value) error {
	if rv := reflect.ValueOf(v); v == nil || rv.Kind() == reflect.Pointer && rv.IsNil() {
		return errors.New("nil value")
	}
	if v.Len() == 0 && v.Type() != object.TypeString && v.Type() != object.TypeStream {
		return fmt.Errorf("%v: %w", v.Type(), ErrEmpty)
	}
	return nil
}

// unexpired returns v, or a copy without the expired fields if it is a hash that has some.
func unexpired(v object.Value) object.Value {
	h, ok := v.(*object.Hash)
	if ok && h != nil && robj.AsTimed(*robj.BodyOf(h)) != nil && h.Len() < (*robj.BodyOf(h)).Len() {
		return h.Clone()
	}
	return v
}

// object writes v. deadlines holds extra deadlines for a hash's fields.
func (e *emitter) object(v object.Value, deadlines map[string]time.Time) {
	if h, ok := v.(*object.Hash); ok && len(deadlines) == 0 && e.hasRedisVersion(sinceTimedHashes) {
		if small, ok := (*robj.BodyOf(h)).(*robj.TimedPackedHash); ok {
			e.timedListpack(small)
			return
		}
	}
	e.value(e.itemsOf(v, deadlines))
}

// itemsOf returns the type that v is stored as, and its items. The deadlines are
// those of a hash's fields.
func (e *emitter) itemsOf(v object.Value, deadlines map[string]time.Time) (valueType, walk) {
	switch v := v.(type) {
	case *object.String:
		return typeString, e.oneItem(textOf(v.Borrow(), &e.digits), packed.List{}, 1)
	case *object.List:
		return e.listItems(*robj.BodyOf(v), robj.HeaderOf(v).Profile.Rules().Packed)
	case *object.Hash:
		return e.hashItems(*robj.BodyOf(v), deadlines)
	case *object.Set:
		return e.setItems(*robj.BodyOf(v))
	case *object.ZSet:
		return e.zsetItems(*robj.BodyOf(v))
	}
	return streamItems(v.(*object.Stream))
}

// oneItem returns the items of a value that has only one. It keeps that in the emitter, so that
// it allocates nothing.
func (e *emitter) oneItem(data []byte, entries packed.List, n int) walk {
	if e.only.walk == nil {
		e.only.walk = func(visit func(*item)) { visit(&e.only.item) }
	}
	it := &e.only.item
	it.data, it.entries, it.len, it.total = data, entries, n, 1
	return e.only.walk
}

func (e *emitter) blobItem(b robj.Blob, ziplist, listpack valueType) (valueType, walk) {
	t := listpack
	if b.Entries.Format() == packed.Ziplist {
		t = ziplist
	}
	return t, e.oneItem(b.Entries.Bytes(), b.Entries, b.Entries.Len())
}

func (e *emitter) listItems(body robj.List, f packed.Format) (valueType, walk) {
	switch body := body.(type) {
	case robj.PackedList:
		// A list that is one listpack has no type byte of its own. It is stored as a
		// quicklist of one node.
		return e.blobItem(body.Blob, typeListZiplist, typeListListpacks)
	case robj.Quicklist:
		if f == packed.Ziplist {
			return typeListZiplists, nodeItems(body, f)
		}
		return typeListListpacks, nodeItems(body, f)
	}
	return typeList, func(visit func(*item)) {
		it := item{len: 1, total: body.Len()}
		var c robj.Cursor
		for c.Seek(body, 0); c.Valid(); c.Next() {
			it.data = c.Value().AppendTo(it.data[:0])
			visit(&it)
		}
	}
}

func nodeItems(body robj.Quicklist, f packed.Format) walk {
	return func(visit func(*item)) {
		var scratch []byte
		var it item
		entries := packed.New(f)
		for node := range body.List.BorrowNodes {
			it = item{chunk: chunk{data: node.Data}, plain: node.Plain, len: node.Len, total: body.List.NodeCount()}
			if node.Compressed {
				scratch = must(lzf.Decompress(scratch[:0], node.Data, node.Size))
				it.data, it.lzf = scratch, node.Data
			}
			switch {
			case node.Plain:
			case node.Len < math.MaxUint16:
				entries.Use(it.data) // no receiver keeps it
				it.entries = entries
			default:
				it.entries = must(packed.Parse(f, it.data))
			}
			visit(&it)
		}
	}
}

// must panics if err is not nil. Use it only to parse bytes that are known to be
// valid.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// hashItems returns the items of a hash. A deadline in the map replaces the one
// that the field has itself.
func (e *emitter) hashItems(body robj.Hash, deadlines map[string]time.Time) (valueType, walk) {
	t, timed := typeHash, robj.AsTimed(body)
	if len(deadlines) > 0 || timed != nil && timed.Earliest() != 0 {
		t = typeTimedHash
	} else if small, ok := body.(robj.PackedHash); ok {
		return e.blobItem(small.Blob, typeHashZiplist, typeHashListpack)
	}
	return t, func(visit func(*item)) {
		it := item{len: 1, total: body.Len()}
		var digits [2]robj.Digits
		robj.AllTimed(body, func(field, value sds.Value, deadline int64) bool {
			it.data, it.value.data = digits[0].Of(field), digits[1].Of(value)
			it.deadline = deadline
			if len(deadlines) > 0 && !deadlines[string(it.data)].IsZero() {
				it.deadline = max(deadlines[string(it.data)].UnixMilli(), 1)
			}
			visit(&it)
			return true
		})
	}
}

func (e *emitter) setItems(body robj.Set) (valueType, walk) {
	switch body := body.(type) {
	case robj.IntSet:
		return typeSetIntset, e.oneItem(body.Ints.Bytes(), packed.List{}, body.Len())
	case robj.PackedSet:
		return e.blobItem(body.Blob, typeSetListpack, typeSetListpack)
	}
	return typeSet, func(visit func(*item)) {
		it := item{len: 1, total: body.Len()}
		for member := range body.All {
			it.data, _ = member.Bytes()
			visit(&it)
		}
	}
}

func (e *emitter) zsetItems(body robj.ZSet) (valueType, walk) {
	if small, ok := body.(robj.PackedZSet); ok {
		return e.blobItem(small.Blob, typeZSetZiplist, typeZSetListpack)
	}
	return typeZSet, func(visit func(*item)) {
		it := item{len: 1, total: body.Len()}
		// Highest first, so that whoever loads it always inserts at the front.
		body.Walk(robj.Whole(body), true, func(member sds.Value, score float64) bool {
			it.data, _ = member.Bytes()
			it.score = score
			visit(&it)
			return true
		})
	}
}

func streamItems(s *object.Stream) (valueType, walk) {
	t, tail := typeStream72, streamTail{s.BorrowParts(), uint64(s.Len())}
	if robj.HeaderOf(s).Profile.Rules().Commands.Has(robj.Commands88) || tail.Idempotency != nil || tail.extras(t) != nil {
		t = typeStream88
	}
	return t, func(visit func(*item)) {
		for _, n := range tail.Nodes {
			visit(&item{chunk: chunk{data: n.Data}, master: n.Master, total: len(tail.Nodes)})
		}
		visit(&item{tail: &tail, total: len(tail.Nodes)})
	}
}
