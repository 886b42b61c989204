package object

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/redisds/redisds/internal/robj"
)

// withClock gives cfg a clock, and returns the variable that holds its time in Unix
// milliseconds.
func withClock(cfg *Config) (*Config, *int64) {
	now := int64(1_700_000_000_000)
	cfg.Now = func() time.Time { return time.UnixMilli(now) }
	return cfg, &now
}

type timedField struct {
	value    string
	deadline int64
}

// modelExpire does what HPEXPIREAT does, for one field of a map.
func modelExpire(model map[string]timedField, name string, when Condition, deadline, now int64) ExpireResult {
	f, found := model[name]
	refused := map[Condition]bool{
		IfAbsent:  f.deadline != 0,
		IfPresent: f.deadline == 0,
		IfGreater: f.deadline == 0 || deadline <= f.deadline,
		IfLess:    f.deadline != 0 && deadline >= f.deadline,
	}
	switch {
	case !found:
		return FieldMissing
	case refused[when]:
		return FieldUnchanged
	case deadline <= now:
		delete(model, name)
		return FieldDeleted
	}
	model[name] = timedField{f.value, deadline}
	return FieldScheduled
}

func TestDeadlinesMatchModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cfg, now := withClock(rapid.SampledFrom([]func() *Config{Redis74, Valkey91}).Draw(t, "profile")())
		cfg.HashMaxEntries = rapid.SampledFrom([]int{0, 4, 512}).Draw(t, "max entries")
		cfg.HashMaxValue = rapid.SampledFrom([]int{64, 512}).Draw(t, "max value")
		h, model := NewHash(cfg), map[string]timedField{}
		// The clock moves before each step, and nothing reads the hash in between. So
		// each method finds fields that have just expired.
		tick := func(step func(t *rapid.T, name string)) func(*rapid.T) {
			return func(t *rapid.T) {
				*now += rapid.Int64Range(0, 2).Draw(t, "elapsed")
				maps.DeleteFunc(model, func(_ string, f timedField) bool { return f.deadline != 0 && f.deadline < *now })
				step(t, anyWord.Draw(t, "name"))
			}
		}
		set := tick(func(t *rapid.T, _ string) {
			for _, name := range anyWords.Draw(t, "names") {
				value := anyWord.Draw(t, "value")
				_, found := model[name]
				mustEqual(t, "added", h.Set(name, value), !found)
				model[name] = timedField{value: value}
			}
		})
		expire := tick(func(t *rapid.T, _ string) {
			when := rapid.SampledFrom([]Condition{Always, Always, IfAbsent, IfPresent, IfGreater, IfLess}).Draw(t, "when")
			deadline, names := *now+rapid.Int64Range(-1, 12).Draw(t, "ttl"), anyWords.Draw(t, "names")
			var want []ExpireResult
			for _, name := range names {
				want = append(want, modelExpire(model, name, when, deadline, *now))
			}
			got, err := h.ExpireMany(when, time.UnixMilli(deadline), names...)
			mustEqual(t, "error", err, nil)
			mustList(t, "results", got, want)
		})
		t.Repeat(map[string]func(*rapid.T){
			"set": set, "expire": expire, "expire again": expire,
			"clone": tick(func(_ *rapid.T, name string) {
				old := h
				h = old.Clone()
				old.Delete(name, "a", "1")
			}),
			"persist": tick(func(t *rapid.T, name string) {
				f := model[name]
				mustEqual(t, "Persist", h.Persist(name), f.deadline != 0)
				if f.deadline != 0 {
					model[name] = timedField{value: f.value}
				}
			}),
			"delete": tick(func(t *rapid.T, name string) {
				_, found := model[name]
				mustEqual(t, "deleted", h.Delete(name) == 1, found)
				delete(model, name)
			}),
			"incr": tick(func(_ *rapid.T, name string) {
				if n, err := h.IncrBy(name, 1); err == nil {
					model[name] = timedField{strconv.FormatInt(n, 10), model[name].deadline}
				}
			}),
			"read": tick(func(t *rapid.T, _ string) {
				var fields []Field
				for name, f := range model {
					fields = append(fields, Field{name, f.value})
				}
				switch count := rapid.IntRange(0, 4).Draw(t, "count"); count {
				case 0:
					mustPick(t, h.Random, fields)
				case 1:
					mustScan(t, h.Scan, fields, nameOfField)
				default:
					mustSample(t, h.Sample(count), fields, count)
				}
			}),
			"": func(t *rapid.T) {
				got := map[string]timedField{}
				for name, value := range h.All() {
					deadline, _ := h.Deadline(name)
					got[name] = timedField{value, max(deadline.UnixMilli(), 0)}
				}
				if !maps.Equal(got, model) || h.Len() != len(model) {
					t.Fatalf("got %d fields %v, want %v", h.Len(), got, model)
				}
			},
		})
	})
}

// TestManyFieldsExpireInOrder is large enough for the table to rehash and for its
// records to move, which the index of deadlines has to follow.
func TestManyFieldsExpireInOrder(t *testing.T) {
	const n, span = 6000, 300
	for _, profile := range []func() *Config{Redis74, Valkey91} {
		cfg, now := withClock(profile())
		h, r, deadlines := NewHash(cfg), rand.New(rand.NewPCG(1, 2)), map[string]int64{}
		for range 4 * n {
			name := strconv.Itoa(r.IntN(n))
			h.IncrBy(name, 1)
			if deadlines[name] == 0 || r.IntN(2) == 0 {
				deadlines[name] = *now + 1 + r.Int64N(span)
				h.Expire(name, time.UnixMilli(deadlines[name]))
			}
		}
		for len(deadlines) > 0 {
			*now += 20
			for name, want := range deadlines {
				got, found := h.Deadline(name)
				if found != (want >= *now) || found && got.UnixMilli() != want {
					t.Fatalf("at %d, field %s has %v, %t, want %d", *now, name, got, found, want)
				}
				if !found {
					delete(deadlines, name)
				}
			}
			mustEqual(t, "Len", h.Len(), len(deadlines))
		}
		for h.body().Len() > 0 {
			h.Delete()
		}
		mustEqual(t, "the encoding of the emptied hash", h.Encoding(), EncodingListpack)
	}
}

func numberedHash(cfg *Config, n int) *Hash {
	h := NewHash(cfg)
	for i := range n {
		h.Set(fmt.Sprintf("%016d", i), "value")
	}
	return h
}

func TestWriteDeletesFewExpiredFields(t *testing.T) {
	cfg, now := withClock(Valkey91())
	h := numberedHash(cfg, 1000)
	names := slices.Sorted(maps.Keys(maps.Collect(h.All())))
	h.ExpireMany(Always, time.UnixMilli(*now+1), names...)
	*now += 2
	if n := h.Delete(names[500]); n != 0 || h.body().Len() < 900 || h.body().Len() == 1000 {
		t.Errorf("Delete = %d, and %d fields are still stored", n, h.body().Len())
	}
	mustEqual(t, "Len", h.Len(), 0)
}

func TestLoopYieldsTheFieldsOfItsStart(t *testing.T) {
	cfg, now := withClock(Redis74())
	h, seen := numberedHash(cfg, 3), 0
	h.Expire("0000000000000001", time.UnixMilli(*now+1))
	for range h.All() {
		*now += 10
		seen++
	}
	mustEqual(t, "fields", seen, 3)
	mustEqual(t, "Len afterwards", h.Len(), 2)
}

func TestDeadlineCostsAtMost30Bytes(t *testing.T) {
	for _, n := range []int{7500, 10_000, 14_000} {
		cfg, now := withClock(Valkey91())
		h := numberedHash(cfg, n)
		before := h.MemoryUsage()
		for i := range n {
			h.Expire(fmt.Sprintf("%016d", i), time.UnixMilli(*now+1+int64(i*7919%n)))
		}
		if each := float64(h.MemoryUsage()-before) / float64(n); each > 30 || each < 14 {
			t.Errorf("each of %d deadlines takes %.1f bytes", n, each)
		}
	}
}

func TestLayoutShowsDeadlines(t *testing.T) {
	for _, cfg := range []*Config{Redis74(), Valkey91()} {
		h := numberedHash(cfg, 2)
		h.Expire("0000000000000001", time.UnixMilli(40_000_000_000_000))
		if dot := h.Layout().DOT(); !strings.Contains(dot, "40000000000000") {
			t.Errorf("a %v is drawn without its deadline:\n%s", h.Encoding(), dot)
		}
	}
}

func TestExpireErrors(t *testing.T) {
	later := time.Now().Add(time.Hour)
	for _, c := range []struct {
		cfg      *Config
		when     Condition
		deadline time.Time
		want     error
	}{
		{nil, Always, later, ErrNoDeadlines},
		{Redis62(), Always, later, ErrNoDeadlines},
		{Redis74(), Always, time.UnixMilli(1 << 46), ErrDeadline},
		{Valkey91(), Always, time.Unix(1<<60, 0), ErrDeadline},
		{Valkey91(), IfAbsent | IfLess, later, ErrConditions},
	} {
		h := numberedHash(c.cfg, 1)
		before := h.Encoding()
		if _, err := h.ExpireMany(c.when, c.deadline, "0000000000000000"); !errors.Is(err, c.want) || h.Encoding() != before {
			t.Errorf("got %v and a %v, want %v", err, h.Encoding(), c.want)
		}
	}
}

func TestDeadlinesOnAnEarlyClock(t *testing.T) {
	cfg, now := withClock(Redis74())
	h := NewHash(cfg)
	h.SetMany(Field{"a", "1"}, Field{"b", "2"})

	*now = 0
	if _, err := h.Expire("a", time.UnixMilli(0)); h.Len() != 1 {
		t.Errorf("a deadline of now leaves %v, with error %v", h, err)
	}
	*now = time.Time{}.UnixMilli()
	if _, err := h.Expire("b", time.Time{}.Add(time.Second)); !errors.Is(err, ErrDeadline) {
		t.Errorf("a deadline that cannot be stored gives the error %v", err)
	}
	if deadline, found := h.Deadline("b"); !found || !deadline.IsZero() {
		t.Errorf("after the error, the deadline is %v, %t", deadline, found)
	}
}

func TestAnEqualDeadlineIsNeitherGreaterNorLess(t *testing.T) {
	cfg, now := withClock(Redis74())
	h, deadline := NewHash(cfg), time.UnixMilli(*now+5)
	h.Set("f", "v")
	h.Expire("f", deadline)
	for _, when := range []Condition{IfGreater, IfLess} {
		if got, err := h.ExpireMany(when, deadline, "f"); err != nil || got[0] != FieldUnchanged {
			t.Errorf("%v: got %v, %v", when, got, err)
		}
	}
}

func TestPersistCountsAsAChange(t *testing.T) {
	cfg, now := withClock(Redis74())
	h := NewHash(cfg)
	h.Set("f", "v")
	h.Expire("f", time.UnixMilli(*now+5))
	before := robj.HeaderOf(h).Changes
	h.Persist("f")
	if robj.HeaderOf(h).Changes == before {
		t.Error("no change was counted")
	}
}

// DUMP writes the earliest deadline that the hash has announced. So that time must
// change exactly when it changes in Redis 7.4.
func TestPostponingTheEarliestFieldIsAnnounced(t *testing.T) {
	cfg, now := withClock(Redis74())
	h := NewHash(cfg)
	h.Set("f", "v")
	h.Expire("f", time.UnixMilli(*now+1000))
	h.Expire("f", time.UnixMilli(*now+9000))
	if got := (*robj.BodyOf(h)).(*robj.TimedPackedHash).Announced - *now; got != 9000 {
		t.Errorf("the announced time is %d ms from now, want 9000", got)
	}
}

func TestDeletingFieldsKeepsTheDeadlinesOfTheOthers(t *testing.T) {
	const n = 3000
	cfg, now := withClock(Valkey91())
	h := NewHash(cfg)
	for i := range n {
		h.Set(strconv.Itoa(i), strings.Repeat("v", 100))
		h.Expire(strconv.Itoa(i), time.UnixMilli(*now+1+int64(i)))
	}
	full := h.MemoryUsage()
	for i := range n {
		if i%100 != 0 {
			h.Delete(strconv.Itoa(i))
		}
	}
	if got := h.MemoryUsage(); got > full/4 {
		t.Errorf("a hundredth of the fields take %d of %d bytes", got, full)
	}
	for i := 0; i < n; i += 100 {
		deadline, _ := h.Deadline(strconv.Itoa(i))
		if got := deadline.UnixMilli() - *now; got != 1+int64(i) {
			t.Fatalf("field %d expires in %d ms", i, got)
		}
	}
}

func TestZeroTimeMeansNever(t *testing.T) {
	for _, cfg := range []*Config{Redis72(), Redis74(), Valkey91()} {
		h := NewHash(cfg)
		h.SetMany(Field{"a", "1"}, Field{"b", "2"})
		_, _ = h.Expire("b", time.Now().Add(time.Hour))
		never, _ := h.Deadline("a")
		if found, err := h.Expire("b", never); !found || err != nil {
			t.Errorf("Expire = %t, %v", found, err)
		}
		if deadline, found := h.Deadline("b"); !found || !deadline.IsZero() {
			t.Errorf("Deadline = %v, %t", deadline, found)
		}
	}
}
