package command_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/object"
)

func (f *fixture) memory() (bytes int64) {
	f.view(func(tx *db.Tx) { bytes = tx.Stats().Memory })
	return bytes
}

// checkCost checks that a command allocates at most a few copies of its data: its
// words, its reply, and what it adds to the keyspace.
func (f *fixture) checkCost(args []string) {
	const copies, overhead = 4, 100 << 10
	var reply command.Reply
	before := f.memory()
	allocated := int64(footprint.Allocated(func() { reply = f.do(args...) }))
	job := max(f.memory()-before, int64(len(reply.AppendRESP(nil))), int64(len(strings.Join(args, ""))))
	if allocated > copies*job+overhead {
		f.t.Errorf("%.20q allocated %d bytes for a job of %d", args, allocated, job)
	}
}

// checkCostWith tries a word in each position of each sample.
func checkCostWith(t *testing.T, word string) {
	for _, sample := range samples {
		for i := range sample {
			f := fixtureFor(t, sample)
			args := f.fill(sample)
			args[i] = word
			f.checkCost(args)
		}
	}
}

// A command that counted up to one of the longer numbers would never end.
func TestAHugeNumberCostsNothing(t *testing.T) {
	for _, number := range []string{"3000000", "-3000000", "4294967296", "9223372036854775807", "-9223372036854775807"} {
		checkCostWith(t, number)
	}
}

var long = strings.Repeat("m", 1e6)

func TestALongWordIsCopiedOnlyAFewTimes(t *testing.T) {
	if footprint.Inflated() {
		t.Skip("this build adds copies")
	}
	checkCostWith(t, long)
}

func TestALongElementIsNoBurdenToItsNeighbours(t *testing.T) {
	for _, sample := range samples {
		if slices.Contains([]string{"COPY", "DUMP", "RESTORE", "ZUNIONSTORE"}, sample[0]) {
			continue // the command has to read the long element
		}
		if !view.Shares && slices.Contains(sample, "MATCH") {
			continue // this build copies a name to match it
		}
		f := fixtureFor(t, sample)
		if !footprint.Inflated() {
			f.must("SET", long, "a")
		}
		f.must("LINSERT", "list", "AFTER", "1", long)
		f.must("HSET", "hash", long, "a")
		f.must("SADD", "set", long)
		f.must("ZADD", "zset", "9", long)
		f.must("XADD", "stream", "4-0", long, "a")
		f.must("XADD", "stream", "4-1", "a", "1") // this closes that entry's node
		f.must("LINSERT", "list", "BEFORE", "b", "1")
		f.checkCost(sample)
	}
}

func TestSortedInputCostsTheSameForEachElement(t *testing.T) {
	for _, prefix := range []string{"RPUSH k", "LPUSH k", "SADD k", "ZADD k 0", "HSET k", "XADD k *", "APPEND k", "SET"} {
		for _, step := range []int{+1, -1} {
			each := func(n int) uint64 {
				f, args := newFixture(t, object.Valkey91()), append(strings.Fields(prefix), "")
				if prefix == "HSET k" || prefix == "XADD k *" || prefix == "SET" {
					args = append(args, "a")
				}
				word := &args[len(strings.Fields(prefix))]
				return footprint.Allocated(func() {
					for i := range n {
						*word = strconv.Itoa(5e6 + step*i)
						f.must(args...)
					}
				}) / uint64(n)
			}
			if few, many := each(2000), each(16000); many > 2*few {
				t.Errorf("%s, in steps of %d: %d bytes each for a few, and %d for many", prefix, step, few, many)
			}
		}
	}
}

func TestCommonCommandsHardlyAllocate(t *testing.T) {
	f := newFixture(t, object.Valkey91())
	f.must("SET", "k", "v")
	for line, most := range map[string]float64{"GET k": 1, "GET none": 0, "SET k v": 0, "EXISTS k": 1, "EXPIRE k 9": 1, "TTL k": 1} {
		words := strings.Fields(line)
		got := testing.AllocsPerRun(100, func() {
			var onStack [3]string
			f.do(onStack[:copy(onStack[:], words)]...)
		})
		if got > most {
			t.Errorf("%s makes %v allocations, want at most %v", line, got, most)
		}
	}
}
