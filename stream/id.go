package stream

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/redisds/redisds/internal/algo/num"
)

// An ID names an entry: a Unix time in milliseconds, and a sequence number that
// tells apart the entries of one millisecond. The zero ID, 0-0, is Redis's "-".
// It comes before every entry. All its methods are O(1).
type ID struct{ Ms, Seq uint64 }

// MaxID returns the largest ID, Redis's "+".
func MaxID() ID { return ID{math.MaxUint64, math.MaxUint64} }

// ParseID reads an ID of the form "ms-seq", or "ms", which means ms-0. As in
// Redis, each number may begin with white space, a plus sign and zeros, and the
// text may have at most 127 bytes. The error is [ErrSyntax].
func ParseID(text string) (ID, error) {
	const maxLen = 127
	msText, seqText, found := strings.Cut(text, "-")
	if !found {
		seqText = "0"
	}
	ms, msOK := parsePart(msText)
	seq, seqOK := parsePart(seqText)
	if !msOK || !seqOK || len(text) > maxLen {
		return ID{}, fmt.Errorf("%w: %.130q", ErrSyntax, text)
	}
	return ID{ms, seq}, nil
}

func parsePart(text string) (uint64, bool) {
	if n, ok := num.ParseInt(text); ok && n >= 0 {
		return uint64(n), true
	}
	n, err := strconv.ParseUint(strings.TrimPrefix(strings.TrimLeft(text, " \t\n\v\f\r"), "+"), 10, 64)
	return n, err == nil
}

// String returns id as "ms-seq".
func (id ID) String() string {
	text := strconv.AppendUint(make([]byte, 0, 41), id.Ms, 10)
	return string(strconv.AppendUint(append(text, '-'), id.Seq, 10))
}

// Compare returns -1 if id comes before other, 0 if they are equal, and +1 if id
// comes after other.
func (id ID) Compare(other ID) int {
	if id.Ms != other.Ms {
		return cmp.Compare(id.Ms, other.Ms)
	}
	return cmp.Compare(id.Seq, other.Seq)
}

// Next returns the least ID after id, or false if id is [MaxID]. To exclude id
// from a range, start the range at the ID that Next returns.
func (id ID) Next() (ID, bool) {
	switch {
	case id.Seq < math.MaxUint64:
		return ID{id.Ms, id.Seq + 1}, true
	case id.Ms < math.MaxUint64:
		return ID{id.Ms + 1, 0}, true
	}
	return id, false
}

// Prev returns the greatest ID before id, or false if id is 0-0.
func (id ID) Prev() (ID, bool) {
	switch {
	case id.Seq > 0:
		return ID{id.Ms, id.Seq - 1}, true
	case id.Ms > 0:
		return ID{id.Ms - 1, math.MaxUint64}, true
	}
	return id, false
}

func (id ID) less(other ID) bool {
	return id.Ms < other.Ms || id.Ms == other.Ms && id.Seq < other.Seq
}

// key returns id as 16 big-endian bytes, so that a radix tree keeps IDs in order.
func (id ID) key() []byte {
	var key [16]byte
	binary.BigEndian.PutUint64(key[:], id.Ms)
	binary.BigEndian.PutUint64(key[8:], id.Seq)
	return key[:]
}

func idOf(key []byte) ID {
	return ID{binary.BigEndian.Uint64(key), binary.BigEndian.Uint64(key[8:])}
}
