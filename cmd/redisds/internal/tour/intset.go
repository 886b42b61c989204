package tour

import (
	"encoding/binary"
	"math"

	"github.com/redisds/redisds/intset"
)

func tellIntset(p *page) {
	p.say(`An intset is a small set of integers, kept as a sorted array. All members have the same
		width, so a binary search can jump to any of them. Add 300, -1 and 5. Each number is stored
		with its low byte first.`)
	s := intset.New()
	for _, n := range []int64{300, -1, 5} {
		s.Add(n)
	}
	narrow, size := widthOf(s), len(s.Bytes())
	p.draw(s.Layout())

	const large = 70000
	p.step("Widening")
	p.say(`Add %d. The largest number that %d bytes can hold is %d. A > marks what changed.`, large, narrow, 1<<(8*narrow-1)-1)
	p.drawChange(s.LayoutWith, func() { s.Add(large) })
	p.say(`Every member was rewritten at %d bytes, so one insert took the set from %d bytes to %d.
		The new member needed no search: a number that is too wide for the set is larger or smaller
		than all the others, so it goes at one end.`, widthOf(s), size, len(s.Bytes()))

	p.step("It never narrows")
	p.say(`Remove %d again.`, large)
	p.drawChange(s.LayoutWith, func() { s.Remove(large) })
	p.say(`The lesson: an intset is as wide as the widest member that it has ever had. The same %d
		members now take %d bytes, not %d. If it narrowed, adding and removing one large number
		would rewrite the whole set each time.`, s.Len(), len(s.Bytes()), size)
}

func widthOf(s *intset.Set) int { return int(binary.LittleEndian.Uint32(s.Bytes())) }

func tryIntset(p *page, words []string) {
	p.say(`Start with an empty intset. A > marks what each step changes. Watch the width.`)
	s := intset.New()
	p.draw(s.Layout())
	toggle(p, integers[int64](p, words, math.MinInt64, math.MaxInt64), s.LayoutWith,
		func(n int64) { s.Add(n) }, func(n int64) { s.Remove(n) })
}
