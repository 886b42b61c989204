package db_test

import (
	"bytes"
	"fmt"
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// releasedTargets has one target for each form of the bytes, with its version. Every other
// target wrote the same bytes as one of these, or refused the key "backlen".
var releasedTargets = map[string]int{
	"redis-3.0": 6, "redis-3.2": 7, "redis-4.0": 8, "redis-6.2": 9, "redis-7.0": 10, "redis-7.2": 11,
	"redis-7.4": 12, "redis-8.6": 13, "redis-8.8": 14, "valkey-9.0": 80, "valkey-9.1": 80,
}

// releasedStream is a stream whose pending entry 2-0 has been deleted.
const releasedStream = "stream 1-1[{a 1} {a \xff}] 3-0[{c 3}] last=3-0 " +
	"group g at 2-0: ann \xfe 1-1=ann*1@1700000000000 2-0=ann*2@1700000001000 group h at 3-0: "

const (
	releasedCounters  = "added=3 deleted=2-0; g read 2; h read -1"
	releasedConsumers = "; ann seen 1000 active 0; \xfe seen 1000"
)

// spellReaders adds what spell leaves out of a stream. Times count from 1700000000000.
func spellReaders(s *object.Stream) string {
	const start = 17e11
	var groups, consumers string
	for name, g := range s.Groups() {
		groups += fmt.Sprintf("; %s read %d", name, g.Info().EntriesRead)
		for name, c := range g.Consumers() {
			consumers += fmt.Sprintf("; %s seen %d", name, c.Seen.UnixMilli()-start)
			if !c.Active.IsZero() {
				consumers += fmt.Sprint(" active ", c.Active.UnixMilli()-start)
			}
		}
	}
	return spell(s) + groups + consumers
}

func spellWhole(key string, v object.Value) string {
	switch {
	case key == "stream:read":
		return spellReaders(v.(*object.Stream))
	case v.Type() == object.TypeHash:
		return spellWithDeadlines(v)
	}
	return spell(v)
}

// releasedFor returns what was written in a version of the format. What the version has
// no place for is filled in as a server does it.
func releasedFor(version int) map[string]string {
	const activeWhenSeen = "; ann seen 1000 active 1000; \xfe seen 1000 active 1000"
	keys := released("redis-7.2")
	switch {
	case version < 9:
		keys = released("redis-3.0")
	case version == 9:
		keys = released("redis-6.2")
		keys["0 stream:read"] = releasedStream + "added=2 deleted=0-0; g read -1; h read 2" + activeWhenSeen
	case version == 10:
		keys["0 stream:read"] = releasedStream + releasedCounters + activeWhenSeen
	default:
		keys["0 stream:read"] = releasedStream + releasedCounters + releasedConsumers
	}
	if version >= 12 {
		keys["0 hash:timed"] = releasedTimedHash
	}
	keys["0 backlen"] = "hash f=" + strings.Repeat("x", 16378) + " g=after" // servers differ in how they store this length
	return keys
}

func TestReleasedFilesOfEveryTargetAreRead(t *testing.T) {
	for target, version := range releasedTargets {
		name, want := "targets/"+target+".rdb", releasedFor(version)
		if version >= 10 {
			want["lib"] = releasedLibrary
		}
		got := map[string]string{}
		for _, rec := range releasedRecords(t, name, object.Valkey91()) {
			if rec.Kind == rdb.KindFunction {
				got[rec.Name] = rec.Text
				continue
			}
			got[fmt.Sprint(rec.Database, " ", rec.Key)] = spellWhole(rec.Key, rec.Value) + until(rec.Deadline)
			if version >= 9 && (rec.Key == "int8" && rec.Idle != 90*time.Second || rec.Key == "int16" && rec.Frequency != 200) {
				t.Errorf("%s: %s has the idle time %v and the frequency %d", name, rec.Key, rec.Idle, rec.Frequency)
			}
		}
		holds(t, name, got, want)
	}
}

func TestReleasedPayloadsOfEveryTargetRestore(t *testing.T) {
	for target, version := range releasedTargets {
		name, got, want := "targets/"+target+".payloads", map[string]string{}, releasedFor(version)
		maps.DeleteFunc(want, func(key, _ string) bool { return key == "0 " || key[0] != '0' })
		for key, payload := range releasedBytes(t, name) {
			v, err := rdb.Restore(payload, object.Valkey91())
			succeeds(t, err)
			got["0 "+key] = spellWhole(key, v)
		}
		holds(t, name, got, want)
	}
}

// A keyspace saved the first file under LRU. It saved the second under LFU, with B+ trees
// and without compression.
func TestReleasedFilesOfNewerProfilesLoad(t *testing.T) {
	want := released("redis-7.2")
	want["0 hash:timed"] = releasedTimedHash
	for _, name := range []string{"saved-redis-7.4.rdb", "saved-valkey-9.1.rdb"} {
		for _, profile := range []*object.Config{object.Redis74(), object.Valkey91()} {
			holds(t, name, releasedKeys(t, name, profile), want)
		}
	}
}

// releasedKeys returns what a keyspace holds after it has loaded a file.
func releasedKeys(t *testing.T, name string, profile *object.Config) map[string]string {
	d, err := db.New(db.Options{Encoding: profile, Now: func() time.Time { return time.Unix(17e8, 0) }})
	succeeds(t, err)
	defer d.Close()
	succeeds(t, d.Load(bytes.NewReader(releasedFile(t, name)), db.LoadOptions{}))
	got := map[string]string{}
	succeeds(t, d.View(func(tx *db.Tx) error {
		for index := 0; tx.Select(index) == nil; index++ {
			keys, _ := tx.Scan(0, object.ScanOptions{Count: 1000})
			for _, key := range keys {
				v, _ := tx.Peek(key)
				deadline, _ := tx.Deadline(key)
				got[fmt.Sprint(index, " ", key)] = spellWhole(key, v) + until(deadline)
			}
		}
		return nil
	}))
	return got
}
