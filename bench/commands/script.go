//go:build linux

package main

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
)

// A script is commands with variables in their words. One run of it is a step.
type script [][]string

// parse reads commands that have semicolons between them.
func parse(text string) (s script) {
	for command := range strings.SplitSeq(text, ";") {
		if words := strings.Fields(command); len(words) > 0 {
			s = append(s, words)
		}
	}
	return s
}

// variables are the words that a script can use. Each step picks a key and one of its
// elements at random. Members, scores and IDs all ascend with the element's index.
var variables = map[string]func(*keyspace) string{
	"k":  func(k *keyspace) string { return k.keys[k.key] },
	"k2": func(k *keyspace) string { return k.keys[k.key^1] }, // shares half its members with $k
	"kr": func(k *keyspace) string { return k.keys[k.rand.IntN(len(k.keys))] },

	// The step's element, and another.
	"i":    func(k *keyspace) string { return strconv.Itoa(k.index) },
	"m":    func(k *keyspace) string { return k.member(k.index) },
	"s":    func(k *keyspace) string { return k.score(k.index) },
	"id":   func(k *keyspace) string { return streamID(k.index) },
	"lon":  func(k *keyspace) string { return degrees(k.index % k.side()) },
	"lat":  func(k *keyspace) string { return degrees(k.index / k.side()) },
	"m2":   func(k *keyspace) string { return k.member(k.other()) },
	"s2":   func(k *keyspace) string { return k.score(k.other()) },
	"lon2": func(k *keyspace) string { return degrees(k.other() % k.side()) },
	"lat2": func(k *keyspace) string { return degrees(k.other() / k.side()) },

	// A random member; one that $k2 lacks; and one that no key has had before this step.
	"mr":    func(k *keyspace) string { return k.member(k.rand.IntN(k.n)) },
	"own":   func(k *keyspace) string { return k.member(k.unshared()) },
	"new":   func(k *keyspace) string { return k.name(2*k.n + k.step) },
	"newid": func(k *keyspace) string { return streamID(k.n + k.step) },
	"fresh": func(k *keyspace) string { return k.name(2*k.n + k.rand.IntN(1e8)) }, // differs at each use

	// The ends of a range of 100 elements, or of half the elements if that is less.
	"lo":   func(k *keyspace) string { return strconv.Itoa(k.low()) },
	"hi":   func(k *keyspace) string { return strconv.Itoa(k.high()) },
	"mlo":  func(k *keyspace) string { return k.member(k.low()) },
	"mhi":  func(k *keyspace) string { return k.member(k.high()) },
	"slo":  func(k *keyspace) string { return k.score(k.low()) },
	"shi":  func(k *keyspace) string { return k.score(k.high()) },
	"idlo": func(k *keyspace) string { return streamID(k.low()) },
	"idhi": func(k *keyspace) string { return streamID(k.high()) },

	// The ends of the value.
	"first":   func(k *keyspace) string { return k.member(0) },
	"sfirst":  func(k *keyspace) string { return k.score(0) },
	"last":    func(k *keyspace) string { return k.member(k.n - 1) },
	"slast":   func(k *keyspace) string { return k.score(k.n - 1) },
	"idlast":  func(k *keyspace) string { return streamID(k.n - 1) },
	"ilast":   func(k *keyspace) string { return strconv.Itoa(k.n - 1) },
	"lastbit": func(k *keyspace) string { return strconv.Itoa(8*k.n - 1) },

	// A new text for a string or for the value of a field, and one that lasts for the step.
	"v":    func(k *keyspace) string { return k.payload(k.rand.IntN(noiseSlack)) },
	"same": func(k *keyspace) string { return k.payload(k.step % noiseSlack) },

	"bit": func(k *keyspace) string { return strconv.Itoa(8*k.index + k.step%7) },
	"ttl": func(k *keyspace) string { return strconv.Itoa(1e7 + k.rand.IntN(1e6)) }, // also as milliseconds, it outlasts a run
	"at":  func(k *keyspace) string { return strconv.FormatInt(4e9+k.rand.Int64N(1e6), 10) },

	// The value as it was loaded.
	"n":        func(k *keyspace) string { return strconv.Itoa(k.n) },
	"encoding": func(k *keyspace) string { return k.encoding() },
	"dump":     func(k *keyspace) string { return k.dumps[k.key%2] },
	"text":     func(k *keyspace) string { return k.texts[k.key%2] },
	"textlen":  func(k *keyspace) string { return strconv.Itoa(len(k.texts[k.key%2])) },
}

// A keyspace is many keys that hold one value, and the state of the step that is being
// written for them. It is the same in every run.
type keyspace struct {
	value
	width         int
	keys, members []string
	noise         string
	dumps, texts  [2]string // of an even and an odd key

	rand             *rand.Rand
	step, key, index int
}

func newKeyspace(v value, s sizes) *keyspace {
	k := &keyspace{value: v, width: s.width, rand: rand.New(rand.NewPCG(1, 2))}
	elements := v.n
	if v.isString() {
		elements = 1 + v.n/400
	}
	for i := range max(s.spread/elements&^1, 2) {
		k.keys = append(k.keys, fmt.Sprintf("key:%08d", i))
	}
	if v.isString() {
		k.width = v.n
	} else {
		for i := range v.n + v.n/2 {
			k.members = append(k.members, k.name(i))
		}
	}
	k.noise = noise(k.rand, k.width+noiseSlack)
	return k
}

// noiseSlack is the number of different payloads.
const noiseSlack = 1 << 16

// noise returns text that does not compress.
func noise(r *rand.Rand, n int) string {
	text := make([]byte, n)
	for i := range text {
		text[i] = byte('A' + r.IntN(58))
	}
	return string(text)
}

func (v value) isString() bool { return v.each == "" }

func (k *keyspace) payload(i int) string {
	if k.integers {
		return strconv.Itoa(2e9 + i)
	}
	return k.noise[i:][:k.width]
}

func (k *keyspace) name(i int) string {
	if k.integers {
		return strconv.Itoa(100_000 + 7*i)
	}
	return fmt.Sprintf("m%0*d", k.width-1, i)
}

func (k *keyspace) member(i int) string { return k.members[i+k.key%2*(k.n/2)] }

func (k *keyspace) score(i int) string {
	if k.whole {
		return strconv.Itoa(10 * (i + 1))
	}
	return strconv.FormatFloat(float64(i+1)*1.37, 'f', 2, 64)
}

func (k *keyspace) other() int { return (k.index + k.n/2) % k.n }
func (k *keyspace) span() int  { return min(100, k.n/2) }
func (k *keyspace) low() int   { return k.index % (k.n - k.span()) }
func (k *keyspace) high() int  { return k.low() + k.span() - 1 }

// unshared returns the index of a member that the other key of the pair lacks.
func (k *keyspace) unshared() int { return k.index%(k.n/2) + k.key%2*(k.n-k.n/2) }

// side is that of the square grid of places, which are about a kilometre apart.
func (k *keyspace) side() int { return int(math.Sqrt(float64(k.n))) }

func degrees(i int) string  { return strconv.FormatFloat(10+float64(i)/100, 'f', 2, 64) }
func streamID(i int) string { return strconv.FormatInt(1_700_000_000_000+3*int64(i), 10) + "-0" }

// expand gives the commands of one step to yield, and reports whether it wants more.
func (k *keyspace) expand(s script, yield func([]string) bool) bool {
	lookUp := func(name string) string {
		variable, ok := variables[name]
		if !ok {
			panic("a script has the unknown variable $" + name)
		}
		return variable(k)
	}
	for _, command := range s {
		words := make([]string, len(command))
		for i, word := range command {
			words[i] = os.Expand(word, lookUp)
		}
		if !yield(words) {
			return false
		}
	}
	return true
}

// steps returns the commands of the next n steps.
func (k *keyspace) steps(s script, n int) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		for range n {
			k.step++
			k.key, k.index = k.rand.IntN(len(k.keys)), k.rand.IntN(k.n)
			if !k.expand(s, yield) {
				return
			}
		}
	}
}
