package robj

// Replies are the ways in which a server's commands answer differently from Redis 7.2's, which
// has the zero Replies. Redis 3.0 is taken to answer as 6.2 does.
type Replies struct {
	Fields FieldSyntax

	// These say what a server refuses.
	NestingAborts   bool // MULTI or WATCH inside MULTI makes EXEC fail
	KnownScanTypes  bool // SCAN refuses a TYPE that does not exist
	UnsignedCursors bool // a scan refuses an empty or negative cursor, but skips spaces before one
	NegatableCount  bool // LREM refuses the least int64
	DecimalFloats   bool // a float cannot be in hex, nor a range's end start with a space
	StrictWeights   bool // SORT reads a weight as ZADD reads a score
	LowerCaseUnits  bool // a unit of distance cannot be in capitals
	SetNXOrGet      bool // SET refuses NX together with GET
	LaxComparisons  bool // SET takes a second IFEQ, or an NX or XX, after an IFEQ
	OpenBitRange    bool // BITCOUNT takes a start without an end

	// These say what it checks before it looks for the key, or after.
	BitRangeFirst bool // the range of BITCOUNT and BITPOS
	LifetimeFirst bool // the deadline of GETEX
	GroupFirst    bool // XGROUP looks at the key and the group before it checks its options

	// These say what it answers.
	LaxCounts         bool // LPOP's count gives nil for 0 or no key; ZPOPMIN's may be negative, and HRANDFIELD's huge
	ShortCoordinates  bool // a longitude or latitude has the fewest digits possible
	NoSharedIntegers  bool // OBJECT REFCOUNT is always 1
	OffsetsFromEnd    bool // in a skiplist, a negative offset of LIMIT counts from the end of the range
	PlusIsLastID      bool // XREAD's "+" finds nothing if the entry with the last ID was deleted
	BoundsEntriesRead bool // XGROUP lowers ENTRIESREAD to the number of entries added
}

// A FieldSyntax is a way to read the commands that have the keyword FIELDS.
type FieldSyntax uint8

// The syntaxes.
const (
	FieldsLast     FieldSyntax = iota // at most one option, and then the fields
	FieldsAnywhere                    // options may also follow the fields
	FieldsValkey                      // any options, and then the fields; the key's type is checked last
)

var (
	replies62 = Replies{LowerCaseUnits: true, SetNXOrGet: true, GroupFirst: true, LaxCounts: true}
	replies74 = Replies{UnsignedCursors: true, NegatableCount: true, BitRangeFirst: true}
	replies88 = Replies{
		Fields: FieldsAnywhere, UnsignedCursors: true, NegatableCount: true, StrictWeights: true, LaxComparisons: true, BitRangeFirst: true,
		ShortCoordinates: true, NoSharedIntegers: true, BoundsEntriesRead: true,
	}
	repliesValkey91 = Replies{
		Fields: FieldsValkey, NestingAborts: true, KnownScanTypes: true, UnsignedCursors: true, NegatableCount: true,
		DecimalFloats: true, StrictWeights: true, OpenBitRange: true, BitRangeFirst: true, LifetimeFirst: true,
		NoSharedIntegers: true, PlusIsLastID: true, OffsetsFromEnd: true,
	}
)
