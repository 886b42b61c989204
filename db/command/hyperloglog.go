package command

import "github.com/redisds/redisds/object"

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

// sketches reads the remaining words as keys, and returns their HyperLogLogs, with nil
// for a missing key. It checks them in order, because the first bad key decides the
// error.
func (c *call) sketches() (all []*object.String) {
	for c.more() {
		s := c.stringIfAny(c.next())
		if s != nil {
			check(s.CheckSketch(), sketchWordings...)
		}
		all = append(all, s)
	}
	return all
}
