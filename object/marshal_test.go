package object

import (
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/stream"
)

// allTypes holds each value directly, not by pointer. A method with a pointer receiver
// would not be found on these fields.
type allTypes struct {
	String String
	List   List
	Hash   Hash
	Set    Set
	ZSet   ZSet
	Stream Stream
}

func mustMarshal[T any](t *testing.T, v T) string {
	t.Helper()
	data, err := json.Marshal(v)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestJSONBothWays(t *testing.T) {
	for _, n := range []int{0, 3, 600} {
		var v, back allTypes
		for i := range n {
			word := []string{"", "\xff\x00", "é"}[i%3] + strconv.Itoa(i)
			v.String.Append(word)
			v.List.PushBack(word)
			v.Hash.Set(word, word)
			v.Set.Add(word)
			v.ZSet.Add(word, []float64{math.Inf(1), 0.1, -3}[i%3])
			v.Stream.AddID(stream.ID{Ms: uint64(i + 1)}, Field{word, word})
		}
		back.Set.Add("replaced")
		if err := json.Unmarshal([]byte(mustMarshal(t, v)), &back); err != nil {
			t.Fatal(err)
		}
		mustEqual(t, "string", back.String.String(), v.String.String())
		mustList(t, "list", slices.Collect(back.List.All()), slices.Collect(v.List.All()))
		mustList(t, "set", slices.Sorted(back.Set.All()), slices.Sorted(v.Set.All()))
		mustList(t, "zset", collectMembers(back.ZSet.All()), collectMembers(v.ZSet.All()))
		mustEqual(t, "hash", maps.Equal(maps.Collect(back.Hash.All()), maps.Collect(v.Hash.All())), true)
		mustEqual(t, "stream", fmt.Sprint(slices.Collect(back.Stream.All())), fmt.Sprint(slices.Collect(v.Stream.All())))
	}
}

func TestJSONKeepsDeadlines(t *testing.T) {
	cfg, now := withClock(Valkey91())
	h := CollectHash(cfg, maps.All(map[string]string{"a": "1", "b": "\xff", "gone": "3"}))
	h.Expire("b", time.UnixMilli(40_000_000_000_000))
	h.Expire("gone", time.UnixMilli(*now+1))
	*now += 2
	const want = `{"a":"1","b":{"value":{"base64":"/w=="},"deadline_ms":40000000000000}}`
	mustEqual(t, "JSON", mustMarshal(t, h), want)
	mustEqual(t, "text", h.String(), `hash["a":"1" "b":"\xff"]`)

	var back Hash
	mustEqual(t, "error", json.Unmarshal([]byte(want), &back), nil)
	mustEqual(t, "JSON again", mustMarshal(t, back), want)
	mustEqual(t, "encoding", back.Encoding(), EncodingListpackEx)
	if err := json.Unmarshal([]byte(want), NewHash(Redis72())); !errors.Is(err, ErrNoDeadlines) {
		t.Errorf("under 7.2: %v", err)
	}
}

func TestBadJSONChangesNothing(t *testing.T) {
	var v allTypes
	good := `{"String":"a","List":["a"],"Hash":{"a":"b"},"Set":["a"],"ZSet":[{"score":1,"member":"a"}]}`
	mustEqual(t, "error", json.Unmarshal([]byte(good), &v), nil)
	before := mustMarshal(t, v)
	for _, bad := range []string{
		`{"String":1}`, `{"List":["b",null]}`, `{"Set":{}}`, `{"Stream":{}}`, `{"ZSet":[{"score":"nan","member":"b"}]}`,
		`{"Hash":{"c":1}}`, `{"Hash":{"c":null}}`, `{"Hash":{"c":{"deadline_ms":5}}}`, `{"Hash":{"c":{"value":"d","deadline_ms":"x"}}}`,
	} {
		if json.Unmarshal([]byte(bad), &v) == nil {
			t.Errorf("%s gave no error", bad)
		}
		mustEqual(t, bad, mustMarshal(t, v), before)
	}
}

func TestStringHeldByValuePrintsItsText(t *testing.T) {
	for _, text := range []string{"12", "short", strings.Repeat("raw", 30)} {
		held := struct{ S String }{*NewString(nil, text)}
		mustEqual(t, "text", fmt.Sprint(held), "{"+text+"}")
	}
}

func TestLargeValuesPrintShort(t *testing.T) {
	words := slices.Values(strings.Fields(strings.Repeat("a ", 1000)))
	want := "list[" + strings.Repeat(`"a" `, 16) + "... 984 more]"
	mustEqual(t, "text", fmt.Sprint(CollectList(nil, words)), want)
}

func roundTrip[T interface {
	~uint8
	encoding.TextMarshaler
}](t *testing.T, values ...T) {
	t.Helper()
	for _, v := range values {
		var got T
		text := mustMarshal(t, v)
		if err := json.Unmarshal([]byte(text), &got); err != nil || got != v || text[0] != '"' {
			t.Errorf("%T %s came back as %d, %v", v, text, got, err)
		}
	}
	if json.Unmarshal([]byte(`"what"`), new(T)) == nil {
		t.Errorf("%T took an unknown name", values)
	}
}

func TestEnumsAsText(t *testing.T) {
	roundTrip(t, 0, TypeString, TypeStream)
	roundTrip(t, EncodingRaw, EncodingListpackEx, EncodingBTree)
	roundTrip(t, Front, Back)
	roundTrip(t, Always, IfAbsent, IfPresent|IfLess)
	roundTrip(t, AggregateSum, AggregateMin, AggregateMax)
	roundTrip(t, OverflowWrap, OverflowSaturate, OverflowFail)
	roundTrip(t, Meters, Kilometers, Miles, Feet)
	roundTrip(t, Unsorted, NearestFirst, FarthestFirst)
}
