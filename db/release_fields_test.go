package db_test

import (
	"bytes"
	"maps"
	"slices"
	"testing"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

var releasedTimedHashes = map[string]string{
	"small":     "hash early=x late=2 stays=1; early, until 4102444800000; late, until 4102444800123",
	"large":     "hash early=x late=2 long=" + ab + " stays=1; early, until 4102444800000; late, until 4102444800123",
	"persisted": "hash early=x late=2 stays=1",
}

func spellWithDeadlines(v object.Value) string {
	h, text := v.(*object.Hash), spell(v)
	for _, field := range slices.Sorted(maps.Keys(maps.Collect(h.All()))) {
		if deadline, _ := h.Deadline(field); !deadline.IsZero() {
			text += "; " + field + until(deadline)
		}
	}
	return text
}

// Each server's form must open under both profiles.
func TestReleasedFieldDeadlinesLoad(t *testing.T) {
	eachTimedProfile(t, func(t *testing.T, d *timedDB) {
		for _, name := range []string{"fields-redis-7.4", "fields-valkey-9.1"} {
			succeeds(t, d.Load(bytes.NewReader(releasedFile(t, name+".rdb")), db.LoadOptions{}))
			loaded, restored := map[string]string{}, map[string]string{}
			d.do(func(tx *db.Tx) {
				for key, payload := range releasedBytes(t, name+".payloads") {
					v, err := rdb.Restore(payload, tx.Config())
					succeeds(t, err)
					restored[key] = spellWithDeadlines(v)
					if v, ok := tx.Peek(key); ok {
						loaded[key] = spellWithDeadlines(v)
					}
				}
			})
			holds(t, name+".rdb", loaded, releasedTimedHashes)
			holds(t, name+".payloads", restored, releasedTimedHashes)
		}
	})
}
