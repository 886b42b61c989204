package command

import (
	"math"
	"sync"

	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/object"
)

// A detailer writes what follows an element's name: the value of a hash's field, or the score
// of a sorted set's member. It is nil if nothing does.
type detailer func(*output, *object.Element)

// elements writes a flat array. If the form is Pairs, RESP3 groups each name with its detail.
func (o *output) elements(f resp.Form, all []object.Element, detail detailer) replied {
	if detail == nil {
		done := o.array(len(all))
		for i := range all {
			o.value(all[i].Name)
		}
		return done
	}
	done := o.arrayAs(f, 2*len(all))
	for i := range all {
		if f == resp.Pairs {
			o.arrayAs(resp.Pair, 2)
		}
		o.value(all[i].Name)
		detail(o, &all[i])
	}
	return done
}

// A scratch holds slices that package object fills with what it lends. They are pooled and
// not kept in the session, because the collector empties a pool, and they refer to values.
type scratch struct {
	elements []object.Element
	matches  []object.GeoMatch
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

func borrowScratch() *scratch { return scratches.Get().(*scratch) }

func (s *scratch) release() {
	const maxReused = 4096
	if cap(s.elements)+cap(s.matches) <= maxReused {
		scratches.Put(s)
	}
}

type population interface {
	BorrowSample(dst []object.Element, count int) []object.Element
	Len() int
}

// A negative count allows repeats, so a short command could ask for terabytes of reply.
const (
	maxRepeatBytes = 256 << 20
	pickBytes      = 128 // what a pick costs besides its text
)

// randomPicks is SRANDMEMBER, HRANDFIELD and ZRANDMEMBER.
func randomPicks[P population](c *call, open func(*call, string) P, withDetails string, detail detailer) replied {
	key, count, hasCount := c.next(), 1, c.more()
	if hasCount {
		count = c.signed()
	}
	if !c.accept(withDetails) {
		detail = nil
	}
	c.end()
	failIf(detail != nil && int64(max(count, -count)) > math.MaxInt64/2 && !c.rules().LaxCounts, errOutOfRange)
	p := open(c, key)
	failIf(p.Len() > 0 && -count > maxRepeatBytes/pickBytes, errOutOfRange)

	spare := borrowScratch()
	defer spare.release()
	spare.elements = p.BorrowSample(spare.elements[:0], count)
	picks := spare.elements
	switch {
	case !hasCount && len(picks) == 0:
		return c.reply.null()
	case !hasCount:
		return c.reply.value(picks[0].Name)
	case count < 0:
		checkRepeats(picks, detail != nil)
	}
	return c.reply.elements(resp.Pairs, picks, detail)
}

func checkRepeats(picks []object.Element, withDetails bool) {
	bytes := len(picks) * pickBytes
	for i := range picks {
		name, _ := picks[i].Name.Bytes()
		value, _ := picks[i].Value.Bytes()
		bytes += len(name)
		if withDetails {
			bytes += len(value)
		}
		failIf(bytes > maxRepeatBytes, errOutOfRange)
	}
}
