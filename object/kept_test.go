package object_test

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/redisds/redisds/object"
)

func TestAKeptNameHoldsOnlyItself(t *testing.T) {
	heap := func() int {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return int(m.HeapAlloc)
	}
	const members, every = 100_000, 200
	before, kept := heap(), make([]string, 0, 3*members/every)
	z, s, h := object.NewZSet(nil), object.NewSet(nil), object.NewHash(nil)
	for i := range members {
		name := fmt.Sprintf("member:%033d", i)
		z.Add(name, float64(i))
		s.Add(name)
		h.Set(name, name)
	}
	for i := range members / every {
		value, _ := h.Get(fmt.Sprintf("member:%033d", i*every))
		kept = append(kept, z.PopMin(every)[0].Name, s.Pop(every)[0], value)
	}
	if held := heap() - before; held > 200*len(kept) {
		t.Errorf("%d names hold %d bytes", len(kept), held)
	}
	runtime.KeepAlive(kept)
}
