package tour

import (
	"fmt"
	"math/bits"
	"slices"
	"strconv"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
)

func tellScan(p *page) {
	p.say(`SCAN walks a hash table a few buckets in each call. Here each call reads one bucket. The server remembers nothing
		between calls. It gives the client a cursor, which is the number of the next bucket, or 0 at the end.
		As in "redisds tour rehash", each key is its own hash.`)
	s := scanner{d: newNumbers(4, 9, 6, 3)}
	keys := s.d.keys()

	p.step("Half a scan")
	p.say(`Start at cursor 0 and make two calls. A ^ marks each key that has been returned.`)
	p.draw(s.calls(2))
	p.drawDict(s.d, s.seen...)

	p.step("The table grows during the scan")
	p.say(`Another client adds 13, which starts a rehash, and makes two lookups, which move two buckets.`)
	s.d.add(13)
	s.d.GetAndRehash(13)
	s.d.GetAndRehash(13)
	p.drawDict(s.d, s.seen...)
	p.say(`With two tables, a call reads its bucket in the smaller table. It also reads the buckets of the
		larger table that this bucket splits into.`)
	p.draw(s.calls(1))
	p.say(`Let the rehash end. The scan goes on with the same cursor in the new table.`)
	s.d.finishRehash()
	p.draw(s.calls(toTheEnd))
	p.say(`It returned %s. %s`, list(s.seen), s.verdict(keys))

	p.step("Why it works")
	p.say(`The cursor does not count 0, 1, 2. It counts with its bits reversed, carrying from left to
		right. These are the cursors of two whole scans, in decimal and in binary:`)
	p.draw(layout.Diagram{Rows: []layout.Row{scanOrder(4, 2), scanOrder(8, 1)}})
	p.say(`When the table doubles, each bucket splits into two: the bucket drawn beneath it, and the next
		to the right. So the keys to the left of the cursor are the same at every size.`)

	p.step("The table shrinks during the scan")
	showShrinkingScan(p)
}

func showShrinkingScan(p *page) {
	s, kept := scanner{d: newNumbers(upTo(32)...)}, []int{0, 5, 16}
	p.say(`Start a new scan, of the keys 0 to %d.`, s.d.Len()-1)
	p.draw(s.calls(1))
	for key := range s.d.Len() {
		if !slices.Contains(kept, key) {
			s.d.Delete(key)
		}
	}
	s.d.finishRehash()
	p.say(`Delete all but %s. The table shrinks to %d buckets, which merges buckets that the scan has
		read with buckets that it has not read.`, list(kept), s.d.buckets()[0])
	p.drawDict(s.d, s.seen...)
	p.draw(s.calls(toTheEnd))
	p.say(`%s`, s.verdict(kept))
	p.say(`The lesson: a key that is there from the first call to the last is always returned, but may
		be returned more than once. A key that is added or removed during the scan may or may not be returned.`)
}

func upTo(n int) (keys []int) {
	for key := range n {
		keys = append(keys, key)
	}
	return keys
}

// A scanner is a client in the middle of a scan.
type scanner struct {
	d      numbers
	cursor uint64
	seen   []int
}

const toTheEnd = 1 << 30

// calls makes up to n calls, and returns a table of them.
func (s *scanner) calls(n int) layout.Diagram {
	d := table("", "buckets", "cursor", "next cursor", "keys returned")
	for range n {
		from, first := s.cursor, len(s.seen)
		s.cursor = s.d.Scan(from, func(key int, _ struct{}) { s.seen = append(s.seen, key) })
		d.Rows = append(d.Rows, row(list(s.d.buckets()), fmt.Sprint(from), fmt.Sprint(s.cursor), list(s.seen[first:])))
		if s.cursor == 0 {
			break
		}
	}
	return d
}

// verdict says how the scan treated the keys that were there throughout.
func (s *scanner) verdict(keys []int) string {
	var missed, repeated []string
	for _, key := range keys {
		i := slices.Index(s.seen, key)
		if i < 0 {
			missed = append(missed, draw.Nth("key", key))
		} else if slices.Contains(s.seen[i+1:], key) {
			repeated = append(repeated, draw.Nth("key", key))
		}
	}
	return fmt.Sprintf("Of the %d keys that were there throughout, it missed %s and repeated %s.", len(keys), list(missed), list(repeated))
}

// scanOrder returns the cursors of a scan of a full table. They are drawn stride columns apart.
func scanOrder(buckets, stride int) layout.Row {
	s := scanner{d: newNumbers(upTo(buckets)...)}
	r := layout.Row{Label: strconv.Itoa(buckets) + " buckets", Nodes: make([]layout.Node, buckets*stride)}
	for i := range buckets {
		r.Nodes[i*stride].Text = fmt.Sprintf("%d=%0*b", s.cursor, bits.Len(uint(buckets-1)), s.cursor)
		s.calls(1)
	}
	return r
}

func tryScan(p *page, words []string) {
	keys := integers(p, words, 0, largestNumber)
	first, later := keys[:(len(keys)+1)/2], keys[(len(keys)+1)/2:]
	s := scanner{d: newNumbers(first...)}
	picture := func() layout.Diagram {
		d := layout.Diagram{Parts: s.d.tables()}
		for _, t := range d.Parts {
			for _, r := range t.Rows {
				for i, n := range r.Nodes {
					key, err := strconv.Atoi(n.Text)
					r.Nodes[i].Marked = err == nil && slices.Contains(s.seen, key)
				}
			}
		}
		return d
	}
	p.say(`Start with the keys %s, each of which is its own hash. After each call of SCAN, another client adds one of
		the others. A ^ marks each key that has been returned.`, list(first))
	p.draw(picture())
	for {
		p.step(fmt.Sprint("SCAN ", s.cursor))
		p.draw(s.calls(1))
		if s.cursor != 0 && len(later) > 0 {
			p.say(`Then %d is added.`, later[0])
			s.d.add(later[0])
			later = later[1:]
		}
		p.draw(picture())
		if s.cursor == 0 {
			p.say(`The cursor is 0 again, so the scan is over. %s`, s.verdict(slices.Compact(slices.Sorted(slices.Values(first)))))
			return
		}
	}
}
