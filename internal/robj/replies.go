package robj

// Replies are the ways in which a server's commands answer differently from Redis 7.2's, which
// has the zero Replies. Redis 3.0 is taken to answer as 6.2 does.
type Replies struct {
	Fields FieldSyntax

	NestingAborts     bool // MULTI or WATCH inside MULTI makes EXEC fail
	BitRangeFirst     bool // BITCOUNT and BITPOS check their range before they look for the key
	OpenBitRange      bool // BITCOUNT takes a start without an end
	KnownScanTypes    bool // SCAN refuses a TYPE that does not exist
	RepeatsComparison bool // SET takes the last of several IFEQs
	NoSharedIntegers  bool // OBJECT REFCOUNT is always 1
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
	replies62       = Replies{}
	replies74       = Replies{BitRangeFirst: true}
	replies88       = Replies{Fields: FieldsAnywhere, RepeatsComparison: true, BitRangeFirst: true, NoSharedIntegers: true}
	repliesValkey91 = Replies{
		Fields: FieldsValkey, NestingAborts: true, BitRangeFirst: true, OpenBitRange: true, KnownScanTypes: true, NoSharedIntegers: true,
	}
)
