package command_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/internal/algo/crc64"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// configs has each profile twice: as it is, and with the fixture on its thresholds.
var configs = func() (all []*object.Config) {
	for _, profile := range []func() *object.Config{object.Redis72, object.Redis62, object.Redis30, object.Redis74, object.Redis88, object.Valkey91} {
		low := profile()
		low.ListFill, low.ListMaxEntries, low.ListCompressDepth = 1, 4, 1
		low.HashMaxEntries, low.SetMaxIntsetEntries, low.SetMaxEntries, low.ZSetMaxEntries = 1, 2, 3, 2
		low.StreamNodeMaxEntries = 2
		all = append(all, profile(), low)
	}
	return all
}()

// awkward has no number that is both legal and large enough to be slow.
var awkward = append(strings.Fields(`a b g 0 1 2 -1 -2 1.5 -0 1-1 1-* * $ > - + ( (1 [a inf -inf nan 1e400 1e-320 180 85.05112878
	km u8 i64 #1 2147483648000 9223372036854775807 -9223372036854775807 -9223372036854775808 18446744073709551615
	18446744073709551615-18446744073709551615 none`), "", strings.Repeat("a", 65), strings.Repeat("ab", 5000))

// state holds every value to its rules, and returns all that a user could read.
func (f *fixture) state() map[string]string {
	state := map[string]string{}
	f.view(func(tx *db.Tx) {
		for database := 0; tx.Select(database) == nil; database++ {
			keys, _ := tx.Scan(0, object.ScanOptions{Count: math.MaxInt})
			for _, key := range keys {
				v, ok := tx.Peek(key)
				if !ok {
					continue // as in Redis, SCAN lists a hash whose fields have all expired
				}
				contents, err := checkedContents(v, tx.Config())
				if err != nil {
					f.t.Fatalf("%v %q: %v", v.Type(), key, err)
				}
				deadline, _ := tx.Deadline(key)
				state[fmt.Sprint(database, " ", key)] = fmt.Sprint(deadline.UnixMilli(), v.Type(), contents)
			}
		}
	})
	return state
}

// checkedContents sends v through a payload, because Restore refuses whatever is
// empty, repeated, out of order or miscounted.
func checkedContents(v object.Value, cfg *object.Config) ([]string, error) {
	target := rdb.TargetOf(cfg)
	if target == rdb.Redis30 || target == rdb.Redis62 {
		target = rdb.Redis72 // which has all of a stream
	}
	payload, err := rdb.Dump(v, rdb.Options{Target: target})
	if err != nil {
		return nil, err
	}
	restored, err := rdb.Restore(payload, cfg)
	if err != nil {
		return nil, err
	}
	contents := contentsOf(v)
	if again := contentsOf(restored); !slices.Equal(contents, again) || restored.Len() != v.Len() {
		return nil, fmt.Errorf("%d of %q came back as %d of %q", v.Len(), contents, restored.Len(), again)
	}
	if v.Type() == object.TypeStream {
		contents = append(contents, string(payload)) // for its groups
	}
	return contents, nil
}

func contentsOf(v object.Value) (contents []string) {
	switch v := v.(type) {
	case *object.String:
		return []string{v.String()}
	case *object.List:
		return slices.Collect(v.All())
	case *object.Set:
		return slices.Sorted(v.All())
	case *object.Hash:
		for field, value := range v.All() {
			deadline, _ := v.Deadline(field)
			contents = append(contents, fmt.Sprint(field, "=", value, " ", deadline.UnixMilli()))
		}
		slices.Sort(contents)
		return contents
	case *object.ZSet:
		return pairs(func(yield func(string, float64) bool) {
			v.All()(func(name string, score float64) bool { return yield(name, score+0) }) // a listpack has no -0
		})
	}
	for entry := range v.(*object.Stream).All() {
		contents = append(contents, fmt.Sprint(entry))
	}
	return contents
}

func pairs[V any](all iter.Seq2[string, V]) (texts []string) {
	for name, v := range all {
		texts = append(texts, fmt.Sprint(name, "=", v))
	}
	return texts
}

// step runs a command in the given state, and returns the next. One that fails
// must have changed nothing.
func (f *fixture) step(before map[string]string, args []string) map[string]string {
	reply := f.do(args...)
	if shown, resp := reply.String(), string(reply.AppendRESP(nil)); !strings.HasSuffix(resp, "\r\n") {
		f.t.Fatalf("%q gave %s, sent as %q", args, shown, resp)
	}
	after := f.state()
	if err := reply.Err(); err != nil && !errors.Is(err, context.Canceled) && !maps.Equal(before, after) {
		f.t.Fatalf("%q failed with %v, yet changed\n%q to\n%q", args, err, before, after)
	}
	return after
}

// sealed returns a payload with the checksum that lets it past RESTORE's first test.
func sealed(body []byte) string {
	body = append(slices.Clip(body), 6, 0) // a version that every profile takes
	return string(binary.LittleEndian.AppendUint64(body, crc64.Update(0, body)))
}

func bodyOf(payload string) []byte { return []byte(payload[:max(len(payload)-10, 0)]) }

func samplesWith(key string) [][]string {
	return slices.DeleteFunc(slices.Clone(samples), func(s []string) bool { return !slices.Contains(s, key) })
}

// mistaken returns args with up to three words replaced, added or left out.
func mistaken(t *rapid.T, args []string) []string {
	short := rapid.Map(rapid.SliceOfN(rapid.Byte(), 0, 4), func(p []byte) string { return string(p) })
	word := rapid.OneOf(rapid.SampledFrom(awkward), rapid.SampledFrom(fixtureKeys), rapid.SampledFrom(slices.Clone(args)), short)
	for range rapid.IntRange(0, 3).Draw(t, "mistakes") {
		i := rapid.IntRange(1, len(args)).Draw(t, "place")
		switch kind := rapid.IntRange(0, 5).Draw(t, "kind"); {
		case kind == 4 || i == len(args):
			args = slices.Insert(args, i, word.Draw(t, "word"))
		case kind == 5:
			args = slices.Delete(args, i, i+1)
		default:
			args[i] = word.Draw(t, "word")
		}
	}
	return args
}

// anyCommands plays samples with mistakes in them, most of them on one key, and
// now and then restores that key from a payload with a byte changed.
func anyCommands(t *rapid.T) {
	f := newFixture(t, rapid.SampledFrom(configs).Draw(t, "config"))
	key := rapid.SampledFrom(fixtureKeys).Draw(t, "key")
	sample := rapid.OneOf(rapid.SampledFrom(samplesWith(key)), rapid.SampledFrom(samples))
	state := f.state()
	play := func(t *rapid.T) { state = f.step(state, mistaken(t, f.fill(sample.Draw(t, "sample")))) }
	t.Repeat(map[string]func(*rapid.T){
		"one": play,
		"two": func(t *rapid.T) { play(t); play(t) },
		"two in a transaction": func(t *rapid.T) {
			state = f.step(state, []string{"MULTI"})
			play(t)
			play(t)
			state = f.step(state, []string{"EXEC"})
		},
		"restore": func(t *rapid.T) {
			body := bodyOf(f.dump(key))
			if len(body) > 0 {
				body[rapid.IntRange(0, len(body)-1).Draw(t, "offset")] ^= rapid.Byte().Draw(t, "bits")
			}
			state = f.step(state, []string{"RESTORE", key, "0", sealed(body), "REPLACE"})
		},
		"wait": func(*rapid.T) {
			f.now = f.now.Add(400 * time.Millisecond)
			state = f.state()
		},
	})
}

func TestOneBadWordChangesNothing(t *testing.T) {
	for _, sample := range samples {
		fresh := fixtureFor(t, sample).state()
		for i := 1; i < len(sample); i++ {
			for _, word := range []string{"geo", "stream", "9223372036854775807"} {
				f := fixtureFor(t, sample)
				args := f.fill(sample)
				args[i] = word
				f.step(fresh, args)
			}
		}
	}
}

func TestAnyCommands(t *testing.T) { rapid.Check(t, anyCommands) }

// A script is a fuzzer's bytes, read as choices. Past its end every choice is 0.
type script []byte

func (s *script) take(n int) []byte {
	taken := (*s)[:min(n, len(*s))]
	*s = (*s)[len(taken):]
	return taken
}

func (s *script) choose(n int) (choice int) {
	for _, b := range s.take(1 + min(n/256, 1)) {
		choice = choice<<8 | int(b)
	}
	return choice % n
}

// command returns a sample with up to three words replaced, added or left out.
func (s *script) command() []string {
	args := slices.Clone(samples[s.choose(len(samples))])
	for range s.choose(4) {
		i, kind := 1+s.choose(len(args)), s.choose(6)
		word := string(s.take(s.choose(5))) // four digits are too few to be slow
		if from := [][]string{nil, awkward, fixtureKeys, args}[s.choose(4)]; from != nil {
			word = from[s.choose(len(from))]
		}
		switch {
		case kind == 4 || i == len(args):
			args = slices.Insert(args, i, word)
		case kind == 5:
			args = slices.Delete(args, i, i+1)
		default:
			args[i] = word
		}
	}
	return args
}

// stateOf is a quick form of state. It reads only the given keys, and checks no rules.
func (f *fixture) stateOf(keys []string) (state []string) {
	f.view(func(tx *db.Tx) {
		for _, key := range keys {
			if v, found := tx.Peek(key); found {
				deadline, _ := tx.Deadline(key)
				state = append(append(state, key, strconv.FormatInt(deadline.UnixMilli(), 10)), contentsOf(v)...)
			}
		}
	})
	return state
}

// FuzzCommands is a short anyCommands that is quick enough for a fuzzer. It plays a
// few commands, and makes and checks only the keys that they name.
func FuzzCommands(f *testing.F) {
	// Hashes have random seeds, so an input does not cover the same code twice.
	// The fuzzer would then try for a minute to shorten each input that it keeps.
	limit := flag.Lookup("test.fuzzminimizetime")
	if limit.Value.String() == limit.DefValue {
		limit.Value.Set("20x")
	}
	for i := range samples {
		f.Add(uint8(i), []byte{byte(i >> 8), byte(i), 0})
	}
	f.Fuzz(func(t *testing.T, config uint8, choices []byte) {
		const maxCommands = 4
		var commands [][]string
		var named []string
		for s := script(choices); len(commands) < maxCommands && len(s) > 0; {
			args := s.command()
			commands, named = append(commands, args), append(named, args[1:]...)
		}
		f := newFixtureOf(t, configs[int(config)%len(configs)], named)
		for _, args := range commands {
			args = f.fill(args)
			before, reply := f.stateOf(args[1:]), f.do(args...)
			if !bytes.HasSuffix(reply.AppendRESP3(nil), []byte("\r\n")) {
				t.Fatalf("%q gave %v", args, reply)
			}
			if err := reply.Err(); err != nil && !errors.Is(err, context.Canceled) && !slices.Equal(before, f.stateOf(args[1:])) {
				t.Fatalf("%q failed with %v, yet changed %q", args, err, before)
			}
		}
		slices.Sort(named)
		f.view(func(tx *db.Tx) {
			for _, key := range slices.Compact(named) {
				if v, found := tx.Peek(key); found {
					if _, err := checkedContents(v, tx.Config()); err != nil {
						t.Fatalf("%v %q: %v", v.Type(), key, err)
					}
				}
			}
		})
	})
}

// FuzzRestore gives whatever RESTORE accepts to each sample for that type.
func FuzzRestore(f *testing.F) {
	for i, cfg := range configs {
		for _, key := range fixtureKeys {
			f.Add(bodyOf(newFixture(f, cfg).dump(key)), uint8(i))
		}
	}
	f.Fuzz(func(t *testing.T, body []byte, config uint8) {
		f, payload := newFixture(t, configs[int(config)%len(configs)]), sealed(body)
		if f.do("RESTORE", "none", "0", payload).Err() != nil {
			return
		}
		key, _ := f.do("TYPE", "none").Text()
		list := samplesWith(key)
		if key == "zset" {
			list = append(list, samplesWith("geo")...)
		}
		for _, sample := range list {
			f.must("FLUSHALL")
			f.must("RESTORE", key, "0", payload)
			args := f.fill(sample)
			if i := slices.Index(args, "geo"); i >= 0 {
				args[i] = key
			}
			f.step(f.state(), args)
		}
	})
}
