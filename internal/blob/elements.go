package blob

import (
	"iter"
	"math/rand/v2"
	"slices"

	"github.com/redisds/redisds/internal/container"
	"github.com/redisds/redisds/sds"
)

// PushAll calls push with the text of each element that seq yields. The slice
// that push gets is valid only during the call.
func PushAll[T string | []byte | sds.Value](seq iter.Seq[T], push func([]byte)) {
	var text []byte
	for element := range seq {
		switch e := any(element).(type) {
		case []byte:
			push(e)
		case string:
			text = append(text[:0], e...)
			push(text)
		case sds.Value:
			text = e.AppendTo(text[:0])
			push(text)
		}
	}
}

// Strings yields a copy of the text of each value.
func Strings(values iter.Seq[sds.Value]) iter.Seq[string] {
	return func(yield func(string) bool) {
		values(func(v sds.Value) bool { return yield(v.String()) })
	}
}

// RandomPairs yields count random pairs of the entries of b. all must yield those
// entries. If unique is set, no pair is yielded twice. format is the name of the
// list's package, for a panic message.
func (b *Buffer) RandomPairs(format string, all iter.Seq[sds.Value], r *rand.Rand, count int, unique bool) iter.Seq2[sds.Value, sds.Value] {
	return func(yield func(sds.Value, sds.Value) bool) {
		version := b.Version()
		entries := slices.AppendSeq(make([]sds.Value, 0, b.Len()), all)
		for i := 0; i < count && len(entries) >= 2; i++ {
			b.CheckWalk(format, version)
			pair := entries[2*container.Rand(r).IntN(len(entries)/2):][:2]
			if !yield(pair[0], pair[1]) {
				return
			}
			if unique { // the first pair takes the place of this one
				copy(pair, entries)
				entries = entries[2:]
			}
		}
	}
}
