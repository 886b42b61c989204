package redisds_test

import (
	"fmt"
	"hash/maphash"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/adlist"
	"github.com/redisds/redisds/btree"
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

// writers matches the methods that may write. Every other method is taken to be a read.
var writers = regexp.MustCompile(`^(Add|Bit(And|Or|Xor|Not|Diff|One)|Append$|Append(Int|Float|Move|Pop|Quoted|String)|Clear|Create|Delete|Duplicate|Edit|Expire|Extend|GeoAdd|GetOrSet|Grow|Incr|Insert|Join|KeepRange|Merge|Move|Persist|Pop|Push|Rehash($|For)|Remember|Remove|Replace|Rotate|Set|Shrink|Sketch(Add|Merge)|Slice|To(Lower|Upper)|Trim|Truncate|Unmarshal|Update|Write|MapChars)|And(Cache|Rehash)$`)

// TestReadsNeverWrite calls each reading method, and compares all the memory that the
// receiver can reach before, during and after the call. With 70 elements a dict is in
// the middle of a rehash, and with 58 a hashtable is.
func TestReadsNeverWrite(t *testing.T) {
	for _, n := range []int{0, 3, 58, 70} {
		for _, c := range append(structures(n), values(n)...) {
			v := reflect.ValueOf(c)
			before := fingerprint(v)
			for i := range v.NumMethod() {
				name := v.Type().Method(i).Name
				// To share its nodes, a btree sets one atomic flag. Its own tests race Clone against reads.
				sharesNodes := name == "Clone" && strings.HasPrefix(v.Type().String(), "*btree.")
				if writers.MatchString(name) || sharesNodes {
					continue
				}
				check := func() {
					if fingerprint(v) != before {
						t.Fatalf("%T.%s writes, with %d elements", c, name, n)
					}
				}
				call(v.Method(i), check)
				check()
			}
			if value, ok := c.(object.Value); ok {
				_, _ = rdb.Dump(value, rdb.Options{Target: rdb.Redis74})
				if fingerprint(v) != before {
					t.Fatalf("Dump writes to a %T of %d elements", c, n)
				}
			}
		}
	}
}

func structures(n int) []any {
	var (
		d      = dict.NewFunc(dict.Type[int, int]{Hash: scatter, Equal: func(a, b int) bool { return a == b }})
		h      = hashtable.NewFunc[int, int](hashtable.Type[int]{Hash: scatter, Equal: func(a, b int) bool { return a == b }})
		sl, bt = skiplist.New[int, int](), btree.New[int, int]()
		ql     = quicklist.New(quicklist.Options{Fill: 20, CompressDepth: 1})
		sorted btree.Map[int, int]
		list   adlist.List[int]
		ints   intset.Set
		lp     listpack.List
		zl     ziplist.List
		tree   rax.Tree[int]
		sketch hyperloglog.Sketch
		log    stream.Stream
		text   sds.String
	)
	for i := range n {
		p := []byte("element " + strconv.Itoa(i))
		d.Set(i, i)
		h.Set(i, i)
		sl.Insert(i, i)
		bt.Insert(i, i)
		sorted.Set(i, i)
		ql.PushBack(p)
		list.PushBack(i)
		ints.Add(int64(i))
		lp.PushBack(p)
		zl.PushBack(p)
		tree.Set(p, i)
		sketch.Add(p)
		_, _ = log.Add(p, p)
		text.Append(p)
	}
	return []any{d, h, sl, bt, &sorted, ql, &list, &ints, &lp, &zl, &tree, &sketch, &log, &text}
}

func scatter(key int) uint64 { return uint64(key) * 0x9e3779b97f4a7c15 }

func values(n int) (all []any) {
	for _, cfg := range []*object.Config{object.Redis30(), object.Redis74(), object.Valkey91()} {
		now := time.Now()
		cfg.Now = func() time.Time { return now }
		cfg.HashMaxEntries, cfg.SetMaxIntsetEntries, cfg.ZSetMaxEntries, cfg.ListFill, cfg.ListMaxEntries = 4, 4, 4, 4, 4
		l, h, s, z := object.NewList(cfg), object.NewHash(cfg), object.NewSet(cfg), object.NewZSet(cfg)
		log, sketch := object.NewStream(cfg), new(object.String)
		for i := range n {
			name := strconv.Itoa(i)
			l.PushBack(name)
			h.Set(name, name)
			s.Add(name)
			_, _ = z.Add(name, 1)
			_, _ = log.Add(object.Field{Name: name})
			_, _ = sketch.SketchAdd(name)
		}
		for i := 0; i < n; i += 2 {
			_, _ = h.Expire(strconv.Itoa(i), now.Add(time.Second))
		}
		now = now.Add(time.Minute)
		cfg.StreamNodeMaxEntries++
		all = append(all, l, h, s, z, log, sketch)
	}
	return all
}

// call calls f with plain arguments, and then runs any iterator that it returns. Each
// function that it passes calls during.
func call(f reflect.Value, during func()) {
	defer func() { _ = recover() }() // such as for an index into an empty structure
	args := make([]reflect.Value, f.Type().NumIn())
	for i := range args {
		args[i] = argument(f.Type().In(i), during)
	}
	if f.Type().IsVariadic() {
		args[len(args)-1] = argument(f.Type().In(len(args)-1).Elem(), during)
	}
	for _, result := range f.Call(args) {
		if result.Kind() == reflect.Func {
			call(result, during)
		}
	}
}

func argument(t reflect.Type, during func()) reflect.Value {
	v := reflect.New(t).Elem()
	switch {
	case t.Kind() == reflect.String:
		v.SetString("2")
	case t.Kind() == reflect.Int:
		v.SetInt(2)
	case t.Kind() == reflect.Bool:
		v.SetBool(true)
	case t.Kind() == reflect.Func:
		calls := 0
		return reflect.MakeFunc(t, func([]reflect.Value) (results []reflect.Value) {
			calls++
			if calls == 1 {
				during()
			}
			for i := range t.NumOut() {
				results = append(results, argument(t.Out(i), during))
			}
			return results
		})
	}
	return v
}

var seed = maphash.MakeSeed()

func fingerprint(v reflect.Value) uint64 {
	var h maphash.Hash
	h.SetSeed(seed)
	seen := map[uintptr]bool{}
	var add func(v reflect.Value)
	add = func(v reflect.Value) {
		switch v.Kind() {
		case reflect.Pointer:
			maphash.WriteComparable(&h, v.Pointer())
			if !v.IsNil() && !seen[v.Pointer()] {
				seen[v.Pointer()] = true
				add(v.Elem())
			}
		case reflect.Interface:
			add(v.Elem())
		case reflect.Struct:
			for i := range v.NumField() {
				add(v.Field(i))
			}
		case reflect.Slice, reflect.Array:
			maphash.WriteComparable(&h, v.Len())
			if v.Kind() == reflect.Slice && v.Type().Elem().Kind() == reflect.Uint8 {
				h.Write(v.Bytes())
				return
			}
			for i := range v.Len() {
				add(v.Index(i))
			}
		default:
			fmt.Fprint(&h, v)
		}
	}
	add(v)
	return h.Sum64()
}
