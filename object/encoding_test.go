package object

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func textOf(n int) string { return strings.Repeat("x", n) }

// numbered returns n different words, which are integers if prefix is empty.
func numbered(prefix string, n int) []string {
	words := make([]string, n)
	for i := range words {
		words[i] = prefix + strconv.Itoa(i)
	}
	return words
}

func copiesOf[T any](x T, n int) []T { return slices.Repeat([]T{x}, n) }

// These build a value with one command for each element.

func listWith(cfg *Config, values ...string) *List {
	l := NewList(cfg)
	for _, value := range values {
		l.PushBack(value)
	}
	return l
}

func hashWith(cfg *Config, fields ...string) *Hash {
	h := NewHash(cfg)
	for _, field := range fields {
		h.Set(field, "v")
	}
	return h
}

func setWith(cfg *Config, members ...string) *Set {
	s := NewSet(cfg)
	for _, member := range members {
		s.Add(member)
	}
	return s
}

func zsetWith(cfg *Config, members ...string) *ZSet {
	z := NewZSet(cfg)
	for i, member := range members {
		z.Add(member, float64(i)+0.5)
	}
	return z
}

// An encodingCase gives the encodings that its value has in 3.0, 6.2 and 7.2.
type encodingCase[V Value] struct {
	name  string
	want  string
	build func(*Config) V
	edit  func(V) // may be nil
}

func runEncodingCases[V Value](t *testing.T, cases []encodingCase[V]) {
	for _, c := range cases {
		var got []string
		for _, cfg := range []*Config{Redis30(), Redis62(), Redis72(), nil} {
			v := c.build(cfg)
			if c.edit != nil {
				c.edit(v)
			}
			got = append(got, v.Encoding().String())
		}
		if strings.Join(got[:3], " ") != c.want || got[3] != got[2] {
			t.Errorf("%s: got %v, and %s by default; want [%s]", c.name, got[:3], got[3], c.want)
		}
	}
}

func builtBy[V Value](build func(*Config, ...string) V) func(...string) func(*Config) V {
	return func(words ...string) func(*Config) V {
		return func(cfg *Config) V { return build(cfg, words...) }
	}
}

func TestStringEncodings(t *testing.T) {
	const integer, embstr, raw = "int int int", "embstr embstr embstr", "raw raw raw"
	of := builtBy(func(cfg *Config, text ...string) *String { return NewString(cfg, text[0]) })
	runEncodingCases(t, []encodingCase[*String]{
		{"the least integer", integer, of("-9223372036854775808"), nil},
		{"past the greatest", embstr, of("9223372036854775808"), nil},
		{"not canonical", embstr, of("+1"), nil},
		{"39 bytes", embstr, of(textOf(39)), nil},
		{"40 bytes", "raw embstr embstr", of(textOf(40)), nil},
		{"44 bytes", "raw embstr embstr", of(textOf(44)), nil},
		{"45 bytes", raw, of(textOf(45)), nil},
		{"append nothing", raw, of("1"), func(s *String) { s.Append("") }},
		{"overwrite", raw, of("1"), func(s *String) { s.SetRange(0, "2") }},
		{"overwrite nothing", integer, of("1"), func(s *String) { s.SetRange(5, "") }},
		{"read a range", integer, of("12"), func(s *String) { s.Range(0, 0) }},
		{"count on a raw string", integer, of("1"), func(s *String) { s.Append("0"); s.IncrBy(1) }},
		{"a whole float", embstr, of("1"), func(s *String) { s.IncrByDecimal("1") }},
		{"a long float", raw, of("1"), func(s *String) { s.IncrByDecimal("1e50") }},
	})
}

func TestListEncodings(t *testing.T) {
	const small, large, largeIn30 = "ziplist quicklist listpack", "linkedlist quicklist quicklist", "linkedlist quicklist listpack"
	of := builtBy(listWith)
	tens := func(n int) func(*Config) *List { return of(copiesOf(textOf(10), n)...) }
	popTo := func(n int) func(*List) {
		return func(l *List) {
			for l.Len() > n {
				l.PopBack()
			}
		}
	}
	fill4 := func(n int) func(*Config) *List {
		return func(cfg *Config) *List {
			own := *cfg.orDefaults()
			own.ListFill = 4
			return listWith(&own, numbered("", n)...)
		}
	}
	runEncodingCases(t, []encodingCase[*List]{
		{"512 elements", small, tens(512), nil},
		{"513 elements", largeIn30, tens(513), nil},
		{"513 by an insert", largeIn30, tens(512), func(l *List) { l.InsertAfter(textOf(10), "a") }},
		{"64 bytes", small, of(textOf(64)), nil},
		{"65 bytes", largeIn30, of(textOf(65)), nil},
		{"8185 bytes", largeIn30, of(textOf(8185)), nil},
		{"8186 bytes", large, of(textOf(8186)), nil},
		{"682 of ten bytes", largeIn30, tens(682), nil},
		{"683 of ten bytes", large, tens(683), nil},
		{"8000 in one push", largeIn30, of(), func(l *List) { l.PushBack(copiesOf("x", 8000)...) }},
		{"a failed insert", large, of("a"), func(l *List) { l.InsertBefore("absent", textOf(9000)) }},
		{"a failed set", large, of("a"), func(l *List) { l.Set(5, textOf(9000)) }},
		{"popped to 341", large, tens(683), popTo(341)},
		{"popped to 340", largeIn30, tens(683), popTo(340)},
		{"trimmed", largeIn30, tens(683), func(l *List) { l.Trim(0, 9) }},
		{"trimmed to two nodes", large, tens(683), func(l *List) { l.Trim(-2, -1) }},
		{"one long node", large, of(textOf(9000), "a"), popTo(1)},
		{"the long one removed", largeIn30, of("a", textOf(9000)), func(l *List) { l.Remove(textOf(9000), 0) }},
		{"the long one replaced", largeIn30, of(textOf(9000)), func(l *List) { l.Set(0, "a") }},
		{"emptied", small, tens(683), popTo(0)},
		{"a fill of 4, full", small, fill4(4), nil},
		{"a fill of 4, popped to 3", "ziplist quicklist quicklist", fill4(5), popTo(3)},
		{"a fill of 4, popped to 2", small, fill4(5), popTo(2)},
	})
}

func TestHashEncodings(t *testing.T) {
	const small, large = "ziplist ziplist listpack", "hashtable hashtable hashtable"
	const largeIn72 = "ziplist ziplist hashtable"
	of, long := builtBy(hashWith), textOf(65)
	runEncodingCases(t, []encodingCase[*Hash]{
		{"512 fields", small, of(numbered("f", 512)...), nil},
		{"513 fields", large, of(numbered("f", 513)...), nil},
		{"64 bytes", small, of(), func(h *Hash) { h.Set(textOf(64), textOf(64)) }},
		{"a long field", large, of(long), nil},
		{"a long value", large, of("f"), func(h *Hash) { h.Set("f", long) }},
		{"no way back", large, of("f", long), func(h *Hash) { h.Delete(long) }},
		{"emptied", small, of(long), func(h *Hash) { h.Delete(long) }},
		{"one field 512 times", small, of(), func(h *Hash) { h.SetMany(make([]Field, 512)...) }},
		{"one field 513 times", largeIn72, of(), func(h *Hash) { h.SetMany(make([]Field, 513)...) }},
		{"a counter with a long name", largeIn72, of(), func(h *Hash) { h.IncrBy(long, 1) }},
		{"a long float", largeIn72, of(), func(h *Hash) { h.IncrByDecimal("f", "1e70") }},
		{"a long value refused", "hashtable hashtable listpack", of("f"), func(h *Hash) { h.SetIfAbsent("f", long) }},
	})
}

func TestSetEncodings(t *testing.T) {
	const ints, small, large = "intset intset intset", "hashtable hashtable listpack", "hashtable hashtable hashtable"
	of := builtBy(setWith)
	add := func(members ...string) func(*Set) { return func(s *Set) { s.Add(members...) } }
	shrunken := func(cfg *Config) *Set { // a hashtable of 1 and 2
		s := setWith(cfg, "1", "2", textOf(65))
		s.Remove(textOf(65))
		return s
	}
	runEncodingCases(t, []encodingCase[*Set]{
		{"512 integers", ints, of(numbered("", 512)...), nil},
		{"513 integers", large, of(numbered("", 513)...), nil},
		{"past int64", small, of("9223372036854775808"), nil},
		{"128 words", small, of(numbered("m", 128)...), add("m0")},
		{"129 words", large, of(numbered("m", 129)...), nil},
		{"64 bytes", small, of(textOf(64)), nil},
		{"65 bytes", large, of("a", textOf(65)), nil},
		{"a word among 127 integers", small, of(numbered("", 127)...), add("x")},
		{"a word among 128 integers", large, of(numbered("", 128)...), add("x")},
		{"a long word among integers", large, of("1"), add(textOf(65))},
		{"a word among integers, the least too long", large, func(c *Config) *Set {
			own := *c.orDefaults()
			own.SetMaxValue = 3
			return setWith(&own, "-100", "1", "x")
		}, nil},
		{"no way back", small, of("1", "x"), func(s *Set) { s.Remove("x") }},
		{"one integer 512 times", ints, of(), add(copiesOf("1", 512)...)},
		{"one integer 513 times", "intset intset hashtable", of(), add(copiesOf("1", 513)...)},
		{"513 times more", "intset intset hashtable", of("1"), add(copiesOf("1", 513)...)},
		{"one word 128 times", small, of(), add(copiesOf("x", 128)...)},
		{"one word 129 times", large, of(), add(copiesOf("x", 129)...)},
		{"a pop that leaves over a sixth", large, of(numbered("", 600)...), func(s *Set) { s.Pop(499) }},
		{"a pop that leaves a sixth", "intset intset listpack", of(numbered("", 600)...), func(s *Set) { s.Pop(500) }},
		{"a copy", large, func(c *Config) *Set { return shrunken(c).Clone() }, nil},
		{"a union", ints, func(c *Config) *Set { return Union(c, shrunken(c)) }, nil},
		{"a difference", ints, func(c *Config) *Set { return Diff(c, shrunken(c), setWith(c, "1")) }, nil},
		{"an intersection of integers", ints, func(c *Config) *Set { return Intersect(c, shrunken(c), shrunken(c)) }, nil},
		{"an intersection of words", small, func(c *Config) *Set { return Intersect(c, setWith(c, "a", "1")) }, nil},
		{"a difference by removals", small, func(c *Config) *Set {
			x := setWith(c, "x")
			return Diff(c, setWith(c, append(numbered("", 20), "x")...), x, x, x)
		}, nil},
		{"the empty word, where only it fits", small, func(c *Config) *Set {
			own := *c.orDefaults()
			own.SetMaxValue = 0
			return Union(&own, setWith(c, ""))
		}, nil},
	})
	mustList(t, "integers come first", slices.Collect(setWith(nil, "3", "1", "x", "2").All()), []string{"1", "3", "x", "2"})
}

func TestZSetEncodings(t *testing.T) {
	const small, large, largeIn72 = "ziplist ziplist listpack", "skiplist skiplist skiplist", "ziplist ziplist skiplist"
	of, long := builtBy(zsetWith), textOf(65)
	firstOf200 := func(n int) func(*Config) *ZSet {
		return func(c *Config) *ZSet { return zsetWith(c, numbered("m", 200)...).Select(ByRank(0, n-1)) }
	}
	runEncodingCases(t, []encodingCase[*ZSet]{
		{"128 members", small, of(numbered("m", 128)...), func(z *ZSet) { z.Add("m0", 7) }},
		{"129 members", large, of(numbered("m", 129)...), nil},
		{"64 bytes", small, of(textOf(64)), nil},
		{"65 bytes", large, of(long), nil},
		{"a long member refused", small, of("a"), func(z *ZSet) { z.AddMany(IfPresent, Member{long, 1}) }},
		{"no way back", large, of("a", long), func(z *ZSet) { z.Remove(long) }},
		{"emptied", small, of(long), func(z *ZSet) { z.PopMin(1) }},
		{"one member 128 times", small, of(), func(z *ZSet) { z.AddMany(Always, make([]Member, 128)...) }},
		{"one member 129 times", largeIn72, of(), func(z *ZSet) { z.AddMany(Always, make([]Member, 129)...) }},
		{"129 refused", largeIn72, of("a"), func(z *ZSet) { z.AddMany(IfPresent, make([]Member, 129)...) }},
		{"128 selected", small, firstOf200(128), nil},
		{"129 selected", large, firstOf200(129), nil},
	})
}

func TestChangedConfigAppliesFromTheNextEdit(t *testing.T) {
	cfg := Redis72()
	h := hashWith(cfg, "a", "b")
	cfg.HashMaxEntries = 1
	h.Get("a")
	mustEqual(t, "after a read", h.Encoding(), EncodingListpack)
	h.Set("a", "1")
	mustEqual(t, "after a write", h.Encoding(), EncodingHashtable)
}

func TestZeroValues(t *testing.T) {
	var (
		s String
		l List
		h Hash
		m Set
		z ZSet
	)
	s.Append("a")
	l.PushBack("a")
	h.Set("a", "b")
	m.Add("1")
	z.Add("a", 1)
	var got []string
	for _, v := range []Value{&s, &l, &h, &m, &z} {
		got = append(got, fmt.Sprint(v.Type(), v.Encoding()))
	}
	mustList(t, "zero values", got, []string{"string embstr", "list listpack", "hash listpack", "set intset", "zset listpack"})
	mustEqual(t, "unknown names", fmt.Sprint(Type(0), Type(99), Encoding(99)), "none Type(99) Encoding(99)")
}
