package command

import (
	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/object"
)

var sketchWordings = []wording{
	{object.ErrNotSketch, "WRONGTYPE Key is not a valid HyperLogLog string value."},
	{object.ErrDamagedSketch, "INVALIDOBJ Corrupted HLL object detected"},
}

func pfAdd(c *call) replied {
	s := c.string(c.next())
	changed, err := s.SketchAdd(c.words...)
	check(err, sketchWordings...)
	return c.reply.bool(changed)
}

func pfCount(c *call) replied {
	var count uint64
	var err error
	if len(c.words) > 1 {
		count, err = object.SketchCountUnion(c.sketches()...)
	} else if s := c.stringIfAny(c.next()); s != nil {
		count, err = s.SketchCountAndCache()
	}
	check(err, sketchWordings...)
	return c.reply.int64(int64(count))
}

func pfMerge(c *call) replied {
	target := c.words[0]
	sketches := c.sketches()
	c.tx.CountLookups(false) // the target has been counted once already
	check(c.string(target).SketchMerge(sketches[1:]...), sketchWordings...)
	return c.reply.ok()
}

// sketches reads the remaining words as keys, and returns their HyperLogLogs, with nil for a
// missing key. The first bad key decides the error, so before it fails for a wrong type it
// checks the earlier ones.
func (c *call) sketches() []*object.String {
	all := make([]*object.String, 0, len(c.words))
	for c.more() {
		v, found := c.tx.Value(c.next())
		s, ok := v.(*object.String)
		if found && !ok {
			for _, earlier := range all {
				check(earlier.CheckSketch(), sketchWordings...)
			}
			check(db.ErrWrongType)
		}
		all = append(all, s)
	}
	return all
}
