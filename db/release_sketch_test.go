package db_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// releasedSketches gives the elements in each key of the released files: "e0", "e1"
// and so on. The counts are those that Redis 7.2 gives after it loads the file. Only
// the key "counted" was saved with an up-to-date count in its header.
var releasedSketches = map[string]struct{ elements, count int }{
	"empty": {0, 0}, "sparse": {300, 302}, "counted": {3, 3}, "dense": {20_000, 19901},
}

func TestReleasedSketchesLoad(t *testing.T) {
	for _, profile := range []func() *object.Config{object.Redis30, object.Redis62, object.Redis72, object.Redis74, object.Valkey91} {
		d, err := db.New(db.Options{Encoding: profile()})
		succeeds(t, err)
		succeeds(t, d.Load(bytes.NewReader(releasedFile(t, "sketches.rdb")), db.LoadOptions{}))
		succeeds(t, d.Update(func(tx *db.Tx) error {
			for key := range releasedSketches {
				s, err := tx.String(key)
				succeeds(t, err)
				holdsSketch(t, key, s)
			}
			return nil
		}))
		succeeds(t, d.Close())

		for key, payload := range releasedBytes(t, "sketches.payloads") {
			v, err := rdb.Restore(payload, profile())
			succeeds(t, err)
			holdsSketch(t, key, v.(*object.String))
		}
	}
}

// holdsSketch also adds the elements again. That changes nothing only if the hash
// function is still the one that filled the sketch.
func holdsSketch(t *testing.T, key string, s *object.String) {
	t.Helper()
	want := releasedSketches[key]
	elements := make([]string, want.elements)
	for i := range elements {
		elements[i] = fmt.Sprint("e", i)
	}
	if changed, err := s.SketchAdd(elements...); changed || err != nil {
		t.Errorf("%s: adding its elements again gave %t, %v", key, changed, err)
	}
	if count, err := s.SketchCount(); count != uint64(want.count) || err != nil {
		t.Errorf("%s: the count is %d, %v; want %d", key, count, err, want.count)
	}
}
