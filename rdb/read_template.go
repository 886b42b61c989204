package rdb

import (
	"bytes"
	"cmp"

	"github.com/redisds/redisds/internal/packed"
)

// Redis 8.10 stores the field names of similar hashes once, in a template. A file
// has its templates before its keys, and a payload carries its own:
//
//	opcode f2    ID, count, names
//	type 30      a listpack of the ID and the values
//	type 32      ID, values
//	type 29      names, then a listpack of an unused ID and the values
//	type 31      names, values
//
// In types 29 and 31 the names are 0 and a listpack, or 1, a count and strings.
// The parser yields such a hash pair by pair, so no other code sees a template.

// A template is a hash's field names, sorted by length and then by bytes.
type template [][]byte

// The forms of the names in types 29 and 31.
const (
	namesInListpack = 0
	namesAsStrings  = 1
)

// defineTemplate reads the record after opTemplate.
func (p *parser) defineTemplate() {
	at, id := p.offset(), p.length()
	if p.templates[id] != nil {
		p.failf(at, "hash template %d occurs twice", id)
	}
	if p.templates == nil {
		p.templates = map[uint64]template{}
	}
	p.templates[id] = p.templateNames(namesAsStrings)
}

func (p *parser) templateNames(form uint64) (names template) {
	// Even a hash that is skipped needs its names, to know how many values follow.
	defer func(skipping bool) { p.skipping = skipping }(p.skipping)
	p.skipping = false

	at := p.offset()
	add := func(name []byte) {
		if len(names) > 0 && compareNames(names[len(names)-1], name) >= 0 {
			p.failf(at, "a hash template's field %.64q is out of order, or occurs twice", name)
		}
		names = append(names, bytes.Clone(name))
	}
	switch {
	case form == namesAsStrings:
		p.each("field", func() { add(p.chunk().data) })
	case form != namesInListpack:
		p.failf(at-1, "unknown form %d of a hash template", form)
	case p.entries(packed.Listpack, 1):
		for v := range p.item.entries.All() {
			add(textOf(v, &p.spare))
		}
	}
	if len(names) == 0 {
		p.failf(at, "a hash template has no fields")
	}
	return names
}

func compareNames(a, b []byte) int { return cmp.Or(cmp.Compare(len(a), len(b)), bytes.Compare(a, b)) }

// template returns the template with an ID that was read at the given offset.
func (p *parser) template(at int64, id uint64) template {
	names := p.templates[id]
	if names == nil {
		p.failf(at, "there is no hash template %d", id)
	}
	return names
}

func (p *parser) templatedHash(t valueType) {
	var names template
	switch t {
	case typeTemplateListpack, typeTemplateArray:
		names = p.templateNames(p.asKind("form of the names").length())
	case typeTemplateArrayRef:
		at := p.offset()
		names = p.template(at, p.as("template").length())
	}
	if forms[t].encoding == asTemplateListpack {
		p.templateListpack(names)
		return
	}
	p.item = item{len: 1, total: len(names)}
	next := 0
	p.repeat("value", len(names), func() {
		p.readChunk(&p.item.value)
		p.item.data = names[next]
		next++
		p.yield()
	})
}

// templateListpack reads a listpack of a template's ID and the values. If names
// is nil, the ID says what the names are.
func (p *parser) templateListpack(names template) {
	if !p.entries(packed.Listpack, 1) {
		return
	}
	c, at, values := p.item.entries.Seek(0), p.item.offset, p.item.len-1
	id, ok := int64(0), c.Valid()
	if ok {
		id, ok = c.Value().Int()
	}
	if !ok {
		p.failf(at, "a hash's values do not begin with the ID of a template")
	}
	if names == nil {
		names = p.template(at, uint64(id))
	}
	if values != len(names) {
		p.failf(at, "a hash has %d values for the %d fields of its template", values, len(names))
	}
	if p.err != nil {
		return
	}
	p.item = item{len: 1, total: len(names)}
	for _, name := range names {
		c.Next()
		p.item.data, p.item.value.data = name, textOf(c.Value(), &p.spare)
		p.yield()
	}
}
