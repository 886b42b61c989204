package rdb

import (
	"math"

	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/intset"
	"github.com/redisds/redisds/sds"
)

// blob reads the item's chunk, and reports whether the caller should parse it. A
// blob is a string that holds a listpack, ziplist, intset or zipmap.
func (p *parser) blob() bool {
	p.as(aBlob).readChunk(&p.item.chunk)
	return !p.skipping && p.err == nil
}

func (p *parser) intset() {
	if !p.blob() {
		return
	}
	ints, err := intset.Parse(p.item.data)
	if err != nil {
		p.failIn(&p.item.chunk, err)
		return
	}
	p.item.ints, p.item.len = ints, ints.Len()
}

// entries reads a packed list whose elements take stride entries each.
func (p *parser) entries(f packed.Format, stride int) bool {
	if !p.blob() {
		return false
	}
	entries, err := packed.Parse(f, p.item.data)
	if err != nil {
		p.failIn(&p.item.chunk, err)
		return false
	}
	if entries.Len()%stride != 0 {
		p.failf(p.item.offset, "a %v of %d entries does not divide into groups of %d", f, entries.Len(), stride)
	}
	p.item.entries, p.item.len = entries, entries.Len()/stride
	return p.err == nil
}

// packed reads a packed list that is a value or a quicklist's node.
func (p *parser) packed(t valueType) {
	switch t {
	case typeSetListpack:
		p.namedEntries(t.format(), 1)
	case typeHashZiplist, typeHashListpack:
		p.namedEntries(t.format(), 2)
	case typeZSetZiplist, typeZSetListpack:
		if p.namedEntries(t.format(), 2) {
			p.checkScores()
		}
	default:
		p.entries(t.format(), 1)
	}
}

// namedEntries reads a packed list as entries does, and checks that no two elements
// have the same first entry.
func (p *parser) namedEntries(f packed.Format, stride int) bool {
	if !p.entries(f, stride) {
		return false
	}
	p.names.Reset(p.item.len)
	i, nextName := 0, 0
	for v := range p.item.entries.All() {
		if i == nextName {
			p.mustBeNew(p.item.offset, textOf(v, &p.spare))
			if p.err != nil {
				p.blameEntry(i)
				return false
			}
			nextName += stride
		}
		i++
	}
	return true
}

// blameEntry moves the error's offset from the start of the item's packed list to
// entry i. It finds that entry's offset by cutting a copy of the list to i entries.
func (p *parser) blameEntry(i int) {
	if p.item.verbatim {
		before := p.item.entries.Clone()
		before.DeleteRange(i, before.Len())
		p.err.Offset += int64(before.Size() - 1)
	}
}

// textOf returns v as text. An integer is formatted into *buf.
func textOf(v sds.Value, buf *[]byte) []byte {
	if text, ok := v.Bytes(); ok {
		return text
	}
	*buf = v.AppendTo((*buf)[:0])
	return *buf
}

func (p *parser) checkScores() {
	var last sds.Value
	lastScore := math.NaN() // so that the first comparison is false
	for i, c := 0, p.item.entries.Seek(0); c.Valid() && p.err == nil; c.Next() {
		member := c.Value()
		c.Next()
		score, ok := robj.ParseScore(c.Value())
		if !ok {
			p.fail(p.item.offset, errNaN)
			p.blameEntry(i + 1)
		} else if score < lastScore || score == lastScore && last.Compare(textOf(member, &p.spare)) > 0 {
			p.failf(p.item.offset, "the sorted set is out of order")
			p.blameEntry(i)
		}
		i, last, lastScore = i+2, member, score
	}
}

// timedListpack yields a separate item for each field or member, with its deadline.
func (p *parser) timedListpack(hasValues bool) {
	stride := 2
	if hasValues {
		stride++
	}
	if !p.namedEntries(packed.Listpack, stride) {
		return
	}
	c, at := p.item.entries.Seek(0), p.item.offset
	p.item = item{len: 1, total: p.item.len}
	for ; c.Valid(); c.Next() {
		p.item.data = textOf(c.Value(), &p.spare)
		c.Next()
		if hasValues {
			p.item.value.data = textOf(c.Value(), &p.scratch)
			c.Next()
		}
		ms, ok := c.Value().Int()
		if !ok {
			p.failf(at, "a field's deadline is not an integer")
		}
		p.setDeadline(at, uint64(ms))
		p.yield()
	}
}

// zipmap yields a separate item for each pair.
func (p *parser) zipmap() {
	if !p.blob() {
		return
	}
	blob := p.item.chunk
	pairs, err := parseZipmap(blob.data)
	if err != nil {
		p.failIn(&blob, err)
	}
	p.names.Reset(len(pairs))
	for _, pair := range pairs {
		p.item = item{chunk: chunk{data: pair.field}, value: chunk{data: pair.value}, len: 1, total: len(pairs)}
		p.mustBeNew(blob.offset, pair.field)
		p.yield()
	}
}
