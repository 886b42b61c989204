package container_test

import (
	"bytes"
	"encoding"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/adlist"
	"github.com/redisds/redisds/btree"
	"github.com/redisds/redisds/dict"
	"github.com/redisds/redisds/intset"
	"github.com/redisds/redisds/listpack"
	"github.com/redisds/redisds/quicklist"
	"github.com/redisds/redisds/rax"
	"github.com/redisds/redisds/sds"
	"github.com/redisds/redisds/skiplist"
	"github.com/redisds/redisds/stream"
	"github.com/redisds/redisds/ziplist"
)

// holder is a user's struct that holds a container both by value and by pointer.
type holder[T any] struct {
	Value   T
	Pointer *T
}

// checkContainer checks the text and the JSON of c, and reads the JSON back into a
// zero T and into one that is in use. bad must be refused without a change.
func checkContainer[T any](t *testing.T, c *T, text, data, bad string) {
	t.Run(fmt.Sprintf("%T", c), func(t *testing.T) {
		want := fmt.Sprintf(`{"Value":%s,"Pointer":%s}`, data, data)
		check := func(when string, h holder[T]) {
			t.Helper()
			if got, err := json.Marshal(h); string(got) != want {
				t.Errorf("%s: JSON is %s, %v, want %s", when, got, err, want)
			}
			if got, want := fmt.Sprint(h), "{"+text+" "+text+"}"; got != want {
				t.Errorf("%s: text is %q, want %q", when, got, want)
			}
		}
		var h holder[T]
		if _, err := json.Marshal(h); err != nil || strings.Contains(fmt.Sprint(h), "PANIC") {
			t.Errorf("the zero value prints as %v, and marshals with error %v", h, err)
		}
		check("as built", holder[T]{*c, c})
		for _, when := range []string{"read into a zero value", "read again"} {
			if err := json.Unmarshal([]byte(want), &h); err != nil {
				t.Fatalf("%s: %v", when, err)
			}
			check(when, h)
		}
		u := any(h.Pointer).(json.Unmarshaler)
		for _, input := range []string{bad, "true", "", data[:len(data)-1], data + "]"} {
			if u.UnmarshalJSON([]byte(input)) == nil {
				t.Errorf("%s is accepted", input)
			}
			check("after "+input, h)
		}
		if err := u.UnmarshalJSON([]byte("null")); err != nil {
			t.Error(err)
		}
		check("after null", h)
	})
}

var (
	elements = slices.Values([]string{"a", "7", "\xff"})
	pairs    = maps.All(map[string]int{"a": 1, "\xff": 2})
)

func sampleStream(t *testing.T) *stream.Stream {
	s := stream.New(stream.Options{Now: func() time.Time { return time.UnixMilli(5) }})
	for range 3 {
		if _, err := s.Add([]byte("f"), []byte("\xff")); err != nil {
			t.Fatal(err)
		}
	}
	g, _ := s.CreateGroup([]byte("g"), stream.ID{}, 0)
	g.Read([]byte("ann"), stream.ReadOptions{Count: 1})
	g.CreateConsumer([]byte("bob"))
	s.Delete(stream.ID{Ms: 5})
	s.Delete(stream.ID{Ms: 5, Seq: 2})
	return s
}

func TestEveryContainer(t *testing.T) {
	const (
		listText, list, badList = `["a" "7" "\xff"]`, `["a","7",{"base64":"/w=="}]`, `["x",[]]`
		mapText, object, badMap = `["a":1 "\xff":2]`, `[{"key":"a","value":1},{"key":{"base64":"/w=="},"value":2}]`, `{"x":1,"y":"z"}`
		entryText, entry        = `5-1["f":"\xff"]`, `{"id":"5-1","fields":["f",{"base64":"/w=="}]}`
	)
	checkContainer(t, adlist.Collect(elements), "adlist"+listText, list, badList)
	checkContainer(t, listpack.Collect(elements), "listpack"+listText, list, badList)
	checkContainer(t, ziplist.Collect(listpack.Collect(elements).All()), "ziplist"+listText, list, badList)
	checkContainer(t, quicklist.Collect(bytes.SplitSeq([]byte("a 7 \xff"), []byte(" "))), "quicklist"+listText, list, badList)
	checkContainer(t, dict.Collect(pairs), "dict"+mapText, object, badMap)
	checkContainer(t, dict.Collect(maps.All(map[int32]bool{-1: true})), "dict[-1:true]", `{"-1":true}`, `{"1":true,"x":true}`)
	checkContainer(t, btree.CollectMap(pairs), "btree"+mapText, object, badMap)
	checkContainer(t, btree.CollectMap(maps.All(map[int]int{9: 1, 10: 2})), "btree[9:1 10:2]", `{"9":1,"10":2}`, `{"1":1,"x":1}`)
	checkContainer(t, rax.Collect(pairs), "rax"+mapText, object, badMap)
	checkContainer(t, intset.Collect(slices.Values([]int64{math.MaxInt64, -1, -1})), "intset[-1 9223372036854775807]", "[-1,9223372036854775807]", "[1,0.5]")
	checkContainer(t, skiplist.Collect(maps.All(map[float64]string{math.Inf(1): "a", 1: "b"})), `skiplist[1:"b" +Inf:"a"]`,
		`[{"score":1,"member":"b"},{"score":"inf","member":"a"}]`, `[{"score":1,"member":"x"},{"member":"y"}]`)
	checkContainer(t, sds.New([]byte("\xff")), "\xff", `{"base64":"/w=="}`, "1")
	text, number := sds.BytesValue([]byte("7")), sds.IntValue(7)
	checkContainer(t, &text, "7", `"7"`, "0.5")
	checkContainer(t, &number, "7", `7`, "0.5")

	s := sampleStream(t)
	e, _ := s.Get(stream.ID{Ms: 5, Seq: 1})
	checkContainer(t, &e, entryText, entry, `{"id":"1-1","fields":["odd"]}`)
	checkContainer(t, s, "stream["+entryText+"]",
		`{"entries":[`+entry+`],"last_id":"5-2","first_id":"5-1","max_deleted_id":"5-2","entries_added":3,"groups":[`+
			`{"name":"g","last_id":"5-0","entries_read":1,"consumers":[`+
			`{"name":"ann","seen_ms":5,"active_ms":5,"pending":[{"id":"5-0","delivered_ms":5,"deliveries":1}]},{"name":"bob","seen_ms":5}]}]}`,
		`{"entries":[`+entry+`],"last_id":"1-0"}`)
}

func TestGroupsBelongToTheStreamThatWasRead(t *testing.T) {
	s := sampleStream(t)
	old, _ := s.Group([]byte("g"))
	data, _ := json.Marshal(s)
	if err := json.Unmarshal(data, s); err != nil {
		t.Fatal(err)
	}
	if _, err := s.Add([]byte("f"), []byte("new")); err != nil {
		t.Fatal(err)
	}
	g, _ := s.Group([]byte("g"))
	if got, want := fmt.Sprint(g.Read(nil, stream.ReadOptions{})), `[5-1["f":"\xff"] 5-3["f":"new"]]`; got != want {
		t.Errorf("the new group delivers %s, want %s", got, want)
	}
	if got := old.Read(nil, stream.ReadOptions{}); len(got) > 0 {
		t.Errorf("the old group delivers %v", got)
	}
	if got, want := fmt.Sprint(g), "group[last:5-3 consumers:3 pending:3]"; got != want {
		t.Errorf("the group prints as %s, want %s", got, want)
	}
	groupJSON, _ := json.Marshal(g)
	if err := json.Unmarshal(groupJSON, g); err == nil || !bytes.Contains(groupJSON, []byte("ann")) {
		t.Errorf("a group alone is written as %s, and reading it gives the error %v; want ann in it, and an error", groupJSON, err)
	}
}

func TestZeroContainerWithNoDefaultIsAnError(t *testing.T) {
	for c, data := range map[any]string{new(dict.Dict[[]int, int]): "[]", new(skiplist.List[int, []int]): "[]"} {
		if err := json.Unmarshal([]byte(data), c); err == nil || !strings.Contains(err.Error(), "NewFunc") {
			t.Errorf("%T: error %v", c, err)
		}
	}
}

func TestUnmarshalKeepsTheOrder(t *testing.T) {
	l := skiplist.NewFunc(func(a, b int) int { return b - a }, strings.Compare)
	l.Insert(9, "old")
	err := json.Unmarshal([]byte(`[{"score":1,"member":"a"},{"score":2,"member":"b"}]`), l)
	if got, want := l.String(), `skiplist[2:"b" 1:"a"]`; got != want {
		t.Errorf("got %s, %v, want %s", got, err, want)
	}
}

func checkBinary[T fmt.Stringer](t *testing.T, c *T) {
	var wire bytes.Buffer
	var got holder[T]
	if err := gob.NewEncoder(&wire).Encode(holder[T]{*c, c}); err != nil {
		t.Fatal(err)
	}
	if err := gob.NewDecoder(&wire).Decode(&got); err != nil {
		t.Fatal(err)
	}
	data, _ := any(c).(encoding.BinaryMarshaler).MarshalBinary()
	clear(data) // must be a copy
	if _, anyBytes := any(c).(*sds.String); !anyBytes && any(got.Pointer).(encoding.BinaryUnmarshaler).UnmarshalBinary(data) == nil {
		t.Errorf("%T accepts zeros", c)
	}
	if got, want := fmt.Sprint(got), fmt.Sprint(holder[T]{*c, c}); got != want {
		t.Errorf("gob gave %s, want %s", got, want)
	}
}

func TestBinary(t *testing.T) {
	checkBinary(t, sds.New([]byte("a\xff")))
	checkBinary(t, listpack.Collect(elements))
	checkBinary(t, ziplist.Collect(elements))
	checkBinary(t, intset.Collect(slices.Values([]int64{1, 70000})))
}

func TestEnumsAndIDs(t *testing.T) {
	type settings struct {
		Policy dict.Policy
		Op     rax.Op
		Class  sds.Class
		ID     stream.ID
	}
	want := settings{dict.ResizeAvoid, rax.Last, sds.Class16, stream.ID{Ms: 5, Seq: 3}}
	const named = `{"Policy":"avoid","Op":"$","Class":"sdshdr16","ID":"5-3"}`
	if data, err := json.Marshal(want); string(data) != named {
		t.Errorf("got %s, %v", data, err)
	}
	var got settings
	if err := json.Unmarshal([]byte(named), &got); got != want {
		t.Errorf("got %v, %v", got, err)
	}
	p := dict.ResizeForbid
	for _, err := range []error{p.UnmarshalText([]byte("never")), json.Unmarshal([]byte(`"7"`), &p)} {
		if err == nil || !strings.Contains(err.Error(), "enable, avoid, forbid") || p != dict.ResizeForbid {
			t.Errorf("a bad name gives %v and error %v", p, err)
		}
	}
	if _, err := dict.Policy(7).MarshalText(); err == nil || dict.Policy(7).String() != "dict.Policy(7)" {
		t.Errorf("an unknown policy gives %v and error %v", dict.Policy(7), err)
	}
}

func TestEnumThatWasNeverSet(t *testing.T) {
	type row struct{ Class sds.Class }
	written, err := json.Marshal(row{})
	if err != nil {
		t.Fatal(err)
	}
	got := row{sds.Class8}
	if err := json.Unmarshal(written, &got); got.Class != 0 {
		t.Errorf("%s gives %v, %v", written, got, err)
	}
}

func TestOtherOrderIsNotReadIntoAZeroContainer(t *testing.T) {
	descending := func(a, b int) int { return b - a }
	tree, list := btree.NewFunc(descending, strings.Compare), skiplist.NewFunc(descending, strings.Compare)
	for score := range 3 {
		tree.Insert(score, "m")
		list.Insert(score, "m")
	}
	for _, c := range []struct{ written, zero, made any }{
		{tree, new(btree.Tree[int, string]), btree.NewFunc(descending, strings.Compare)},
		{list, new(skiplist.List[int, string]), skiplist.NewFunc(descending, strings.Compare)},
	} {
		data, _ := json.Marshal(c.written)
		if err := json.Unmarshal(data, c.zero); err == nil || !strings.Contains(err.Error(), "element 1 is not in the default order") {
			t.Errorf("a zero %T gives %v and error %v", c.zero, c.zero, err)
		}
		if err := json.Unmarshal(data, c.made); err != nil || fmt.Sprint(c.made) != fmt.Sprint(c.written) {
			t.Errorf("got %v, %v", c.made, err)
		}
	}
}
