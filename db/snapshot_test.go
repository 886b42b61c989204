package db

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/iotest"
	"time"

	"github.com/redisds/redisds/db/internal/stored"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
	"github.com/redisds/redisds/stream"
)

func (f *fixture) saved() []byte {
	var file bytes.Buffer
	f.must(f.Save(&file))
	return file.Bytes()
}

// described returns a line for each key of every database.
func (f *fixture) described() (lines []string) {
	f.do(func(tx *Tx) {
		for index := 0; tx.Select(index) == nil; index++ {
			for _, key := range allKeys(tx) {
				v, _ := tx.Peek(key)
				deadline, _ := tx.Deadline(key)
				payload := must(rdb.Dump(v, rdb.Options{Target: rdb.Redis72}))
				lines = append(lines, fmt.Sprintf("%d %q %v %v %x", index, key, v.Encoding(), deadline, payload))
			}
		}
	})
	return lines
}

// filled returns a keyspace with every type but streams.
func filled(t tester, o Options) *fixture {
	f := newFixture(t, o)
	f.set("", "", 0)
	f.set("text", strings.Repeat("ab", 50), time.Hour)
	f.push("list", "a", "1")
	f.do(func(tx *Tx) {
		f.must(tx.Select(5))
		must(tx.Hash("text")).Set("f", "v")
		must(tx.Set("set")).Add("1", "2")
		must(must(tx.ZSet("zset")).Add("m", 0.1))
		tx.Expire("zset", epoch.Add(time.Minute))
	})
	return f
}

// fileOf returns a file of the given records, with no checksum.
func fileOf(records ...string) io.Reader {
	return strings.NewReader("REDIS0012" + strings.Join(records, "") + "\xff" + strings.Repeat("\x00", 8))
}

func recordsOf(t *testing.T, target rdb.Target, records ...rdb.Record) string {
	var file strings.Builder
	w := rdb.NewWriter(&file, rdb.Options{Target: target})
	for _, rec := range records {
		equal(t, "Write", w.Write(&rec), nil)
	}
	equal(t, "Close", w.Close(), nil)
	return file.String()[len("REDIS0012") : file.Len()-9]
}

func deadlineRecord(at time.Time) string {
	return string(binary.LittleEndian.AppendUint64([]byte{0xfc}, uint64(at.UnixMilli())))
}

func TestSaveAndLoad(t *testing.T) {
	for magic, cfg := range map[string]*object.Config{"REDIS0011": nil, "REDIS0009": object.Redis62(), "REDIS0006": object.Redis30()} {
		from, to := filled(t, Options{Encoding: cfg}), newFixture(t, Options{Encoding: cfg})
		to.do(func(tx *Tx) {
			must(tx.List("old")).PushBack("x")
			to.must(tx.Swap(0, 7))
		})
		file := from.saved()
		equal(t, "magic", string(file[:len(magic)]), magic)
		to.must(to.Load(bytes.NewReader(file), LoadOptions{}))
		same(t, magic, to.described(), from.described()...)
	}
}

func TestRedis30FileHasNoPlaceForAStream(t *testing.T) {
	f := newFixture(t, Options{Encoding: object.Redis30()})
	f.do(func(tx *Tx) { must(must(tx.Stream("s")).Add(object.Field{Name: "f"})) })
	fails(t, "Save", f.Save(io.Discard), errors.ErrUnsupported)
}

// A save that fails still reads the other keys, into the buffer that had the name.
func TestFailedSaveNamesItsKey(t *testing.T) {
	f := newFixture(t, Options{Encoding: object.Redis30()})
	f.do(func(tx *Tx) { must(must(tx.Stream("stream")).Add(object.Field{Name: "f"})) })
	for i := range 1000 {
		f.set(name("a longer key ", i), "v", 0)
	}
	var loss *rdb.Loss
	equal(t, "it is a Loss", errors.As(f.Save(io.Discard), &loss), true)
	equal(t, "key", loss.Key, "stream")
}

func TestSaveIsWholeAfterTheClockPanickedInAnother(t *testing.T) {
	readsLeft := math.MaxInt
	d := must(New(Options{Interval: -1, Now: func() time.Time {
		readsLeft--
		if readsLeft < 0 {
			panic("the clock is broken")
		}
		return epoch
	}}))
	f := &fixture{DB: d, t: t}
	for i := range 100 {
		f.set(name("k", i), "v", 0)
	}
	readsLeft = 3
	equal(t, "Save panics", panics(func() { _ = f.Save(io.Discard) }), true)
	readsLeft = math.MaxInt
	f.must(f.Load(bytes.NewReader(f.saved()), LoadOptions{}))
	equal(t, "keys", len(f.keys()), 100)
}

func TestNoCompression(t *testing.T) {
	for _, plain := range []bool{false, true} {
		file := filled(t, Options{NoCompression: plain}).saved()
		equal(t, "plain", bytes.Contains(file, bytes.Repeat([]byte("ab"), 50)), plain)
	}
}

func TestUsageTravelsByPolicy(t *testing.T) {
	for _, c := range []struct {
		from, to Policy
		want     Usage
	}{
		{VolatileLRU, NoEviction, Usage{Idle: time.Hour}},
		{AllKeysLFU, VolatileLFU, Usage{Frequency: 99}},
		{AllKeysRandom, AllKeysLRU, Usage{}},
		{AllKeysLFU, AllKeysLRU, Usage{}},
		{AllKeysLRU, AllKeysLFU, Usage{Frequency: 5}},
	} {
		from, to := filled(t, Options{Policy: c.from}), newFixture(t, Options{Policy: c.to})
		from.do(func(tx *Tx) { tx.SetUsage("list", Usage{time.Hour, 99}) })
		to.advance(time.Minute)
		to.must(to.Load(bytes.NewReader(from.saved()), LoadOptions{}))
		equal(t, fmt.Sprint(c.from, " to ", c.to), to.usage("list"), c.want)
	}
}

func TestSaveLeavesOutTheDead(t *testing.T) {
	f := newFixture(t, Options{})
	f.set("expired", "v", time.Second)
	f.advance(time.Minute)
	equal(t, "saved", bytes.Contains(f.saved(), []byte("expired")), false)
}

func TestLoadLeavesOutTheDeadAndTheEmpty(t *testing.T) {
	f := newFixture(t, Options{})
	f.must(f.Load(fileOf(
		deadlineRecord(epoch.Add(-time.Millisecond)), "\x00\x04dead\x01v",
		deadlineRecord(epoch), "\x00\x04last\x01v",
		"\x02\x05empty\x00",
	), LoadOptions{}))
	same(t, "keys", f.keys(), "last")
	same(t, "counted", f.figures().Databases, DatabaseStats{0, 1, 1})
}

func TestLoadedValuesObeyLaterSettings(t *testing.T) {
	f := filled(t, Options{Encoding: seeded()})
	f.push("list", strings.Repeat("v", stored.MaxInline)) // so that it is stored as an object
	f.must(f.Load(bytes.NewReader(f.saved()), LoadOptions{}))
	f.configure(func(o *Options) { o.Encoding.ListFill = 1 })
	f.push("list", "x")
	f.do(func(tx *Tx) { equal(t, "encoding", must(tx.List("list")).Encoding(), object.EncodingQuicklist) })
}

type readerFunc func([]byte) (int, error)

func (r readerFunc) Read(p []byte) (int, error) { return r(p) }

func TestSettingsChangedDuringALoadStay(t *testing.T) {
	f, file := newFixture(t, Options{}), fileOf()
	f.must(f.Load(readerFunc(func(p []byte) (int, error) {
		f.configure(func(o *Options) { o.Encoding.ListFill = 7 })
		return file.Read(p)
	}), LoadOptions{}))
	f.do(func(tx *Tx) { equal(t, "ListFill", tx.Config().ListFill, 7) })
}

func TestLoadEvictsDownToTheLimit(t *testing.T) {
	from, to := newFixture(t, Options{}), newFixture(t, Options{MaxMemory: 100_000, Policy: AllKeysLRU})
	for i := range 3000 {
		from.set(name("k", i), strings.Repeat("v", 100), 0)
	}
	to.must(to.Load(bytes.NewReader(from.saved()), LoadOptions{}))
	if memory := to.figures().Memory; memory > 100_000 || memory < 80_000 {
		t.Errorf("%d bytes are in use, want nearly 100000", memory)
	}
}

func TestFailedLoadChangesNothing(t *testing.T) {
	file := filled(t, Options{}).saved()
	f := newFixture(t, Options{})
	f.set("text", "old", time.Hour)
	before := f.described()
	var w Watch
	f.do(func(tx *Tx) { tx.Watch(&w, "text") })

	load := func(r io.Reader) error {
		err := f.Load(r, LoadOptions{OnLoss: func(l *Loss) { t.Errorf("told of %v", l) }})
		same(t, "keyspace", f.described(), before...)
		return err
	}
	for at := range file {
		fails(t, "a failing reader", load(io.MultiReader(bytes.NewReader(file[:at]), iotest.ErrReader(io.ErrNoProgress))), io.ErrNoProgress)
		equal(t, "a cut file fails", load(bytes.NewReader(file[:at])) != nil, true)
		if at >= len("REDIS0011") { // an earlier version would have no checksum
			damaged := slices.Clone(file)
			damaged[at] ^= 0x10
			equal(t, "a damaged file fails", load(bytes.NewReader(damaged)) != nil, true)
		}
	}
	fails(t, "database 16", load(fileOf("\xfe\x10", "\x00\x01k\x01v")), ErrDatabase)
	var damage *rdb.Error
	if err := load(fileOf("\xf5\x01x", "\x00\x01k\x01v", "\x00\x01k\x01w")); !errors.As(err, &damage) || damage.Key != "k" || damage.Offset != 17 {
		t.Errorf("a duplicate key gives %v", err)
	}
	fails(t, "no file", f.LoadFile(filepath.Join(t.TempDir(), "none"), LoadOptions{}), os.ErrNotExist)
	f.do(func(tx *Tx) { equal(t, "the watch saw a change", tx.Unwatch(&w), false) })
}

func TestLosses(t *testing.T) {
	timed := func(key string, deadlines map[string]time.Time) string {
		h := object.NewHash(nil)
		for field := range deadlines {
			h.Set(field, "v")
		}
		return recordsOf(t, rdb.Redis74, rdb.Record{Key: key, Value: h, FieldDeadlines: deadlines})
	}
	const module = "\x81\x00\x00\x00\x00\x00\x00\x00\x00" // the module named AAAAAAAAA
	past, future := epoch.Add(-time.Hour), epoch.Add(time.Hour)
	for _, c := range []struct {
		record, key, what string
		keys              []string
	}{
		{"\xf5\x0e#!lua name=lib", "", `function library "lib"`, nil},
		{"\x07\x01m" + module + "\x00", "m", "AAAAAAAAA", nil},
		{"\xf7" + module + "\x02\x02\x00", "", "AAAAAAAAA", nil},
		{timed("h", map[string]time.Time{"a": future, "b": future, "c": past}), "h", "2 field deadlines", []string{"h"}},
	} {
		f := newFixture(t, Options{})
		f.set("old", "", 0)
		var loss *Loss
		err := f.Load(fileOf(c.record), LoadOptions{})
		if !errors.As(err, &loss) || !errors.Is(err, errors.ErrUnsupported) || loss.Key != c.key || !strings.Contains(err.Error(), c.what) {
			t.Fatalf("got the %T %q, want a *Loss of %s in key %q that wraps ErrUnsupported", err, err, c.what, c.key)
		}
		same(t, "keys once refused", f.keys(), "old")

		var told []Loss
		f.must(f.Load(fileOf(c.record), LoadOptions{OnLoss: func(l *Loss) {
			told = append(told, *l)
			same(t, "keys, as OnLoss sees them", f.keys(), c.keys...)
		}}))
		same(t, "losses", told, *loss)
		f.do(func(tx *Tx) { equal(t, "fields", must(tx.Hash("h")).Len(), 2*len(c.keys)) })
	}

	f := newFixture(t, Options{})
	f.must(f.Load(fileOf(timed("h", map[string]time.Time{"a": past}), deadlineRecord(past), "\x07\x01m"+module+"\x00"), LoadOptions{}))
	same(t, "what had expired anyway", f.keys())
}

type writerFunc func([]byte) (int, error)

func (w writerFunc) Write(p []byte) (int, error) { return w(p) }

func TestSaveReportsAFailingWriter(t *testing.T) {
	f := filled(t, Options{})
	before := f.described()
	for room := range len(f.saved()) {
		fails(t, "Save", f.Save(writerFunc(func(p []byte) (int, error) {
			if len(p) > room {
				return room, io.ErrShortWrite
			}
			room -= len(p)
			return len(p), nil
		})), io.ErrShortWrite)
	}
	equal(t, "panics", panics(func() { _ = f.Save(writerFunc(nil)) }), true)
	same(t, "keyspace", f.described(), before...)
}

func TestFailedSaveFileLeavesTheOldOne(t *testing.T) {
	f, dir := filled(t, Options{Encoding: object.Redis30()}), t.TempDir()
	path, before := filepath.Join(dir, "dump.rdb"), f.described()
	f.must(f.SaveFile(path))
	f.do(func(tx *Tx) { must(must(tx.Stream("s")).Add(object.Field{Name: "f"})) })
	fails(t, "SaveFile", f.SaveFile(path), errors.ErrUnsupported)
	equal(t, "files", len(must(os.ReadDir(dir))), 1)
	f.must(f.LoadFile(path, LoadOptions{}))
	same(t, "keyspace", f.described(), before...)
}

// Each worker raises two counters at once, saves, and reads the file back.
func TestFileIsOfOneInstantAndNeverGoesBack(t *testing.T) {
	f, path := newFixture(t, Options{}), filepath.Join(t.TempDir(), "dump.rdb")
	add := func(tx *Tx, delta int64) (sums [2]int64) {
		for index := range sums {
			f.must(tx.Select(index))
			sums[index] = must(must(tx.Hash("h")).IncrBy("n", delta))
		}
		return sums
	}
	together(4, func(int) {
		reader := newFixture(t, Options{})
		for range 5 {
			var saved, loaded [2]int64
			f.do(func(tx *Tx) { saved = add(tx, 1) })
			err := errors.Join(f.SaveFile(path), reader.LoadFile(path, LoadOptions{}))
			reader.do(func(tx *Tx) { loaded = add(tx, 0) })
			if err != nil || loaded[0] != loaded[1] || loaded[0] < saved[0] {
				t.Errorf("saved %v, then loaded %v, %v", saved, loaded, err)
			}
		}
	})
}

func FuzzLoad(f *testing.F) {
	file := filled(f, Options{}).saved()
	for i, file := range [][]byte{file, must(os.ReadFile("testdata/release/redis-3.0.rdb")), must(os.ReadFile("testdata/release/redis-7.4.rdb"))} {
		f.Add(string(file[len("REDIS0011"):len(file)-9]), i == 1)
	}
	f.Fuzz(func(t *testing.T, records string, old bool) {
		o := Options{}
		if old {
			o = Options{Encoding: object.Redis62(), Policy: AllKeysLFU}
		}
		d := newFixture(t, o)
		if d.Load(fileOf(records), LoadOptions{OnLoss: func(*Loss) {}}) != nil {
			return
		}
		keys := d.keys()
		d.must(d.Load(bytes.NewReader(d.saved()), LoadOptions{}))
		same(t, "keys", d.keys(), keys...)
		for _, key := range keys {
			d.do(func(tx *Tx) { equal(t, "Delete", tx.Delete(key), true) })
		}
	})
}

func TestEveryGroupOfALoopIsEditedDuringASave(t *testing.T) {
	f := newFixture(t, Options{NoCompression: true})
	f.do(func(tx *Tx) {
		s := must(tx.Stream("s"))
		must(s.Add(object.Field{Name: strings.Repeat("n", 1<<20)}))
		must(s.CreateGroup("a", stream.ID{}, 0))
		must(s.CreateGroup("b", stream.ID{}, 0))
	})
	consumers := func(edit bool) (n int) {
		f.do(func(tx *Tx) {
			for _, g := range must(tx.Stream("s")).Groups() {
				if edit {
					g.CreateConsumer("c")
				}
				n += g.Info().Consumers
			}
		})
		return n
	}
	edit := sync.OnceFunc(func() { consumers(true) })
	f.must(f.Save(writerFunc(func(p []byte) (int, error) {
		edit()
		return len(p), nil
	})))
	equal(t, "consumers", consumers(false), 2)
}
