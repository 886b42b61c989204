package rdb

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/redisds/redisds/internal/algo/lzf"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

// Options say how to write. The zero Options write what a server does by default.
type Options struct {
	// Target is the server that will read the bytes. If it is zero, [Dump] writes for
	// the server of the value's profile, and a [Writer] for Redis 7.2.
	Target Target
	// NoCompression turns LZF off, like the setting "rdbcompression no". Data that is
	// already compressed stays compressed.
	NoCompression bool
	// OnLoss, if not nil, allows the writer to leave out what the target cannot hold,
	// and is called for each thing that is left out.
	OnLoss func(*Loss)
	// Now gives the time, and nil means time.Now. For a target that has no deadlines on
	// hash fields, a [Writer] leaves out the fields that have expired by then. If Now
	// is nil, the deadlines stored in an [object.Hash] are compared with that hash's
	// own clock.
	Now func() time.Time
}

// A Target is a release of Redis or Valkey to write for. It prints as a name such
// as "redis-7.2", and that is also its form in JSON and other text.
type Target uint8

// The most used targets. [ParseTarget] gives the target for any other release.
// The order of the constants means nothing.
const (
	Redis30 Target = iota + 1
	Redis62
	Redis72
	Redis74
	Redis88
	Valkey91
)

// A dialect describes the format that a target reads.
type dialect struct {
	name    string
	profile func() *object.Config // the nearest
	version int
	stream  valueType // the newest type of stream
	backlen backlenForm
	variant lzf.Variant

	vectorSets   bool // the module for vector sets is built in
	noEmptyNodes bool // a stream node with no live entry is refused
}

// dialects is the table of releases. It is indexed by Target, so a new row goes at the end.
var dialects = [...]dialect{
	Redis30:  {name: "redis-3.0", profile: object.Redis30, version: 6, variant: lzf.Redis30},
	Redis62:  {name: "redis-6.2", profile: object.Redis62, version: 9, stream: typeStream50},
	Redis72:  {name: "redis-7.2", profile: object.Redis72, version: 11, stream: typeStream72},
	Redis74:  {name: "redis-7.4", profile: object.Redis74, version: 12, stream: typeStream72},
	Redis88:  {name: "redis-8.8", profile: object.Redis88, version: 14, stream: typeStream88, backlen: backlenShort, vectorSets: true, noEmptyNodes: true},
	Valkey91: {name: "valkey-9.1", profile: object.Valkey91, version: valkeyVersion, stream: typeStream72, backlen: backlenShort},

	{name: "redis-3.2", profile: object.Redis62, version: 7},
	{name: "redis-4.0", profile: object.Redis62, version: 8},
	{name: "redis-5.0", profile: object.Redis62, version: 9, stream: typeStream50},
	{name: "redis-6.0", profile: object.Redis62, version: 9, stream: typeStream50},
	{name: "redis-7.0", profile: object.Redis72, version: 10, stream: typeStream70},
	{name: "redis-8.0", profile: object.Redis74, version: 12, stream: typeStream72, vectorSets: true},
	{name: "redis-8.2", profile: object.Redis88, version: 12, stream: typeStream72, vectorSets: true},
	{name: "redis-8.4", profile: object.Redis88, version: 12, stream: typeStream72, vectorSets: true},
	{name: "redis-8.6", profile: object.Redis88, version: 13, stream: typeStream86, vectorSets: true},
	{name: "valkey-7.2", profile: object.Redis72, version: 11, stream: typeStream72},
	{name: "valkey-8.0", profile: object.Redis72, version: 11, stream: typeStream72},
	{name: "valkey-8.1", profile: object.Valkey91, version: 11, stream: typeStream72},
	{name: "valkey-9.0", profile: object.Valkey91, version: valkeyVersion, stream: typeStream72},

	// The releases of these two series disagree, so these rows have only what
	// is safe for the whole series.
	{name: "redis-8", profile: object.Redis74, version: 12, stream: typeStream72, backlen: backlenUnknown, vectorSets: true, noEmptyNodes: true},
	{name: "valkey-9", profile: object.Valkey91, version: valkeyVersion, stream: typeStream72, backlen: backlenUnknown},

	{name: "valkey-9.2", profile: object.Valkey91, version: sincePathHashes, stream: typeStream72, backlen: backlenShort},
}

func (d *dialect) isValkey9() bool { return isValkey(d.version) }

// hasRedisVersion reports whether the target reads what Redis added to the format
// in the given version, which must be later than the last one that Valkey shares.
func (d *dialect) hasRedisVersion(version int) bool { return d.version >= version && !d.isValkey9() }

// profileTargets gives the server that each profile imitates.
var profileTargets = func() (targets [Valkey91]Target) {
	for t := Redis30; t <= Valkey91; t++ {
		targets[robj.ProfileOf(dialects[t].profile())] = t
	}
	return targets
}()

// TargetOf returns the server that the profile of cfg imitates. A nil cfg means
// Redis 7.2.
func TargetOf(cfg *object.Config) Target { return profileTargets[robj.ProfileOf(cfg)] }

// Config returns a new Config with the defaults of the profile that is nearest to the
// target. The profile imitates that very release if [TargetOf] gives t for it. The zero
// Target means Redis 7.2, and an unknown one panics.
func (t Target) Config() *object.Config { return dialects[t.or(Redis72)].profile() }

// ParseTarget returns the target for a release from Redis 3.0 or Valkey 7.2 on,
// such as "redis-5.0", "redis-7.0.15" or "valkey-8", in any letter case. For a
// release that it does not know, it returns the newest one that is not later.
// The error lists the names that it knows.
//
// The number of a known release is enough, such as "7.2" or "9.1". The exception is
// "8.0", which has one format in Redis and another in Valkey.
//
// A name with no minor number, such as "redis-7", is the target that suits the
// whole series. Within "redis-8" and within "valkey-9", releases disagree on how to
// store a listpack entry of exactly 16,383 bytes, so writing such an entry for
// those targets is an error.
func ParseTarget(name string) (Target, error) {
	want, ok := parseRelease(withServer(strings.ToLower(name)))
	var best Target
	var names []string
	for _, t := range Targets() {
		known := t.release()
		if ok && known == want {
			return t, nil
		}
		if known.minor == anyMinor {
			continue
		}
		names = append(names, t.String())
		if ok && known.server == want.server && known.compare(want.first()) <= 0 {
			best = t
		}
	}
	if best == 0 && want == (release{"valkey", 7, anyMinor}) {
		return ParseTarget("valkey-7.2") // the only release of that series
	}
	if best == 0 {
		return 0, fmt.Errorf("rdb: unknown target %q: there are %s", name, strings.Join(names, ", "))
	}
	return best, nil
}

// withServer puts the server's name before a bare number, if the number tells the format.
func withServer(name string) string {
	var found Target
	for _, t := range Targets() {
		r, _ := parseRelease(t.release().server + "-" + name)
		switch {
		case r != t.release() || r.minor == anyMinor:
		case found == 0:
			found = t
		case found.Version() != t.Version():
			return name
		}
	}
	if found == 0 {
		return name
	}
	return found.release().server + "-" + name
}

// A release is a parsed target name.
type release struct {
	server       string
	major, minor int
}

const anyMinor = -1

// parseRelease reads a server's name and up to three numbers, as in "redis-7.0.15".
func parseRelease(name string) (r release, ok bool) {
	server, digits, _ := strings.Cut(name, "-")
	numbers := [3]int{1: anyMinor}
	for i, part := range strings.SplitN(digits, ".", len(numbers)) {
		n, err := strconv.ParseUint(part, 10, 8)
		if err != nil {
			return release{}, false
		}
		numbers[i] = int(n)
	}
	return release{server, numbers[0], numbers[1]}, true
}

// first returns the earliest release that r can mean.
func (r release) first() release { return release{r.server, r.major, max(r.minor, 0)} }

func (r release) compare(other release) int {
	return cmp.Or(cmp.Compare(r.server, other.server), cmp.Compare(r.major, other.major), cmp.Compare(r.minor, other.minor))
}

func (t Target) release() release {
	r, _ := parseRelease(dialects[t].name)
	return r
}

// Targets returns Redis's targets and then Valkey's, each from the oldest.
func Targets() (all []Target) {
	for t := Redis30; t.valid(); t++ {
		all = append(all, t)
	}
	slices.SortFunc(all, func(a, b Target) int { return a.release().compare(b.release()) })
	return all
}

// Version returns the version of the format that is written for the target, such
// as 11 for Redis 7.2 and 80 for Valkey 9. It is 0 for the zero Target.
func (t Target) Version() int {
	if !t.valid() {
		return 0
	}
	return dialects[t].version
}

// MarshalText returns the target's name, or no text for the zero Target. It
// returns an error for a number that is not a target.
func (t Target) MarshalText() ([]byte, error) {
	if t != 0 && !t.valid() {
		return nil, fmt.Errorf("rdb: unknown %v", t)
	}
	return []byte(dialects[t].name), nil
}

// UnmarshalText sets t as [ParseTarget] would. Empty text gives the zero Target.
// After an error, t is unchanged.
func (t *Target) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		*t = 0
		return nil
	}
	parsed, err := ParseTarget(string(text))
	if err == nil {
		*t = parsed
	}
	return err
}

// String returns the name that [ParseTarget] takes.
func (t Target) String() string {
	if !t.valid() {
		return fmt.Sprintf("Target(%d)", uint8(t))
	}
	return dialects[t].name
}

func (t Target) valid() bool { return t != 0 && int(t) < len(dialects) }

// or returns t, or fallback if t is zero. It panics if t is not a known target.
func (t Target) or(fallback Target) Target {
	t = cmp.Or(t, fallback)
	if !t.valid() {
		panic("rdb: unknown " + t.String())
	}
	return t
}
