package db

import (
	"fmt"
	"strings"

	"github.com/redisds/redisds/internal/container"
)

// A Policy says which keys to evict at the memory limit. It prints and parses
// as Redis's maxmemory-policy.
type Policy uint8

// The policies. The volatile ones evict only keys that have a deadline, and act
// as NoEviction when there are none.
const (
	NoEviction    Policy = iota // refuse writes
	AllKeysLRU                  // the least recently used
	AllKeysLFU                  // the least frequently used
	AllKeysRandom               // any
	VolatileLRU
	VolatileLFU
	VolatileRandom
	VolatileTTL // the one that expires first
)

var policies = container.Enum[Policy]{Type: "Policy", Names: map[Policy]string{
	NoEviction: "noeviction", AllKeysLRU: "allkeys-lru", AllKeysLFU: "allkeys-lfu", AllKeysRandom: "allkeys-random",
	VolatileLRU: "volatile-lru", VolatileLFU: "volatile-lfu", VolatileRandom: "volatile-random", VolatileTTL: "volatile-ttl",
}}

// ParsePolicy returns the policy of the given name, in any letter case. The error
// lists the names.
func ParsePolicy(name string) (Policy, error) {
	var names []string
	for p := range Policy(len(policies.Names)) {
		if p.String() == strings.ToLower(name) {
			return p, nil
		}
		names = append(names, p.String())
	}
	return 0, fmt.Errorf("db: policy %q is not one of %s", name, strings.Join(names, ", "))
}

// String returns the name that [ParsePolicy] takes.
func (p Policy) String() string { return policies.Name(p) }

// MarshalText returns the same name as String, or an error for an unknown Policy.
func (p Policy) MarshalText() ([]byte, error) { return policies.Text(p) }

// UnmarshalText reads a policy's name, in any letter case.
func (p *Policy) UnmarshalText(text []byte) error { return policies.SetText(p, text) }

// LFU reports whether keys record how often they are used, rather than when.
func (p Policy) LFU() bool { return p == AllKeysLFU || p == VolatileLFU }

func (p Policy) lru() bool { return p == AllKeysLRU || p == VolatileLRU }

func (p Policy) volatile() bool { return p >= VolatileLRU }

// mayEvict reports whether p may evict a key that has a deadline, or one that has none.
func (p Policy) mayEvict(volatile bool) bool { return p != NoEviction && (volatile || !p.volatile()) }

func (p Policy) random() bool { return p == AllKeysRandom || p == VolatileRandom }
