package stream

import (
	"cmp"
	"math"
	"time"
)

// Options set the size of a stream's nodes, and its clock. The zero Options are
// Redis's defaults.
type Options struct {
	// NodeMaxBytes limits the size of a node, as stream-node-max-bytes does. Zero
	// means 4096. A negative value means 1 GiB, the largest limit.
	NodeMaxBytes int
	// NodeMaxEntries limits the entries in a node, deleted ones included, as
	// stream-node-max-entries does. Zero means 100, and a negative value means no
	// limit.
	NodeMaxEntries int
	// Now gives the time for new IDs and for deliveries. Nil means time.Now.
	Now func() time.Time
	// Model is the server whose consumer groups to imitate.
	Model Model
}

// A Model is a server, as far as streams differ between servers.
type Model uint8

// The models.
const (
	Redis72 Model = iota // and later releases
	// Redis62 claims pending entries that have been deleted, creates a consumer only once it
	// gets an entry, and lets the last ID go back below a deleted entry.
	Redis62
	// Valkey91 still counts, in a group's lag, the entries that were trimmed before it read them.
	Valkey91
)

// maxText is the most that the names and values of one entry may add up to.
const maxText = 1 << 30

func (o *Options) maxBytes() int {
	if o.NodeMaxBytes < 0 {
		return maxText
	}
	return min(cmp.Or(o.NodeMaxBytes, 4096), maxText)
}

func (o *Options) maxEntries() int {
	if o.NodeMaxEntries < 0 {
		return math.MaxInt
	}
	return cmp.Or(o.NodeMaxEntries, 100)
}

// trimLimit returns the default limit of an approximate trim: the entries in a
// hundred nodes, but at most a million.
func (o *Options) trimLimit() int {
	if o.NodeMaxEntries <= 0 {
		return 10_000
	}
	return 100 * min(o.NodeMaxEntries, 10_000)
}

// now returns the Unix time in milliseconds.
func (o *Options) now() int64 {
	if o.Now == nil {
		return time.Now().UnixMilli()
	}
	return o.Now().UnixMilli()
}
