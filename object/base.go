package object

import (
	"math/rand/v2"

	"github.com/redisds/redisds/internal/container"
	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/internal/robj"
)

// core names the embedded field, so that it is not exported.
type core[B any] = robj.Object[B]

// base is what every value is made of: a header, a body of type B, and a Config.
type base[B any] struct {
	_ [0]func() // == on values would compare addresses, not contents
	core[B]
	cfg *Config
}

func (b *base[B]) init(cfg *Config) {
	b.cfg = cfg
	robj.HeaderOf(b).Profile = robj.ProfileOf(cfg)
}

// initClone gives b the Config and profile of from, and the given body.
func (b *base[B]) initClone(from *base[B], body B) {
	b.cfg = from.cfg
	robj.HeaderOf(b).Profile = robj.HeaderOf(from).Profile
	*b.slot() = body
}

func (b *base[B]) slot() *B { return robj.SlotOf(&b.core) }

func (b *base[B]) config() *Config { return b.cfg.orDefaults() }

func (b *base[B]) rules() *robj.Rules { return robj.HeaderOf(b).Profile.Rules() }

func (b *base[B]) empty() *robj.Empty { return robj.HeaderOf(b).Profile.Empty() }

func (b *base[B]) rand() *rand.Rand { return container.Rand(b.config().Rand) }

func (b *base[B]) size() int { return footprint.Of(b) }

func (b *base[B]) packedEncoding() Encoding {
	if b.rules().Packed == packed.Ziplist {
		return EncodingZiplist
	}
	return EncodingListpack
}

// edit must be called first in every method that may change the value, before the
// method reads the body. It notifies the keyspace that owns the value, if any,
// which may replace the body with a copy.
func (b *base[B]) edit() {
	if owner := robj.HeaderOf(b).Owner; owner != nil {
		owner.WillEdit()
	}
}

// changed must be called after every change of the contents, and at no other time.
// It notifies the value's iterators and its owner.
func (b *base[B]) changed() {
	header := robj.HeaderOf(b)
	header.Changes++
	if header.Owner != nil {
		header.Owner.Changed()
	}
}

// removed must be called after n elements were removed from a collection, which now
// has left elements. It calls changed if n > 0, resets an empty collection to its
// initial encoding, and returns n.
func (b *base[B]) removed(n, left int) int {
	if n > 0 {
		b.changed()
	}
	if left == 0 {
		var fresh B
		*b.slot() = fresh
	}
	return n
}
