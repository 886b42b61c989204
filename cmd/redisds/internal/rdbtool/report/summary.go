package report

import (
	"time"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/present"
)

// A Summary says which keys of a source take how much space. [Summarize] makes one.
// It can be written as text, JSON or HTML.
type Summary struct {
	Input   string     `json:"input"`             // "an RDB file", "JSON", or a description of a log
	Version int        `json:"version,omitempty"` // of an RDB file
	Writer  string     `json:"writer"`
	Saved   *time.Time `json:"saved,omitempty"`
	Server  string     `json:"estimated_for"` // such as "Redis 7.2"

	Total        Usage `json:"total"`
	HyperLogLogs Usage `json:"hyperloglogs"` // which are also counted as strings
	TimedFields  int   `json:"fields_with_deadlines"`

	// Each of these is sorted from the most memory down, except for Deadlines.
	Types     []Group    `json:"types"`
	Encodings []Group    `json:"encodings"`
	Databases []Database `json:"databases"`
	Prefixes  Leaders    `json:"prefixes"` // a prefix is named with a final *, or "" for none
	Patterns  Leaders    `json:"patterns"`
	Deadlines []Group    `json:"deadlines"`

	Largest []KeyUsage `json:"largest_keys"`
	// Hottest has the keys with the highest LFU counters. If the file has idle
	// times in their place, it has the keys that were used last.
	Hottest []KeyUsage `json:"hottest_keys"`
	Savings []Saving   `json:"savings"`
}

// Usage is the number of some keys, and the bytes that they take.
type Usage struct {
	Keys   int   `json:"keys"`
	File   int64 `json:"file"`   // exact
	Memory int64 `json:"memory"` // estimated
}

func (u Usage) plus(v Usage) Usage {
	return Usage{u.Keys + v.Keys, u.File + v.File, u.Memory + v.Memory}
}

func (u Usage) minus(v Usage) Usage { return u.plus(Usage{-v.Keys, -v.File, -v.Memory}) }

// A Group is some keys that have something in common.
type Group struct {
	Name present.Text `json:"name"`
	Usage
	Largest []KeyUsage `json:"largest_keys,omitempty"` // only for a pattern in a Database
}

// Leaders are the largest groups of some kind, and the sum of the others.
type Leaders struct {
	Groups []Group `json:"largest"`
	Others Usage   `json:"others"`
	// LowerBounds means that there were too many groups to count them all, so that
	// some of their keys are in Others.
	LowerBounds bool `json:"lower_bounds"`
}

// A Database is the usage of one database, with its keys grouped by pattern.
type Database struct {
	Number int `json:"database"`
	Usage
	Patterns Leaders `json:"patterns"`
}

// KeyUsage describes one key and the bytes that it takes.
type KeyUsage struct {
	Database    int          `json:"database"`
	Key         present.Text `json:"key"`
	Type        string       `json:"type"`
	Encoding    string       `json:"encoding"`
	HyperLogLog bool         `json:"hyperloglog,omitempty"`
	Elements    int          `json:"elements"`
	File        int64        `json:"file"`
	Memory      int64        `json:"memory"`
	Frequency   *uint8       `json:"frequency,omitempty"`
	IdleSeconds *int64       `json:"idle_seconds,omitempty"`
}

func memoryOf(k *KeyUsage) int64 { return k.Memory }

// A Saving is what raising some settings would save. If there are no settings, the
// values have shrunk, and the server packs them the next time that it loads them.
type Saving struct {
	Type     string    `json:"type"`
	Settings []Setting `json:"settings"`
	Keys     int       `json:"keys"`
	Memory   int64     `json:"memory"`
}

// A Setting is a threshold that some values are just past.
type Setting struct {
	Name    string `json:"name"`
	Default int    `json:"default"`
	RaiseTo int    `json:"raise_to"`
}
