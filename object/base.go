package object

import (
	"math/rand/v2"

	"github.com/redisds/redisds/internal/container"
	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/internal/robj"
)

// These name the embedded fields, so that they are not exported.
type (
	head        = robj.Head
	core[B any] = robj.Slot[B]
)

// base is what every value has besides its body: a header and a Config. It is not
// generic, because each package that uses a value would compile its methods again.
type base struct {
	_ [0]func() // == on values would compare addresses, not contents
	head
	cfg *Config
}

func (b *base) header() *robj.Header { return robj.HeaderIn(&b.head) }

func (b *base) init(cfg *Config) {
	b.cfg = cfg
	b.header().Profile = robj.ProfileOf(&cfg.orDefaults().release)
}

// initClone gives b the Config and profile of from.
func (b *base) initClone(from *base) {
	b.cfg = from.cfg
	b.header().Profile = from.header().Profile
}

func (b *base) config() *Config { return b.cfg.orDefaults() }

func (b *base) rules() *robj.Rules { return b.header().Profile.Rules() }

func (b *base) tableOptions() robj.TableOptions { return b.rules().TableOptions(b.config().HashSeed) }

func (b *base) rand() *rand.Rand { return container.Rand(b.config().Rand) }

// ownBytes returns the size of a value that has this body, without what it points to.
func ownBytes[B any](body *B) int { return footprint.Of[base](nil) + footprint.Of(body) }

func (b *base) packedEncoding() Encoding {
	if b.rules().Packed == packed.Ziplist {
		return EncodingZiplist
	}
	return EncodingListpack
}

// edit must be called first in every method that may change the value, before the
// method reads the body. It notifies the keyspace that owns the value, if any,
// which may replace the body with a copy.
func (b *base) edit() {
	if owner := b.header().Owner; owner != nil {
		owner.WillEdit()
	}
}

// changed must be called after every change of the contents, and at no other time.
// It notifies the value's iterators and its owner.
func (b *base) changed() {
	header := b.header()
	header.Changes++
	if header.Owner != nil {
		header.Owner.Changed()
	}
}

// removed must be called after n elements were removed from a collection, which now
// has left elements. It calls changed if n > 0, resets an empty collection to its
// initial encoding, and returns n.
func removed[B any](b *base, body *B, n, left int) int {
	if n > 0 {
		b.changed()
	}
	if left == 0 {
		var fresh B
		*body = fresh
	}
	return n
}
