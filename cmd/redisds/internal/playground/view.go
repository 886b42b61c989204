package playground

import (
	"fmt"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/hyperloglog"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// Finding what has changed takes time in proportion to a value, so there are limits.
const (
	mostCompared    = 10_000  // elements or keys
	largestCompared = 4 << 20 // bytes
	largestDumped   = 256 << 10
)

// A view is one way to see a value or the keyspace. It is valid while that does not change.
type view struct {
	picture  func(layout.Options) layout.Diagram
	tooLarge bool // to be drawn whole
}

// whole draws all that can be compared.
func (v view) whole() layout.Diagram { return v.picture(layout.Options{All: !v.tooLarge}) }

// draw draws v with the changes marked, and with the given spans open.
func (v view) draw(c draw.Changes, open []layout.Span) layout.Diagram {
	d := c.Draw(v.picture, open...)
	if v.tooLarge {
		d.Notes = append(d.Notes, "This is too large to search for changes, so some may have no outline.")
	}
	return d
}

func keyspaceView(tx *db.Tx) view { return view{tx.LayoutWith, tx.Len() > mostCompared} }

// memoryView draws a value. If it is a string that holds a HyperLogLog, that is drawn too.
func memoryView(v object.Value) view {
	const largestSketch = 32 << 10
	s, isString := v.(*object.String)
	whole := view{v.LayoutWith, v.MemoryUsage() > largestCompared || !isString && v.Len() > mostCompared}
	if !isString || s.Len() > largestSketch {
		return whole
	}
	sketch, err := hyperloglog.Parse([]byte(s.String()))
	if err != nil {
		return whole
	}
	return view{picture: func(o layout.Options) layout.Diagram {
		const name = "sketch"
		d, part := v.LayoutWith(o), sketch.LayoutWith(draw.Within(o, name, 0))
		part.Name = name
		d.Parts = append(d.Parts, part)
		return d
	}}
}

// dumpView draws a value's payload. size is 0 if the value was not dumped.
func dumpView(v object.Value) (_ view, size int) {
	if v.MemoryUsage() > largestDumped {
		return noteView(`This value is too large to dump after each command. The view "In memory" still works.`), 0
	}
	payload, err := rdb.Dump(v, rdb.Options{})
	if err != nil {
		return noteView(err.Error()), 0
	}
	return view{picture: func(o layout.Options) layout.Diagram {
		d, err := rdb.Explain(payload, o)
		if err != nil {
			d.Notes = append(d.Notes, err.Error())
		}
		return d
	}, tooLarge: memoryView(v).tooLarge}, len(payload)
}

func noteView(note string) view {
	return view{picture: func(layout.Options) layout.Diagram { return layout.Diagram{Notes: []string{note}} }}
}

// checkOpen refuses a request that would make a picture too large to draw.
func checkOpen(open []layout.Span) error {
	const mostClicks, longest = 200, 256
	if len(open) > mostClicks {
		return fmt.Errorf("at most %d places in a picture can be opened", mostClicks)
	}
	for _, s := range open {
		if s.From < 0 || s.To < s.From || s.Len() > longest {
			return fmt.Errorf("bad request: cannot open from %d to %d", s.From, s.To)
		}
	}
	return nil
}
