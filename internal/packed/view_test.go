package packed

import (
	"bytes"
	"reflect"
	"strconv"
	"testing"

	"github.com/redisds/redisds/internal/blob"
	"github.com/redisds/redisds/listpack"
	"github.com/redisds/redisds/ziplist"
)

func TestListsStartWithTheBufferThatUseSets(t *testing.T) {
	for _, list := range []reflect.Type{reflect.TypeFor[listpack.List](), reflect.TypeFor[ziplist.List]()} {
		if first := list.Field(0).Type; first != reflect.TypeFor[blob.Buffer]() {
			t.Errorf("%v starts with a %v", list, first)
		}
	}
}

func TestUseGivesTheSameList(t *testing.T) {
	for _, f := range []Format{Listpack, Ziplist} {
		for _, n := range []int{0, 1, 300} {
			l := New(f)
			for i := range n {
				l.PushBack([]byte(strconv.Itoa(i)))
			}
			got, want := New(f), l
			got.Use(l.Bytes())
			if got.Len() != want.Len() {
				t.Errorf("a view of a %v of %d entries has %d", f, n, got.Len())
			}
			if !bytes.Equal(got.Bytes(), want.Bytes()) {
				t.Errorf("a view of a %v of %d entries has other bytes", f, n)
			}
		}
	}
}
