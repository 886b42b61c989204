package command_test

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/redisds/redisds/db"

	"github.com/redisds/redisds/internal/mem/view"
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
