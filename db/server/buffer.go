package server

import (
	"errors"
	"io"
	"sync"

	"github.com/redisds/redisds/db/internal/clients"
)

// A connection reads into a small buffer of its own. Only while its client sends more than
// that at once does it use large buffers, which all connections share.
const (
	smallBuffer = 16 << 10
	largeBuffer = 2 * clients.OwnWordSize
)

var largeBuffers = sync.Pool{New: func() any { return new([largeBuffer]byte) }}

// A buffer holds the bytes that a client has sent, and lends them. Bytes that it has lent
// are not overwritten until recycle is called.
type buffer struct {
	in   io.Reader
	data []byte
	pos  int  // the bytes of data before pos have been parsed
	lent bool // some of those bytes are in use

	// noWait makes fill fail with errWouldWait instead of reading.
	noWait bool

	small   []byte
	retired []*[largeBuffer]byte // earlier buffers, which hold lent bytes
}

var errWouldWait = errors.New("the request has not arrived yet")

func (b *buffer) unread() []byte { return b.data[b.pos:] }

// recycle says that no lent bytes are in use.
func (b *buffer) recycle() {
	for _, large := range b.retired {
		largeBuffers.Put(large)
	}
	b.retired, b.lent = nil, false
}

// fill reads until at least n bytes are unread. n must fit in a large buffer.
func (b *buffer) fill(n int) error {
	for len(b.unread()) < n {
		switch {
		case b.noWait:
			return errWouldWait
		case len(b.unread()) == 0 && !b.lent:
			b.moveTo(b.small)
		case b.pos+n > cap(b.data):
			b.moveTo(largeBuffers.Get().(*[largeBuffer]byte)[:])
		}
		got, err := b.in.Read(b.data[len(b.data):cap(b.data)])
		b.data = b.data[:len(b.data)+got]
		if got == 0 && err != nil {
			return err
		}
	}
	return nil
}

// moveTo continues in another buffer.
func (b *buffer) moveTo(next []byte) {
	old := b.data
	b.data, b.pos = append(next[:0], b.unread()...), 0
	switch {
	case cap(old) != largeBuffer:
	case b.lent:
		b.retired = append(b.retired, (*[largeBuffer]byte)(old[:largeBuffer]))
	default:
		largeBuffers.Put((*[largeBuffer]byte)(old[:largeBuffer]))
	}
}

// readOwn reads n bytes into an allocation of their own. It trusts n only so far as to
// allocate eight times the bytes that have arrived.
func (b *buffer) readOwn(n int) ([]byte, error) {
	const trust = 8
	if b.noWait {
		return nil, errWouldWait
	}
	p := b.unread()[:min(n, len(b.unread()))]
	b.pos += len(p)
	for own := false; len(p) < n || !own; own = true {
		size := n
		for size > trust*max(len(p), smallBuffer) {
			size = (size + trust - 1) / trust
		}
		next := make([]byte, size)
		for have := copy(next, p); have < size; {
			got, err := b.in.Read(next[have:])
			if got == 0 && err != nil {
				return nil, err
			}
			have += got
		}
		p = next
	}
	return p, nil
}
