package tour

import (
	"fmt"
	"maps"
	"slices"

	"github.com/redisds/redisds/dict"
	"github.com/redisds/redisds/internal/draw"
)

// A rehashStory explains each operation on a dict that only grows.
type rehashStory struct {
	*page
	homes map[string]int // for each key, the number of buckets in the table that has it
}

// tell explains the insert or lookup of a key, from the dict's state before and after.
func (s rehashStory) tell(key string, before, after dict.Stats) {
	if len(before.Tables) == 2 {
		s.tellMove(before, after)
	}
	newest := len(after.Tables) - 1
	buckets := after.Tables[newest].Buckets
	home, found := s.homes[key]
	switch {
	case !found:
	case home == buckets && newest == 1:
		s.say(`The lookup misses %.40q in table 0, and finds it in bucket %d of table 1.`, key, bucketOf(key, home))
		return
	case len(before.Tables) == 1:
		s.say(`The lookup finds %.40q in bucket %d. No rehash is under way, so nothing moves.`, key, bucketOf(key, home))
		return
	default:
		s.say(`The lookup finds %.40q in bucket %d of table 0.`, key, bucketOf(key, home))
		return
	}

	if len(before.Tables) == 0 {
		s.say(`The first insert makes a table of %d buckets.`, buckets)
	} else if before.Tables[len(before.Tables)-1].Buckets != buckets {
		s.say(`There were %d keys in %d buckets, so the dict grows: it makes table 1, of %d buckets. The old keys stay
			in table 0 for now, and new keys go only to table 1.`, len(s.homes), after.Tables[0].Buckets, buckets)
	}
	s.homes[key] = buckets
	s.say(`The hash of %.40q is %d, and that modulo %d is %d. So the key goes into bucket %[4]d of table %d.`,
		key, plainHash(key), buckets, bucketOf(key, buckets), newest)
}

// tellMove explains the rehash step with which an operation began.
func (s rehashStory) tellMove(before, after dict.Stats) {
	from, to := before.Tables[0].Buckets, before.Tables[1].Buckets
	finished := after.Tables[0].Buckets != from
	var moves []string
	emptied := 0
	for _, key := range slices.Sorted(maps.Keys(s.homes)) {
		if s.homes[key] == from && (finished || bucketOf(key, from) < after.RehashIndex) {
			s.homes[key], emptied = to, bucketOf(key, from)
			moves = append(moves, fmt.Sprintf("%.40q to bucket %d", key, bucketOf(key, to)))
		}
	}
	if moves == nil {
		s.say(`First comes a step of the rehash. It passes %s and then gives up, so no key moves.`,
			draw.Count(after.RehashIndex-before.RehashIndex, "empty bucket"))
		return
	}
	s.say(`First comes a step of the rehash. It empties bucket %d of the old table, and moves %s of the new table.`, emptied, list(moves))
	if finished {
		s.say(`That was the last chain. The rehash is over, and the table of %d buckets becomes table 0.`, to)
	}
}
