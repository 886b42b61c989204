package script

import (
	"context"
	"errors"
	"runtime"
	"runtime/metrics"
	"time"

	lua "github.com/yuin/gopher-lua"
)

const (
	maxString  = 512 << 20
	maxCommand = 1 << 30
	maxCalls   = 20_000  // in progress on the first stack
	maxValues  = 1 << 18 // on one stack
	maxResults = 8000    // of a function such as unpack
	maxDepth   = 200     // of pcall and coroutine.resume
	maxNesting = 8000    // of the tables that are encoded, decoded or returned
	maxKeyGap  = 1 << 23 // see needKey
)

// These limit a chunk, since compiling cannot be interrupted.
const (
	maxSource      = 1 << 20
	maxConstants   = 30_000 // gopher-lua compares each with all the earlier ones
	maxSyntaxDepth = 1000
)

// Work is counted in steps. A step is one instruction, or about as much time in a library.
const (
	bytesPerStep  = 256
	stepsPerCheck = 1024
	muchWork      = 16 * stepsPerCheck // less work than this cannot use much memory
)

var errMemory = errors.New("not enough memory: the script has passed its limit")

// A meter watches the time and the memory of a script.
type meter struct {
	spent   int64 // steps
	checked int64 // the steps at the last check
	largest int64 // the most steps of one piece of work
	ended   error // why the script must end. It cannot catch this error
	topKey  int   // the greatest that needKey has allowed

	weighed   time.Time // when the heap was last measured
	heapLimit int64
	collectAt int64 // the size of the heap at which to find out how much of it is garbage
}

// spend counts steps, and reports whether the script may go on. A large piece of work may have made
// a large value, which any later step could compare or copy. So those steps count for more.
func (s *state) spend(steps int) bool {
	s.spent += int64(steps) + s.largest/stepsPerCheck
	s.largest = max(s.largest, int64(steps))
	if s.spent-s.checked >= stepsPerCheck && s.ended == nil {
		s.check()
	}
	return s.ended == nil
}

func (s *state) check() {
	s.checked, s.ended = s.spent, s.host.Check()
	if s.ended == nil && s.spent >= muchWork && s.overMemory() {
		s.ended = errMemory
	}
}

// overMemory reports whether the heap has grown too much. The interpreter does not count what it
// allocates, so the heap of the whole process is measured.
func (s *state) overMemory() bool {
	if s.heapLimit == 0 {
		s.heapLimit = heapSize() + min(s.options.MaxMemory, 1<<60)
		s.collectAt = s.heapLimit
	}
	if since := time.Since(s.weighed); since > 0 && since < time.Millisecond { // in package synctest, time stands still
		return false
	}
	s.weighed = time.Now()
	if heapSize() < s.collectAt {
		return false
	}
	runtime.GC()
	live := heapSize()
	s.collectAt = max(s.heapLimit, live+s.options.MaxMemory/4)
	return live > s.heapLimit
}

func heapSize() int64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

// A hook is the context of every thread. The interpreter calls Done before each instruction,
// which is the only way that it offers to count them.
type hook struct {
	context.Context // nil, since only the methods below are called
	state           *state
}

var closed = func() chan struct{} {
	c := make(chan struct{})
	close(c)
	return c
}()

func (h hook) Done() <-chan struct{} {
	if h.state.spend(1) {
		return nil
	}
	return closed
}

func (h hook) Err() error { return context.Canceled }

func (h hook) Value(any) any { return nil }

// work counts the steps of a library's function, and fails if the script must end.
func (c call) work(steps int) {
	if !c.state.spend(steps) {
		c.throw(lua.LString(c.state.ended.Error()))
	}
}

// needString must be called before a string of this size is made.
func (c call) needString(size int) {
	if size > maxString {
		c.fail("string is longer than 512 MiB")
	}
	if int64(size) > c.state.options.MaxMemory {
		c.state.ended = errMemory
	}
	c.work(size / bytesPerStep)
}

// add appends to a string that is being made.
func (c call) add(text []byte, more string) []byte {
	if len(more) > cap(text)-len(text) || len(text)+len(more) > maxString {
		c.needString(len(text) + len(more))
	}
	return append(text, more...)
}

// needKey must be called before a table gets a key. For an integer up to lua.MaxArrayIndex, the
// table allocates a slot for each smaller one too. That cannot be interrupted, so a key is
// refused if it is far beyond all that the script has used.
func (c call) needKey(key lua.LValue) {
	if n, ok := key.(lua.LNumber); ok && isSlot(n) {
		if int(n) > c.state.topKey+maxKeyGap {
			c.fail("an integer key from 2^23 to 2^26 would make the table too large; use tostring(key)")
		}
		c.state.topKey = max(c.state.topKey, int(n))
		const slotsPerStep = bytesPerStep / 16
		c.work(int(n) / slotsPerStep)
	}
}
