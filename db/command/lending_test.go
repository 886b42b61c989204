package command_test

import (
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/object"
)

// doLent runs a command as a server does: its words lie in a buffer that the next request
// overwrites.
func (f *fixture) doLent(args ...string) {
	buffer := []byte(strings.Join(args, ""))
	lent, rest := make([]string, len(args)), buffer
	for i, arg := range args {
		lent[i], rest = view.String(rest[:len(arg)]), rest[len(arg):]
	}
	f.do(lent...)
	clear(buffer)
}

func TestNoCommandKeepsTheWordsOfItsRequest(t *testing.T) {
	for _, cfg := range configs[len(configs)-2:] {
		for _, sample := range samples {
			if strings.HasSuffix(sample[0], "SPOP") {
				continue // it picks at random
			}
			for _, queued := range []bool{false, true} {
				lent, own := newFixture(t, cfg), newFixture(t, cfg)
				if queued {
					lent.must("MULTI")
					own.must("MULTI")
				}
				lent.doLent(lent.fill(sample)...)
				own.do(own.fill(sample)...)
				lent.do("EXEC")
				own.do("EXEC")
				if got, want := lent.state(), own.state(); !maps.Equal(got, want) {
					t.Errorf("%q, queued %v: the keys are\n%q, want\n%q", sample, queued, got, want)
				}
			}
		}
	}
}

func TestAReplyPastTheLimitIsAnError(t *testing.T) {
	f := newFixture(t, nil)
	f.must("SET", "long", strings.Repeat("x", 1<<20)) // replies share a long text
	gets := func(n int) []string { return append([]string{"MGET"}, slices.Repeat([]string{"long"}, n)...) }
	f.must(gets(20)...)
	const want = "ERR the reply would be larger than 1 GiB"
	if err := f.do(gets(1025)...).Err(); err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
	f.must("MULTI")
	f.must(gets(1025)...)
	f.must("INCR", "string")
	if got := f.do("EXEC").String(); got != "1) (error) "+want+"\n2) (integer) 11" {
		t.Errorf("EXEC gives %.200q", got)
	}
}

func TestAWriteLargerThanTheLimitChangesNothing(t *testing.T) {
	huge := strings.Repeat("x", 2<<20)
	for _, args := range [][]string{
		{"SET", "string", huge}, {"MSET", "string", "1", "other", huge}, {"APPEND", "string", huge},
		{"RPUSH", "list", "c", huge}, {"HSET", "hash", "a", "2", "c", huge}, {"XADD", "stream", "*", "a", huge},
	} {
		f := newFixture(t, nil)
		f.must("CONFIG", "SET", "maxmemory", "1mb", "maxmemory-policy", "allkeys-lru")
		before := f.state()
		if err := f.do(args...).Err(); !errors.Is(err, db.ErrOutOfMemory) {
			t.Errorf("%s gives %v", args[0], err)
		}
		if !maps.Equal(f.state(), before) {
			t.Errorf("%s has changed the keys", args[0])
		}
	}
}

// The keyspace counts more than the bytes of a value, so it also refuses one that is a little
// smaller than the limit.
func TestAWriteNearTheLimitChangesAllOrNothing(t *testing.T) {
	for size := 1<<20 - 128<<10; size < 1<<20; size += 4000 {
		long := strings.Repeat("x", size)
		source := newFixture(t, nil)
		source.must("SET", "long", long)
		for _, args := range [][]string{
			{"MSET", "string", "1", "other", long}, {"MSETNX", "new", "1", "other", long},
			{"RESTORE", "string", "0", source.dump("long"), "REPLACE"},
		} {
			f := newFixtureOf(t, nil, args)
			f.must("CONFIG", "SET", "maxmemory", "1mb")
			before := f.state()
			if f.do(args...).Err() != nil && !maps.Equal(f.state(), before) {
				t.Errorf("%s of %d bytes has failed, but changed the keys", args[0], size)
			}
		}
	}
}

func TestACommandIsNotRefusedForItsReplyAfterAChange(t *testing.T) {
	long, many := strings.Repeat("x", 1<<20), 20_000
	fields := append([]string{"FIELDS", strconv.Itoa(many)}, slices.Repeat([]string{"a"}, many)...)
	for _, args := range [][]string{
		{"XREADGROUP", "GROUP", "g", "b", "STREAMS", "stream", ">"},
		{"XAUTOCLAIM", "stream", "g", "b", "0", "0"},
		append([]string{"BITFIELD", "string"}, slices.Repeat([]string{"INCRBY", "u32", "0", "1"}, many)...),
		append([]string{"HEXPIRE", "hash", "5"}, fields...),
		append([]string{"HPERSIST", "hash"}, fields...),
		append([]string{"HGETEX", "hash", "EX", "5"}, fields...),
		append([]string{"HGETEX", "hash", "PERSIST"}, fields...),
	} {
		f := newFixture(t, object.Valkey91())
		f.must("SET", "long", long)
		f.must("HEXPIRE", "hash", "100", "FIELDS", "1", "a")
		f.must("XADD", "stream", "4-1", "a", long)
		f.must("XREADGROUP", "GROUP", "g", "a", "STREAMS", "stream", ">")
		f.must("XADD", "stream", "5-1", "a", long)
		before := f.state()
		f.must("MULTI")
		f.must(append([]string{"MGET"}, slices.Repeat([]string{"long"}, 1023)...)...) // nearly 1 GiB
		f.must(args...)
		replies, _ := f.do("EXEC").Array()
		if err := replies[1].Err(); err != nil && !maps.Equal(f.state(), before) {
			t.Errorf("%.20q has changed the keys, and gives %v", args[:3], err)
		}
	}
}
