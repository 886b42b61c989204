// Package resp writes replies in RESP, Redis's protocol. Package command produces the
// replies, and package server sends their bytes.
package resp

import "github.com/redisds/redisds/db/internal/recycle"

// A Form is the type that a string or an array has in RESP3. RESP2 has no such types.
type Form uint8

// The forms.
const (
	Plain    Form = iota
	Double        // a string that is a number
	Verbatim      // a string that redis-cli shows without quotes
	Set           // an array in no order
	Map           // an array of names, each followed by its value
	Pairs         // a flat array that RESP3 groups into arrays of two
	Pair          // one of those groups, which is no item of its own
	Entries       // an array of arrays of two, which RESP3 sends as a map
	Entry         // one of those arrays

	// Only scripts make these strings, and only for a client of RESP3.
	Boolean   // "t" or "f"
	BigNumber // an integer of any length
	Formatted // like Verbatim, but it starts with its own format, such as "txt:"
	Push      // an array that is not the reply to a request
)

// A Sink takes a reply piece by piece, and copies what it is given. An array comes before
// its items.
type Sink interface {
	Null()
	NullArray()
	Status(text string)
	Error(err error) // its text is one line, and starts with a code such as ERR
	Int(n int64)
	Bulk(f Form, text string)
	// Shared is Bulk without a copy, for a text that does not change while its block has a user.
	// The block may be nil.
	Shared(text string, block *recycle.Block)
	Array(f Form, n int)

	// Open starts an array whose length is not known yet. Close gives it the length.
	Open() Mark
	Close(m Mark, f Form, n int)

	// Begin is called before each command, even inside EXEC. It applies [MaxReply] again.
	Begin() Mark
	// Unlimit lifts MaxReply for a command that must not fail halfway.
	Unlimit()
	// Rewind drops everything after the result of Begin. An array around that position must
	// come from Open.
	Rewind(Mark)
}

// A Mark is a position in a reply. Only its Sink knows what the numbers mean.
type Mark struct{ Part, Offset, Size int }

// MinShared is the length from which sharing a text costs less than copying it.
const MinShared = 16 << 10

// MaxReply is the most memory that a reply may take. Beyond it, a Sink panics with
// [TooLarge]. But no command fails for its first [ChunkSize] bytes, so the small replies of
// a transaction are not lost behind a large one.
const MaxReply = 1 << 30

// TooLarge is the value of that panic.
type TooLarge struct{}
