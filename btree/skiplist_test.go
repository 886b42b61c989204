package btree_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/redisds/redisds/btree"
	"github.com/redisds/redisds/skiplist"
)

// signatures returns the signature of each method of v, without the receiver.
func signatures[T any](v T) map[string]string {
	value, all := reflect.ValueOf(v), map[string]string{}
	for i := range value.NumMethod() {
		signature := value.Method(i).Type().String()
		all[value.Type().Method(i).Name] = strings.ReplaceAll(signature, value.Type().String(), "Self")
	}
	return all
}

func TestMethodsAreThoseOfSkiplist(t *testing.T) {
	tree, list := signatures(btree.New[float64, string]()), signatures(skiplist.New[float64, string]())
	delete(tree, "From")
	delete(tree, "BackwardFrom")
	both := maps.Clone(tree)
	maps.Copy(both, list)
	for name := range both {
		if tree[name] != list[name] {
			t.Errorf("%s is %q in btree and %q in skiplist", name, tree[name], list[name])
		}
	}
}

func TestJSONIsThatOfSkiplist(t *testing.T) {
	list := skiplist.New[float64, string]()
	list.Insert(math.Inf(-1), "\xff")
	for i := range 200 {
		list.Insert(float64(i%50), fmt.Sprint(i))
	}
	want, err := json.Marshal(struct {
		Board *skiplist.List[float64, string]
	}{list})
	if err != nil {
		t.Fatal(err)
	}
	var game struct{ Board btree.Tree[float64, string] }
	if got := fmt.Sprint(game); got != "{btree[]}" {
		t.Errorf("a zero Tree prints as %s", got)
	}
	for _, data := range []string{`{"Board":[{"score":1,"member":"old"}]}`, string(want), `{"Board":null}`} {
		if err := json.Unmarshal([]byte(data), &game); err != nil {
			t.Fatal(err)
		}
	}
	if err := json.Unmarshal([]byte(`[{"score":1,"member":"a"},{"score":2}]`), &game.Board); err == nil {
		t.Error("a pair without a member was accepted")
	}
	if got, err := json.Marshal(game); err != nil || string(got) != string(want) {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
	if got, want := fmt.Sprint(&game.Board), strings.Replace(fmt.Sprint(list), "skiplist", "btree", 1); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
