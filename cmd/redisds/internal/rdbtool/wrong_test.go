package rdbtool

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/rdb"
)

func double(f float64) string {
	return string(binary.LittleEndian.AppendUint64(nil, math.Float64bits(f)))
}

// Times, which take 8 bytes.
var zero, never = double(0), strings.Repeat("\xff", 8)

func rawID(ms byte) string { return zero[1:] + string(ms) + zero }

// streamsOf returns a stream of each RDB type. Each has one node, whose master ID is
// 1-0, and one group. pending and consumers list the pending IDs of the group and of
// each consumer, with one digit for each ID.
func streamsOf(node, pending string, consumers ...string) (bodies []string) {
	ids := func(digits, after string) string {
		stored := string(byte(len(digits)))
		for _, digit := range []byte(digits) {
			stored += rawID(digit-'0') + after
		}
		return stored
	}
	for _, t := range []byte{15, 19, 21, 26, 27} {
		since := func(first byte, s string) string { return s[:len(s)*min(int(t/first), 1)] }
		body := string(t) + "\x01" + blobOf(rawID(1)) + lp(node) + "\x02\x09\x00" + since(19, "\x01\x00\x00\x00\x02") +
			"\x01" + str("g") + "\x09\x00" + since(19, "\x02") + ids(pending, zero+"\x01") + string(byte(len(consumers)))
		for _, c := range consumers {
			body += str(c[:1]) + zero + since(21, zero) + ids(c[1:], "")
		}
		bodies = append(bodies, body+since(27, "\x00")+since(26, "\x00\x00\x00\x00\x00"))
	}
	return bodies
}

const twoEntries = "2 0 1 a 0  2 0 0 v 4  2 1 0 w 4"

// wrongValues maps the cause of an error to values that are well formed but have that
// error. A value that starts with V is in Valkey's format.
var wrongValues = map[string][]string{
	"occurs twice": {
		"\x02\x02" + str("a a"), "\x02\x02" + str("7") + "\xc0\x07", "\x14" + lp("a 1 a"), "\x14" + lp("1 1"),
		"\x03\x02" + str("m") + "\x011" + str("m") + "\x012", "\x05\x02" + str("m") + double(1) + str("m") + double(2),
		"\x0c" + zl("m 1 m 2"), "\x11" + lp("m 1 m 2"),
		"\x04\x02" + str("f 1 f 2"), "\x09" + blobOf("\x02\x01f\x00\x00\x01f\x00\x00\xff"), "\x0d" + zl("f 1 f 2"), "\x10" + lp("f 1 f 2"),
		"\x16\x02\x00" + str("f 1") + "\x00" + str("f 2"), "\x17" + lp("f 1 0 f 2 0"),
		"\x18" + zero + "\x02\x00" + str("f 1") + "\x00" + str("f 2"), "\x19" + zero + lp("f 1 0 f 2 0"),
		"V\x16\x02" + str("f 1") + never + str("f 2") + never,
		// 5 as an integer, and as text
		"\x14" + blobOf("\x0c\x00\x00\x00\x02\x00\x05\x01\x815\x02\xff"),
	},
	"not greater": {
		"\x0b" + blobOf("\x02\x00\x00\x00\x02\x00\x00\x00\x01\x00\x01\x00"),
		"\x0b" + blobOf("\x02\x00\x00\x00\x02\x00\x00\x00\x02\x00\x01\x00"),
	},
	"sorted set is out of order": {"\x0c" + zl("a 2 b 1"), "\x11" + lp("a 2 b 1"), "\x0c" + zl("b 1 a 1"), "\x11" + lp("b 1 a 1"), "\x11" + lp("9 1 10 1")},
	"not a number": {
		"\x03\x01" + str("m") + "\xfd", "\x03\x01" + str("m") + "\x03nan", "\x05\x01" + str("m") + double(math.NaN()),
		"\x0c" + zl("m nan"), "\x11" + lp("m nan"), "\x11" + lp("m x"),
	},
	"does not divide": {
		"\x0c" + zl("m 1 n"), "\x11" + lp("m 1 n"), "\x0d" + zl("f 1 g"), "\x10" + lp("f 1 g"),
		"\x17" + lp("f 1 0 g 2"), "\x19" + zero + lp("f 1 0 g"),
	},
	"pair runs past the end": {"\x09" + blobOf("\x01\x01f\xff")},
	rdb.ErrEmpty.Error(): {
		"\x01\x00", "\x0a" + zl(""), "\x0e\x00", "\x0e\x01" + zl(""), "\x12\x00", "\x12\x01\x02" + lp(""),
		"\x02\x00", "\x0b" + blobOf("\x02\x00\x00\x00\x00\x00\x00\x00"), "\x14" + lp(""),
		"\x03\x00", "\x05\x00", "\x0c" + zl(""), "\x11" + lp(""),
		"\x04\x00", "\x09" + blobOf("\x00\xff"), "\x0d" + zl(""), "\x10" + lp(""),
		"\x16\x00", "\x17" + lp(""), "\x18" + zero + "\x00", "\x19" + zero + lp(""), "V\x16\x00",
	},
	"counts differ":         append(streamsOf("1"+twoEntries[1:], ""), streamsOf("2 1"+twoEntries[3:], "")...),
	"element count differs": streamsOf("2 0 1 a 0  2 0 0 v 4  2 1 0 w 5", ""),
	"IDs are out of order":  streamsOf("2 0 1 a 0  2 0 0 v 4  2 0 0 w 4", ""),
	"no entries":            streamsOf("0 0 1 a 0", ""),
	"last ID 9-0 is less":   streamsOf("2 0 1 a 0  2 0 0 v 4  2 9 0 w 4", ""),
	"is pending twice":      streamsOf(twoEntries, "11", "a1"),
	"have no consumer":      streamsOf(twoEntries, "12", "a1"),
	"2-0 is not pending":    streamsOf(twoEntries, "1", "a12"),
	"1-0 is not pending":    streamsOf(twoEntries, "1", "a1", "b1"),
	`"a": appears twice`:    streamsOf(twoEntries, "12", "a1", "a2"),
	"":                      streamsOf(twoEntries, "12", "a1", "b2"), // which are valid
}

// readers returns the error of each way to read a value, as a payload and in a file.
func readers(body string) map[string]error {
	magic, version := "REDIS0014", "\x0e\x00"
	if rest, ok := strings.CutPrefix(body, "V"); ok {
		magic, version, body = "VALKEY080", "\x50\x00", rest
	}
	payload, file := withChecksum(body+version), withChecksum(magic+body[:1]+str("k")+body[1:]+"\xff")
	errs := map[string]error{}
	_, errs["Restore"] = rdb.Restore(payload, nil)
	_, errs["Explain"] = rdb.Explain(payload, layout.Options{})
	r, _ := rdb.NewReader(bytes.NewReader(file))
	r.Next()
	errs["Reader.Load"] = r.Load(nil)
	for name, command := range commands {
		errs[name] = command(sourceOf(bytes.NewReader(file)), io.Discard)
	}
	d, _ := db.New(db.Options{})
	defer d.Close()
	errs["DB.Load"] = d.Load(bytes.NewReader(file), db.LoadOptions{})
	return errs
}

func TestWrongValuesAreRefusedEverywhere(t *testing.T) {
	// The other readers leave out an empty collection and continue, as a server does.
	refusesEmpty := map[string]bool{"Restore": true, "Explain": true, "Reader.Load": true, "check": true}
	for cause, bodies := range wrongValues {
		for _, body := range bodies {
			for name, err := range readers(body) {
				if cause == "" || cause == rdb.ErrEmpty.Error() && !refusesEmpty[name] {
					if err != nil {
						t.Errorf("%s of %q: %v", name, body, err)
					}
				} else if !errors.As(err, new(*rdb.Error)) || !strings.Contains(err.Error(), cause) {
					t.Errorf("%s of %q: error = %v, want %q", name, body, err, cause)
				}
			}
		}
	}
}

// The tests of package rdb try a false value in each length and count. This test covers
// the buffers that the tool's commands allocate themselves.
func TestALieCostsNextToNothing(t *testing.T) {
	for _, claim := range []string{"\x80\xff\xff\xff\xff", "\x80\x77\x35\x94\x00"} {
		for _, start := range []string{"\x00\x00", "\x00\x00\xc3\x01", "\x04\x00", "\x15\x00", "\xfb"} {
			for name, command := range commands {
				var err error
				n := footprint.Allocated(func() { err = command(sourceOf(strings.NewReader("REDIS0011"+start+claim+"\x00\x00")), io.Discard) })
				if err == nil || n > 2<<20 {
					t.Errorf("%s of %q takes %d bytes; error = %v", name, start+claim, n, err)
				}
			}
		}
	}
}

func appendRDBString(dst []byte, s string) []byte {
	return append(binary.BigEndian.AppendUint32(append(dst, 0x80), uint32(len(s))), s...)
}
