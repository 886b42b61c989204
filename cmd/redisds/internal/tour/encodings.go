package tour

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/object"
)

// farthest is larger than every threshold, in elements or in bytes.
const farthest = 10_000

// unlimited lists the encodings that have no size limit.
var unlimited = []string{"raw", "linkedlist", "quicklist", "hashtable", "skiplist"}

func tellEncodings(p *page) {
	p.say(`A value has a type, which commands see, and an encoding, which is how it is stored. A small
		value is packed into one block. That saves memory, but a long block is slow to search or edit.
		So when the value passes a limit, Redis converts it. Under Redis 7.2, run SADD s 1 2.`)
	s := object.NewSet(nil)
	s.Add("1", "2")
	p.draw(s.LayoutWith(p.options))

	p.step("One conversion")
	p.say(`Run SADD s x. An %v holds only integers. A ^ marks the change in the header.`, s.Encoding())
	s.Add("x")
	d := s.LayoutWith(p.options)
	d.Mark("encoding")
	p.draw(d)

	p.step("Every conversion")
	p.say(`Each row below is a value grown to n = 1, 2, 3 and so on, under a release's defaults. The number
		on an arrow is the first n that has the next encoding.`)
	x := strings.Repeat("x", farthest)
	p.drawPair(trails("string: SET n bytes", afresh(func(c *object.Config, n int) object.Value { return object.NewString(c, x[:n]) })),
		trails("string: SET a number of n digits, all 1", afresh(func(c *object.Config, n int) object.Value { return object.NewString(c, strings.Repeat("1", n)) })))
	for _, kind := range collections(p) {
		p.drawPair(
			trails(kind.name+": n "+kind.element+"s of 10 bytes", kind.growing(word)),
			trails(kind.name+": one "+kind.element+" of n bytes", afresh(func(c *object.Config, n int) object.Value {
				v := kind.make(c)
				v.add(x[:n])
				return v.Value
			})))
		if kind.name == "set" {
			p.draw(trails("set: n integers", kind.growing(strconv.Itoa)))
		}
	}
	p.say(`A stream has one encoding, %v. Bitmaps are strings, and geo indexes are sorted sets.`, object.NewStream(nil).Encoding())

	p.step("Converting back")
	showShrinking(p)
}

func showShrinking(p *page) {
	const elements = 1000
	var back []string
	for _, kind := range collections(p) {
		for _, r := range releases {
			v := kind.make(r.config())
			for n := range elements {
				v.add(word(n))
			}
			large := v.Encoding()
			for n := elements - 1; n > 0; n-- {
				v.remove(word(n))
				if v.Encoding() != large {
					back = append(back, fmt.Sprintf("the %s of %s, to a %v at %d elements", kind.name, r.name, v.Encoding(), n))
					break
				}
			}
		}
	}
	p.say(`Grow each type to %d elements under each release, and then remove all but one. Only one value converts back:
		%s. It waits until it is at half its limit. Otherwise a list near the limit would convert on every
		push and pop.`, elements, list(back))
	p.say(`The lesson: a value's encoding depends on the release and on its history, and one long element
		is enough to convert it. OBJECT ENCODING shows the current encoding.`)
}

var releases = []struct {
	name   string
	config func() *object.Config
}{{"Redis 3.0", object.Redis30}, {"Redis 6.2", object.Redis62}, {"Redis 7.2", object.Redis72}}

// word returns the nth of many strings of 10 bytes.
func word(n int) string { return fmt.Sprintf("item:%05d", n) }

// A growth starts a value under a Config, and returns a function. That function is
// called with n = 1, 2, 3 and so on, and returns the value at size n.
type growth func(*object.Config) func(n int) object.Value

// afresh returns a growth that makes a new value for each size.
func afresh(build func(c *object.Config, n int) object.Value) growth {
	return func(c *object.Config) func(int) object.Value {
		return func(n int) object.Value { return build(c, n) }
	}
}

// trails draws, for each release, the encodings that a value has as it grows.
func trails(title string, start growth) layout.Diagram {
	d := layout.Diagram{Title: title}
	for _, release := range releases {
		r, at, last := layout.Row{Label: release.name}, start(release.config()), ""
		for n := 1; n <= farthest && !slices.Contains(unlimited, last); n++ {
			encoding := at(n).Encoding().String()
			if encoding != last {
				r.Nodes, last = append(r.Nodes, layout.Node{Role: layout.RoleKind, Text: encoding, Arrow: layout.Forward, Label: strconv.Itoa(n)}), encoding
			}
		}
		d.Rows = append(d.Rows, r)
	}
	return d
}

// A collection is a value of any type that has elements.
type collection struct {
	object.Value
	add, remove func(element string)
}

type kind struct {
	name, element string
	make          func(*object.Config) collection
}

// growing returns a growth that adds element(n) to one value.
func (k kind) growing(element func(n int) string) growth {
	return func(c *object.Config) func(int) object.Value {
		v := k.make(c)
		return func(n int) object.Value {
			v.add(element(n))
			return v.Value
		}
	}
}

func collections(p *page) []kind {
	return []kind{
		{"list", "element", func(c *object.Config) collection {
			l := object.NewList(c)
			return collection{l, func(e string) { l.PushBack(e) }, func(string) { l.PopBack() }}
		}},
		{"hash", "field", func(c *object.Config) collection {
			h := object.NewHash(c)
			return collection{h, func(e string) { h.Set(e, "v") }, func(e string) { h.Delete(e) }}
		}},
		{"set", "member", func(c *object.Config) collection {
			s := object.NewSet(c)
			return collection{s, func(e string) { s.Add(e) }, func(e string) { s.Remove(e) }}
		}},
		{"zset", "member", func(c *object.Config) collection {
			z := object.NewZSet(c)
			add := func(e string) {
				_, err := z.Add(e, 0)
				p.check(err)
			}
			return collection{z, add, func(e string) { z.Remove(e) }}
		}},
	}
}

func tryEncodings(p *page, words []string) {
	p.say(`Start with an empty set under each release. The picture shows the set in Redis 7.2. Try integers of different
		sizes, a short word, and a word of more than 64 bytes.`)
	var sets []*object.Set
	for _, r := range releases {
		sets = append(sets, object.NewSet(r.config()))
	}
	for _, word := range words {
		p.step(fmt.Sprintf("SADD s %.40q", word))
		encodings := table("", "release", "encoding")
		p.drawChange(sets[len(sets)-1].LayoutWith, func() {
			for i, s := range sets {
				s.Add(word)
				encodings.Rows = append(encodings.Rows, row(releases[i].name, s.Encoding().String()))
			}
		})
		p.draw(encodings)
	}
}
