package conformance

import (
	"strings"
	"testing"

	"github.com/redisds/redisds/object"
)

func init() {
	// The first digest is that of "5".
	vocabulary["digest"] = func(d *dice) string { return d.pick("dedb980100c87e72", "DEDB980100C87E72", "0123456789abcdef") }
	topics["string-8"] = topic{templates: with(since88, append(plain(
		"SET $key (5|5|$int|$score|$value)", "DIGEST $key", "DELEX $key [(IFEQ|IFNE) (5|$name)|(IFDEQ|IFDNE) $digest]",
		"SET $key $int (IFEQ|IFNE) (5|$name) [GET] [PXAT $atms]", "SET $key 5 (IFDEQ|IFDNE) $digest",
		"INCREX $key [BYINT $int] [SATURATE] [LBOUND $int] [UBOUND $int] [PXAT $atms|EX $seconds|PERSIST] [ENX]",
		"INCREX $key BYFLOAT $score [SATURATE] [LBOUND $score] [UBOUND $score] [PXAT $atms|PERSIST]", "INCREX $key [BYINT $index]",
	),
		// For a bad digest, the server would send both the old value and an error.
		template{text: "SET $key 5 (IFDEQ|IFDNE) $digest GET", traits: wholeOnly},
	))}
}

// TestProducers uses IDs in the future, so that new IDs do not depend on the clock and no key expires.
func TestProducers(t *testing.T) {
	p := newPair(t, "redis-8.8", object.Redis88())
	const steps = "(XADD s IDMP (p|q) $digit * a 1|XADD s IDMP p $digit MAXLEN 3 * a 1|XADD s IDMP p 1 5 a 1|XADD auto IDMPAUTO p * (a 1 b 2|b 2 a 1|a $digit)|" +
		"XIDMPRECORD s (p|q) $digit (9000000000000-1|9000000000000-2)|XCFGSET s [IDMP-DURATION (0|100|7)] [IDMP-MAXSIZE (2|100)]|" +
		"XINFO STREAM (s|auto) [FULL]|COPY s copy REPLACE|XINFO STREAM copy)"
	for seed := *firstSeed; seed < *firstSeed+*histories; seed++ {
		p.begin(seed)
		for _, key := range []string{"s", "auto"} {
			p.both("XADD", key, "9000000000000-0", "a", "1")
		}
		for range historySteps / 2 {
			p.both(p.dice.expand(steps)...)
		}
		ours := p.ours("DUMP", "s").text
		p.ours("RESTORE", "s", "0", p.theirs("DUMP", "s").text, "REPLACE")
		p.theirs("RESTORE", "s", "0", ours, "REPLACE")
		p.both(strings.Fields("XINFO STREAM s")...)
	}
}
