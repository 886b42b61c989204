package object

// ScanOptions are those of HSCAN, SSCAN and ZSCAN.
//
// A scan starts at cursor 0 and ends when it is given 0 back. The value may
// change between calls. Whatever is in it throughout comes up at least once,
// perhaps twice, and a call may return nothing. A compact value is returned
// whole.
type ScanOptions struct {
	_ [0]func() // not comparable, so that it can gain any field

	// Match keeps only the names that fit a pattern with *, ?, [a-z], [^a] and
	// backslash escapes. The empty pattern keeps all. The cost is linear in the
	// name, except that a run between two stars that has more than plain bytes may
	// be tried at each position.
	Match string
	// Count is about how many elements a call looks at, and so its cost. Zero
	// or less means 10.
	Count int
}
