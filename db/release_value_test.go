package db_test

import (
	"cmp"
	"encoding"
	"encoding/json"
	"fmt"
	"iter"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/redisds/redisds/adlist"
	"github.com/redisds/redisds/btree"
	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/dict"
	"github.com/redisds/redisds/hashtable"
	"github.com/redisds/redisds/hyperloglog"
	"github.com/redisds/redisds/intset"
	"github.com/redisds/redisds/listpack"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/quicklist"
	"github.com/redisds/redisds/rax"
	"github.com/redisds/redisds/rdb"
	"github.com/redisds/redisds/sds"
	"github.com/redisds/redisds/skiplist"
	"github.com/redisds/redisds/stream"
	"github.com/redisds/redisds/ziplist"
)

// The contents of the structures in values.json and values.binary.
var (
	releasedTexts    = []string{"a", "", "-7", "007", "é\"<\n𝄞", "\xff\x00"}
	releasedIntegers = []int64{math.MinInt64, -1, 70000, math.MaxInt64}
	releasedScores   = []float64{math.Inf(-1), -2.5, 0.1, 3, 1e100, math.Inf(1)} // of releasedTexts
)

// jsonSamples are the entries of values.json.
type jsonSamples struct {
	*testing.T
	unread map[string]json.RawMessage
}

// readSample reads a sample as into a struct's field, which may be nil.
func readSample[T any](s jsonSamples, name string, field T) T {
	s.Helper()
	if err := json.Unmarshal(s.unread[name], &field); err != nil {
		s.Fatalf("%s: %v", name, err)
	}
	delete(s.unread, name)
	return field
}

func opensAs[T any](t *testing.T, name string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %#v, want %#v", name, got, want)
	}
}

func textsOf[T fmt.Stringer](all iter.Seq[T]) (texts []string) {
	for v := range all {
		texts = append(texts, v.String())
	}
	return texts
}

func TestReleasedJSONOpens(t *testing.T) {
	s := jsonSamples{T: t}
	succeeds(t, json.Unmarshal(releasedFile(t, "values.json"), &s.unread))
	s.strings()
	s.lists()
	s.maps()
	s.sorted()
	s.streams()
	s.enums()
	if len(s.unread) > 0 {
		t.Errorf("not read: %q", slices.Sorted(maps.Keys(s.unread)))
	}
}

func (s jsonSamples) strings() {
	opensAs(s.T, "sds.String", textsOf(slices.Values(readSample[[]*sds.String](s, "sds.String", nil))), releasedTexts[4:])
	opensAs(s.T, "sds.Value", textsOf(slices.Values(readSample[[]sds.Value](s, "sds.Value", nil))), []string{"-9223372036854775808", "007", "\xff"})
	opensAs(s.T, "object.String", textsOf(slices.Values(readSample[[]*object.String](s, "object.String", nil))), []string{"-7", "\xff\x00"})
	holdsSketch(s.T, "sparse", object.NewString(nil, string(readSample[*hyperloglog.Sketch](s, "hyperloglog", nil).Bytes())))
}

func (s jsonSamples) lists() {
	opensAs(s.T, "adlist", slices.Collect(readSample[*adlist.List[string]](s, "adlist", nil).All()), releasedTexts)
	opensAs(s.T, "listpack", textsOf(readSample[*listpack.List](s, "listpack", nil).All()), releasedTexts)
	opensAs(s.T, "ziplist", textsOf(readSample[*ziplist.List](s, "ziplist", nil).All()), releasedTexts)
	opensAs(s.T, "quicklist", textsOf(readSample[*quicklist.List](s, "quicklist", nil).All()), releasedTexts)
	opensAs(s.T, "intset", slices.Collect(readSample[*intset.Set](s, "intset", nil).All()), releasedIntegers)
	opensAs(s.T, "object.List", slices.Collect(readSample[*object.List](s, "object.List", nil).All()), releasedTexts)
	opensAs(s.T, "object.Set", slices.Sorted(readSample[*object.Set](s, "object.Set", nil).All()), slices.Sorted(slices.Values(releasedTexts)))
}

func (s jsonSamples) maps() {
	for form, want := range map[string]map[string]string{"": {"a": "1", "": "é", "b": "\xff"}, ":binary": {"\xfe": "1", "a": "\xff"}} {
		opensAs(s.T, "dict"+form, maps.Collect(readSample[*dict.Dict[string, string]](s, "dict"+form, nil).All()), want)
		opensAs(s.T, "hashtable"+form, maps.Collect(readSample[*hashtable.Table[string, string]](s, "hashtable"+form, nil).All()), want)
		opensAs(s.T, "rax"+form, maps.Collect(rax.Strings(readSample[*rax.Tree[string]](s, "rax"+form, nil).All())), want)
		opensAs(s.T, "object.Hash"+form, maps.Collect(readSample[*object.Hash](s, "object.Hash"+form, nil).All()), want)
	}
	numbers := map[int]float64{-1: 0.5, 10: math.Inf(1)}
	opensAs(s.T, "dict:numbers", maps.Collect(readSample[*dict.Dict[int, float64]](s, "dict:numbers", nil).All()), numbers)
	opensAs(s.T, "hashtable:numbers", maps.Collect(readSample[*hashtable.Table[int, float64]](s, "hashtable:numbers", nil).All()), numbers)
	opensAs(s.T, "dict:ids", maps.Collect(readSample[*dict.Dict[stream.ID, []int]](s, "dict:ids", nil).All()), map[stream.ID][]int{{Ms: 5, Seq: 3}: {1, 2}})
	opensAs(s.T, "object.Hash:timed", spellWithDeadlines(readSample[*object.Hash](s, "object.Hash:timed", nil)),
		"hash =é a=1 b=\xff; a, until 4102444800123; b, until 4102444800000")
}

func (s jsonSamples) sorted() {
	down := func(a, b float64) int { return cmp.Compare(b, a) }
	zset := readSample[*object.ZSet](s, "object.ZSet", nil)
	for name, all := range map[string]iter.Seq2[float64, string]{
		"skiplist":            readSample[*skiplist.List[float64, string]](s, "skiplist", nil).All(),
		"btree":               readSample[*btree.Tree[float64, string]](s, "btree", nil).All(),
		"skiplist:descending": readSample(s, "skiplist:descending", skiplist.NewFunc(down, strings.Compare)).All(),
		"btree:descending":    readSample(s, "btree:descending", btree.NewFunc(down, strings.Compare)).All(),
		"object.ZSet": func(yield func(float64, string) bool) {
			zset.All()(func(member string, score float64) bool { return yield(score, member) })
		},
	} {
		var scores []float64
		var members []string
		for score, member := range all {
			scores, members = append(scores, score), append(members, member)
		}
		if strings.HasSuffix(name, "descending") {
			slices.Reverse(scores)
			slices.Reverse(members)
		}
		opensAs(s.T, name, scores, releasedScores)
		opensAs(s.T, name, members, releasedTexts)
	}
}

func (s jsonSamples) streams() {
	const want = releasedStream + releasedCounters + releasedConsumers
	assembled, err := object.AssembleStream(nil, readSample[*stream.Stream](s, "stream", nil).Parts())
	succeeds(s.T, err)
	opensAs(s.T, "stream", spellReaders(assembled), want)
	opensAs(s.T, "object.Stream", spellReaders(readSample[*object.Stream](s, "object.Stream", nil)), want)
	opensAs(s.T, "object.Stream:empty", spellReaders(readSample[*object.Stream](s, "object.Stream:empty", nil)), "stream last=0-0 added=0 deleted=0-0")
	opensAs(s.T, "stream.Entry", readSample[*stream.Entry](s, "stream.Entry", nil).String(), `1-1["a":"1" "a":"\xff"]`)
	opensAsNames(s, "stream.ID", stream.ID{}, stream.ID{Ms: 5, Seq: 3}, stream.MaxID())
}

// opensAsNames checks a list of values whose JSON is their text in quotes, in both forms.
func opensAsNames[T any](s jsonSamples, name string, want ...T) {
	s.Helper()
	var texts []string
	succeeds(s.T, json.Unmarshal(s.unread[name], &texts))
	got := make([]T, len(texts))
	for i, text := range texts {
		succeeds(s.T, any(&got[i]).(encoding.TextUnmarshaler).UnmarshalText([]byte(text)))
	}
	opensAs(s.T, name+" as text", got, want)
	opensAs(s.T, name, readSample[[]T](s, name, nil), want)
}

func (s jsonSamples) enums() {
	opensAsNames(s, "sds.Class", 0, sds.Class5, sds.Class8, sds.Class16, sds.Class32, sds.Class64)
	opensAsNames(s, "dict.Policy", dict.ResizeEnable, dict.ResizeAvoid, dict.ResizeForbid)
	opensAsNames(s, "rax.Op", rax.First, rax.Last, rax.Equal, rax.Greater, rax.GreaterOrEqual, rax.Less, rax.LessOrEqual)
	opensAsNames(s, "object.Type", 0, object.TypeString, object.TypeList, object.TypeHash, object.TypeSet, object.TypeZSet, object.TypeStream)
	opensAsNames(s, "object.Encoding", object.EncodingRaw, object.EncodingInt, object.EncodingEmbstr, object.EncodingZiplist,
		object.EncodingListpack, object.EncodingLinkedlist, object.EncodingQuicklist, object.EncodingIntset, object.EncodingHashtable,
		object.EncodingSkiplist, object.EncodingStream, object.EncodingListpackEx, object.EncodingBTree)
	opensAsNames(s, "object.End", object.Front, object.Back)
	opensAsNames(s, "object.Condition", object.Always, object.IfAbsent, object.IfPresent, object.IfGreater, object.IfLess,
		object.IfPresent|object.IfGreater, object.IfPresent|object.IfLess)
	opensAsNames(s, "object.Aggregate", object.AggregateSum, object.AggregateMin, object.AggregateMax)
	opensAsNames(s, "object.Overflow", object.OverflowWrap, object.OverflowSaturate, object.OverflowFail)
	opensAsNames(s, "object.Unit", object.Meters, object.Kilometers, object.Miles, object.Feet)
	opensAsNames(s, "object.GeoOrder", object.Unsorted, object.NearestFirst, object.FarthestFirst)
	opensAsNames(s, "object.ExpireResult", object.FieldMissing, object.FieldUnchanged, object.FieldScheduled, object.FieldDeleted)
	opensAsNames(s, "db.Policy", db.NoEviction, db.AllKeysLRU, db.AllKeysLFU, db.AllKeysRandom,
		db.VolatileLRU, db.VolatileLFU, db.VolatileRandom, db.VolatileTTL)
	opensAsNames(s, "rdb.Kind", rdb.KindKey, rdb.KindAux, rdb.KindFunction, rdb.KindModuleAux,
		rdb.KindSlotSizes, rdb.KindSlotImport, rdb.KindMemberDeadline)

	targets := []rdb.Target{0, rdb.Redis30, rdb.Redis62, rdb.Redis72, rdb.Redis74, rdb.Redis88, rdb.Valkey91}
	for _, name := range strings.Fields("redis-3.2 redis-4.0 redis-5.0 redis-6.0 redis-7.0 redis-8.0 redis-8.2 redis-8.4 redis-8.6 " +
		"valkey-7.2 valkey-8.0 valkey-8.1 valkey-9.0 redis-8 valkey-9") {
		target, err := rdb.ParseTarget(name)
		succeeds(s.T, err)
		opensAs(s.T, name, target.String(), name)
		targets = append(targets, target)
	}
	opensAsNames(s, "rdb.Target", targets...)
}

func TestReleasedBinaryFormsOpen(t *testing.T) {
	var (
		text          sds.String
		value         object.String
		set           intset.Set
		pack          listpack.List
		zip           ziplist.List
		sparse, dense hyperloglog.Sketch
	)
	into := map[string]encoding.BinaryUnmarshaler{
		"sds.String": &text, "object.String": &value, "intset": &set, "listpack": &pack, "ziplist": &zip, "hyperloglog": &sparse,
	}
	for name, data := range releasedBytes(t, "values.binary") {
		succeeds(t, into[name].UnmarshalBinary(data))
	}
	succeeds(t, dense.UnmarshalBinary(releasedFile(t, "dense.hyperloglog")))
	opensAs(t, "sds.String", text.String(), "\xff\x00")
	opensAs(t, "object.String", value.String(), "\xff\x00")
	opensAs(t, "intset", slices.Collect(set.All()), releasedIntegers)
	opensAs(t, "listpack", textsOf(pack.All()), releasedTexts)
	opensAs(t, "ziplist", textsOf(zip.All()), releasedTexts)
	holdsSketch(t, "sparse", object.NewString(nil, string(sparse.Bytes())))
	holdsSketch(t, "dense", object.NewString(nil, string(dense.Bytes())))
}
