package aof

// A node of a cluster logs one command for the keys of a slot that it deletes or gives away:
//
//	CLUSTER FLUSHSLOT slot [SYNC|ASYNC]    in Valkey
//	TRIMSLOTS RANGES n first last ...      in Redis
//
// Finding those keys takes a pass over all keys, and a migration flushes thousands of slots.
// So slots are only marked, until a command might use a key in one of them.

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/internal/algo/slot"
)

var errSlots = errors.New("it does not name slots to flush")

func (k *keyspace) markSlots(words []string) error {
	var bounds []string
	switch name := strings.ToUpper(strings.Join(words[:min(len(words), 2)], " ")); {
	case name == "CLUSTER FLUSHSLOT" && (len(words) == 3 || len(words) == 4):
		bounds = []string{words[2], words[2]}
	case name == "TRIMSLOTS RANGES" && len(words) > 3 && len(words)%2 == 1:
		bounds = words[3:]
	default:
		return errSlots
	}
	for pair := range slices.Chunk(bounds, 2) {
		first, errFirst := strconv.Atoi(pair[0])
		last, errLast := strconv.Atoi(pair[1])
		if errFirst != nil || errLast != nil || first < 0 || last >= slot.Count {
			return errSlots
		}
		for n := first; n <= last; n++ {
			k.flushed[n] = true
		}
	}
	return nil
}

func (k *keyspace) isFlushed(key string) bool { return k.flushed[slot.Of(key)] }

// flushSlotsOf flushes the marked slots if any of the words could be a key in one.
func (k *keyspace) flushSlotsOf(words []string) error {
	if len(k.flushed) == 0 || !slices.ContainsFunc(words, k.isFlushed) {
		return nil
	}
	return k.flushSlots()
}

// flushSlots deletes the keys of the marked slots, in every database.
func (k *keyspace) flushSlots() error {
	if len(k.flushed) == 0 {
		return nil
	}
	defer clear(k.flushed)
	for _, database := range k.db.Stats().Databases {
		err := k.update(database.Index, func(tx *db.Tx) {
			for _, key := range keysOf(tx) {
				if k.isFlushed(key) {
					tx.Delete(key)
				}
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}
