package hashtable

import (
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"strconv"
	"testing"
	"time"
)

func TestZeroTableReadsAsEmpty(t *testing.T) {
	readsAsEmpty(t, 1)
	readsAsEmpty(t, "a")
	readsAsEmpty(t, 1.5)
	readsAsEmpty(t, []int{1})
}

func readsAsEmpty[K any](t *testing.T, key K) {
	var table Table[K, int]
	_, got := table.Get(key)
	_, _, drawn := table.Random()
	c := table.Find(key)
	if got || drawn || c.Valid() || table.Contains(key) || table.Delete(key) || table.Clone().Len() != 0 {
		t.Errorf("%T holds a key", table)
	}
	visit := func(K, int) { t.Errorf("%T visits a key", table) }
	table.GetMany([]K{key}, func(int, int) { visit(key, 0) })
	table.Scan(0, visit)
	table.Sample(1, visit)
	for key, value := range table.All() {
		visit(key, value)
	}
	if !reflect.ValueOf(table).IsZero() {
		t.Errorf("a read wrote to %T", table)
	}
}

func TestZeroTableTakesItsFirstKey(t *testing.T) {
	takesFirstKey(t, 1)
	takesFirstKey(t, "a")
	takesFirstKey(t, 1.5)
	takesFirstKey(t, []byte("a"))
}

func takesFirstKey[K any](t *testing.T, key K) {
	for name, add := range map[string]func(*Table[K, int]){
		"Set":      func(table *Table[K, int]) { table.Set(key, 7) },
		"GetOrSet": func(table *Table[K, int]) { table.GetOrSet(key, 7) },
		"Grow":     func(table *Table[K, int]) { table.Grow(100); table.Set(key, 7) },
		"Cursor": func(table *Table[K, int]) {
			table.Grow(100)
			c := table.Find(key)
			c.Set(key, 6)
			c.Delete()
			c.Set(key, 7)
		},
	} {
		var table Table[K, int]
		add(&table)
		if got, _ := table.Get(key); got != 7 || table.check() != nil {
			t.Errorf("after %s, %T has the value %d and the fault %v", name, table, got, table.check())
		}
	}
}

func TestKeysWithOtherBytesMayBeEqual(t *testing.T) {
	type named struct {
		name string
		id   int
	}
	negativeZero := math.Copysign(0, -1)
	areOneKey(t, struct{}{}, struct{}{})
	areOneKey(t, 0, negativeZero)
	areOneKey(t, 0, complex(negativeZero, 0))
	areOneKey(t, [1]string{"ab"}, [1]string{string([]byte("ab"))})
	areOneKey(t, [1]float64{0}, [1]float64{negativeZero})
	areOneKey(t, struct{ x float32 }{0}, struct{ x float32 }{float32(negativeZero)})
	areOneKey(t, named{"ab", 1}, named{string([]byte("ab")), 1})
	areOneKey[any](t, "ab", string([]byte("ab")))
}

func areOneKey[K comparable](t *testing.T, a, b K) {
	for _, table := range []*Table[K, int]{New[K, int](), {}} {
		table.Set(a, 1)
		if !table.Contains(b) {
			t.Errorf("the %T %v is not found as %v", a, a, b)
		}
	}
}

// The bytes that == skips can hold anything.
func TestSkippedBytesAreNotCompared(t *testing.T) {
	type padded struct {
		A int8
		B int32
	}
	type blank struct{ A, _ int32 }
	for i, kind := range []keyKind{kindOf[padded](), kindOf[[2]padded](), kindOf[blank]()} {
		if kind != otherKey {
			t.Errorf("type %d has the kind %d", i, kind)
		}
	}
}

// With this many keys, some tags match by chance, and only the comparison tells the keys apart.
func TestEveryPartOfAKeyIsCompared(t *testing.T) {
	tellsApart(t, func(i int) int16 { return int16(i) })
	tellsApart(t, func(i int) [4]byte { return [4]byte{2: byte(i), 3: byte(i >> 8)} })
	tellsApart(t, func(i int) [8]byte { return [8]byte{6: byte(i), 7: byte(i >> 8)} })
	tellsApart(t, func(i int) [2]int32 { return [2]int32{1: int32(i)} })
	tellsApart(t, func(i int) [2]int64 { return [2]int64{1: int64(i)} })
	tellsApart(t, func(i int) int64 { return int64(i) << 32 })
	tellsApart(t, func(i int) time.Month { return time.Month(i) })
	tellsApart(t, func(i int) json.Number { return json.Number(strconv.Itoa(i)) })
	tellsApart(t, func(i int) [3]int32 { return [3]int32{2: int32(i)} })
	tellsApart(t, func(i int) [24]byte { return [24]byte{22: byte(i), 23: byte(i >> 8)} })
	tellsApart(t, func(i int) any { return i })
	tellsApart(t, func(i int) [200]byte { return [200]byte{198: byte(i), 199: byte(i >> 8)} })
}

func tellsApart[K comparable](t *testing.T, keyOf func(int) K) {
	const n = 5000
	for _, table := range []*Table[K, int]{New[K, int](), {}} {
		for i := range n {
			table.Set(keyOf(i), i)
		}
		for i := range 2 * n {
			if got, ok := table.Get(keyOf(i)); ok != (i < n) || ok && got != i {
				t.Fatalf("%T: key %d has %d, %t", table, i, got, ok)
			}
		}
	}
}

func TestKeysAndValuesFollowAll(t *testing.T) {
	table := New[int, int]()
	for i := range 100 {
		table.Set(i, -i)
	}
	var keys, values []int
	for key, value := range table.All() {
		keys, values = append(keys, key), append(values, value)
	}
	if !slices.Equal(slices.Collect(table.Keys()), keys) || !slices.Equal(slices.Collect(table.Values()), values) {
		t.Error("Keys or Values differs from All")
	}
	for range table.Keys() {
		for range table.Values() {
			break // An iterator that went on would panic.
		}
		break
	}
}
