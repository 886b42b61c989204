package tour

import (
	"fmt"
	"strconv"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/sds"
)

func tellSDS(p *page) {
	p.say(`An sds, or "simple dynamic string", is Redis's string: the bytes, behind a header that
		gives their length. Most strings never change, so a new one has no room to spare.`)
	s := sds.New([]byte("Redis"))
	p.draw(s.Layout())
	edit := func(change func()) { p.drawChange(s.LayoutWith, change) }

	p.step("Growing")
	p.say(`Append "!". It does not fit, so the string moves to a larger block. A > marks what changed.`)
	edit(func() { s.Append([]byte("!")) })
	p.say(`It needed %d bytes and took %d, and it has a larger header that records this capacity. Now append "!!".`, s.Len(), room(s))
	edit(func() { s.Append([]byte("!!")) })
	p.say(`The capacity is still %d: the new text went into the spare bytes, and nothing moved.`, room(s))

	p.step("Lazy freeing")
	p.say(`Cut the string down to its first three bytes.`)
	edit(func() { s.KeepRange(0, 2) })
	p.say(`Nothing was freed or erased: the old text stays in the %d spare bytes until an append
		overwrites it. The spare bytes are freed only on request (sdsRemoveFreeSpace):`, s.Avail())
	edit(s.Shrink)

	p.step("The rule")
	showGrowth(p)
}

func room(s *sds.String) int { return s.Len() + s.Avail() }

func showGrowth(p *page) {
	const appends, few = 4_000_000, 3
	p.say(`Append one byte to an empty string %d times, and note each time that it has to move.`, appends)
	d := table("The first moves and the last", "move", "length", "spare", "header")
	s, moves := sds.New(nil), 0
	for range appends {
		full := s.Avail() == 0
		s.Append([]byte{'x'})
		if full {
			moves++
			d.Rows = append(d.Rows, row(strconv.Itoa(moves), strconv.Itoa(s.Len()), strconv.Itoa(s.Avail()), s.Class().String()))
		}
	}
	d.Rows = append(append(d.Rows[:1+few:1+few], row("...")), d.Rows[len(d.Rows)-few-1:]...)
	p.draw(d)
	p.say(`The lesson: a string that must grow takes twice the room that it needs, but never more than
		1 MiB extra. So all those appends cost %s, where a C string would be reallocated by every append.
		The price is memory that stays taken after the string shrinks.`, draw.Count(moves, "move"))
}

func trySDS(p *page, words []string) {
	p.say(`Start with an empty string. A > marks what each append changes.`)
	s := sds.New(nil)
	p.draw(s.Layout())
	for _, word := range words {
		p.step(fmt.Sprintf("Append %.40q", word))
		fits := len(word) <= s.Avail()
		p.drawChange(s.LayoutWith, func() { s.Append([]byte(word)) })
		if fits {
			p.say(`It fitted into the spare bytes, so nothing moved.`)
		} else {
			p.say(`It did not fit, so the string moved. It needed %d bytes and took %d.`, s.Len(), room(s))
		}
	}
}
