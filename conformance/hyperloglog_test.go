package conformance

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/redisds/redisds/hyperloglog"
	"github.com/redisds/redisds/object"
)

var sketchServers = map[string]func() *object.Config{
	"redis-6.2": object.Redis62, "redis-7.2": object.Redis72, "redis-7.4": object.Redis74, "valkey-9.1": object.Valkey91,
}

// TestSketchHistories runs random PF commands, mixed with string commands that copy and
// damage the sketches. Every reply and every byte must match the server's.
func TestSketchHistories(t *testing.T) {
	for name, profile := range sketchServers {
		t.Run(name, func(t *testing.T) {
			p := newPair(t, name, profile())
			for seed := *firstSeed; seed < *firstSeed+*histories; seed++ {
				p.begin(seed)
				for step := range 80 {
					if step%40 == 0 {
						p.both("CONFIG", "SET", "hll-sparse-max-bytes", p.dice.pick("0", "30", "200", "3000", "3000", "20000"))
					}
					key := vocabulary["key"](&p.dice)
					args := p.sketchCommand(key)
					if name == "redis-6.2" && (args[0] == "APPEND" || args[0] == "SETRANGE") {
						continue // 6.2 overlooks some damage that later releases report
					}
					if p.both(args...).isError() && args[0] == "PFADD" {
						p.both("DEL", key) // the server keeps the elements before the error, and we do not
					}
					p.ask("GET", key)
					p.ask("DUMP", key)
					p.ask("OBJECT", "ENCODING", key)
				}
			}
		})
	}
}

func (p *pair) sketchCommand(key string) []string {
	d := &p.dice
	on := func(name, rest string) []string { return append([]string{name, key}, d.expand(rest)...) }
	switch n := d.IntN(40); {
	case n < 8:
		args := on("PFADD", "")
		for range d.IntN(1 << d.IntN(12)) {
			args = append(args, strings.Repeat("e", d.IntN(3)*d.IntN(12))+d.between(0, 3000))
		}
		return args
	case n < 14:
		return on("PFADD", "[{$value}]")
	case n < 24:
		return on("PFCOUNT", "[{$key}]")
	case n < 31:
		return on("PFMERGE", "[{$key}]")
	case n < 34:
		return []string{"SET", key, p.theirs("GET", vocabulary["key"](d)).text}
	case n < 37:
		return on("DEL", "{$key}")
	case n < 38:
		return on("SETRANGE", "(0|4|5|8|15) (\x00|\x01|\x02)")
	case n < 39:
		return on("APPEND", "(hello|\x80|\x00)")
	}
	return on("RPUSH", "a")
}

// TestSketchBytes gives the same elements to a Sketch and to a server, from the first
// element until long after the sketch has become dense.
func TestSketchBytes(t *testing.T) {
	for name := range sketchServers {
		t.Run(name, func(t *testing.T) {
			_, server := start(t, name)
			theirs, s := dial(t, server), hyperloglog.New()
			random := rand.New(rand.NewPCG(*firstSeed, 0))
			for n := 0; n < 100_000; {
				args, changed := []string{"PFADD", "k"}, false
				for range 1 + max(0, n-2000)/2 {
					element := fmt.Sprintf("%0*x", random.IntN(30), random.Uint32())
					args, changed = append(args, element), s.Add([]byte(element)) || changed
					n++
				}
				if got := theirs(args...).int() == 1; got != changed {
					t.Fatalf("-seed %d: PFADD says %t at %d elements", *firstSeed, got, n)
				}
				if random.IntN(3) == 0 && uint64(theirs("PFCOUNT", "k").int()) != s.CountAndCache() {
					t.Fatalf("-seed %d: the counts differ at %d elements", *firstSeed, n)
				}
				if theirs("GET", "k").text != string(s.Bytes()) {
					t.Fatalf("-seed %d: the bytes differ at %d elements", *firstSeed, n)
				}
			}
		})
	}
}

// TestForgedSketches covers what random elements never produce: huge counts,
// registers that no hash can fill, and long runs of equal values.
func TestForgedSketches(t *testing.T) {
	p := newPair(t, "redis-7.2", object.Redis72())
	p.begin(*firstSeed)
	header := hyperloglog.New().Bytes()[:16]
	for base := range 64 {
		dense := append([]byte("HYLL\x00"), header[5:]...)
		for range 16384 / 4 {
			var group int
			for range 4 {
				group = group<<6 | min(base+p.dice.IntN(4), 63)
			}
			dense = append(dense, byte(group), byte(group>>8), byte(group>>16))
		}
		sparse := append([]byte(nil), header...)
		for left := 16384; left > 0; {
			n := min(1+p.dice.IntN(4), left)
			sparse = append(sparse, []byte{0, 0x80, 0x80, 0x84}[p.dice.IntN(4)]|byte(n-1))
			left -= n
		}
		p.both("CONFIG", "SET", "hll-sparse-max-bytes", "20000")
		for key, sketch := range map[string][]byte{"dense": dense, "sparse": sparse} {
			p.both("SET", key, string(sketch))
			args := []string{"PFADD", key}
			for range 200 {
				args = append(args, p.dice.between(0, 1e9))
			}
			p.both(args...)
			p.both("PFCOUNT", key)
			p.both("GET", key)
		}
	}
}

// WATCH counts a PF command as a change exactly when the command changes the bytes. That
// includes a PFCOUNT that refreshes the cached count.
func TestSketchesTripWatch(t *testing.T) {
	p := newPair(t, "redis-7.2", object.Redis72())
	p.begin(0)
	for _, line := range []string{
		"PFCOUNT k", "PFADD k", "PFADD k", "PFADD k a", "PFADD k a", "PFCOUNT k k", "PFCOUNT k", "PFCOUNT k",
		"PFMERGE other k", "PFMERGE k", "EXPIRE k 100000", "PFADD k b", "PFMERGE k other", "PERSIST k",
	} {
		p.both("WATCH", "k")
		p.both(strings.Fields(line)...)
		p.both("MULTI")
		p.both("EXEC")
	}
}
