package rdb

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/redisds/redisds/internal/testkit/transcript"
	"github.com/redisds/redisds/object"
)

// recorded calls visit for each DUMP in the transcripts, with the settings at that point.
func recorded(t *testing.T, visit func(where string, payload []byte, cfg *object.Config)) {
	for _, f := range transcript.All(t) {
		cfg := f.Config()
		for _, step := range f.Steps {
			if payload, ok := step.Bulk(); ok && strings.EqualFold(step.Args[0], "DUMP") {
				visit(fmt.Sprintf("%s/%s:%d", f.Server, f.Topic, step.Line), payload, cfg)
			} else if len(step.Args) == 4 && strings.EqualFold(step.Args[0], "CONFIG") {
				configure(cfg, step.Args[2], step.Args[3])
			}
		}
	}
}

func configure(c *object.Config, name, value string) {
	if field := map[string]*int{
		"list-max-size": &c.ListFill, "list-max-entries": &c.ListMaxEntries, "list-max-value": &c.ListMaxValue,
		"hash-max-entries": &c.HashMaxEntries, "hash-max-value": &c.HashMaxValue,
		"set-max-intset-entries": &c.SetMaxIntsetEntries, "set-max-entries": &c.SetMaxEntries, "set-max-value": &c.SetMaxValue,
		"zset-max-entries": &c.ZSetMaxEntries, "zset-max-value": &c.ZSetMaxValue,
	}[strings.NewReplacer("-ziplist", "", "-listpack", "").Replace(name)]; field != nil {
		fmt.Sscan(value, field)
	}
}

func TestRecordedPayloadsRoundTrip(t *testing.T) {
	seen, exact := map[string]bool{}, map[valueType]int{}
	recorded(t, func(where string, payload []byte, cfg *object.Config) {
		if seen[string(payload)] {
			return
		}
		seen[string(payload)] = true
		v := mustRestore(t, payload, cfg)
		want, again := contents(v), mustDump(t, v, Options{NoCompression: true})
		// The order of a table is random, and so is that of 3.0's skiplist.
		stored := valueType(payload[0])
		if again[0] == payload[0] && stored != typeSet && stored != typeHash && stored != typeZSetText {
			if !bytes.Equal(again, payload) && !bytes.Equal(mustDump(t, v, Options{}), payload) {
				t.Fatalf("%s:\ngot  %q\nwant %q", where, again, payload)
			}
			exact[stored]++
		}
		if got := contents(mustRestore(t, again, cfg)); got != want {
			t.Fatalf("%s:\ngot  %q\nwant %q", where, got, want)
		}
		for _, profile := range profiles {
			if got := contents(mustRestore(t, payload, profile())); got != want {
				t.Fatalf("%s under another profile:\ngot  %q\nwant %q", where, got, want)
			}
		}
		if target := targets[len(seen)%len(targets)]; !stored.isStream() || target != Redis30 {
			if got := contents(mustRestore(t, mustDump(t, v, Options{Target: target}), nil)); got != want {
				t.Fatalf("%s for %v:\ngot  %q\nwant %q", where, target, got, want)
			}
		}
	})
	for _, stored := range []valueType{0, 1, 5, 10, 11, 12, 13, 14, 15, 16, 17, 18, 20, 21} {
		if exact[stored] == 0 {
			t.Errorf("no payload of type %d kept its bytes", stored)
		}
	}
}

// pinnedBytes returns the bytes of the hex dump in doc.go that follows a phrase.
func pinnedBytes(t *testing.T, phrase string) (p []byte) {
	doc, err := os.ReadFile("doc.go")
	if err != nil {
		t.Fatal(err)
	}
	_, rest, _ := strings.Cut(string(doc), phrase+"\n//\n")
	dump, _, _ := strings.Cut(rest, "//\n")
	for _, line := range regexp.MustCompile(`(?m)^//\t((?:[0-9a-f]{2} )+)`).FindAllStringSubmatch(dump, -1) {
		var row []byte
		fmt.Sscanf(strings.ReplaceAll(line[1], " ", ""), "%x", &row)
		p = append(p, row...)
	}
	return p
}

func TestPayloadInPackageComment(t *testing.T) {
	s := object.NewSet(nil)
	s.Add("1", "2")
	if got, want := mustDump(t, s, Options{}), pinnedBytes(t, "as Redis 7.2 dumps it:"); !bytes.Equal(got, want) {
		t.Errorf("got  % x\nwant % x", got, want)
	}
}

func TestLoadRules(t *testing.T) {
	long := strings.Repeat("x", 65)
	count := func(n int) string { e := encoder{}; e.count(n); return string(e.buf) }
	elements := func(texts []string, per int) string { return count(len(texts)/per) + str(texts...) }
	for _, test := range []struct{ name, body, encodings string }{ // under 3.0, 6.2 and 7.2
		{"a string is encoded afresh", "\x00" + str("12"), "int int int"},
		{"embstr", "\x00" + str(long[:40]), "raw embstr embstr"},
		{"small linked list", "\x01\x01" + str("a"), "ziplist quicklist listpack"},
		{"linked list with a long value", "\x01\x01" + str(long), "linkedlist quicklist listpack"},
		{"one ziplist", "\x0a" + zl(long), "ziplist quicklist quicklist"},
		{"one long ziplist", "\x0a" + zl(numbered("", 513)...), "linkedlist quicklist quicklist"},
		{"one full node", "\x12\x01\x02" + lp(strings.Repeat("x", 8000)), "linkedlist quicklist listpack"},
		{"one overfull node", "\x12\x01\x02" + lp(strings.Repeat("x", 8190)), "linkedlist quicklist quicklist"},
		{"two nodes stay two", "\x12\x02\x02" + lp("a") + "\x02" + lp("b"), "ziplist quicklist quicklist"},
		{"empty nodes go", "\x0e\x03" + zl() + zl("a") + zl(), "ziplist quicklist listpack"},
		{"plain node", "\x12\x01\x01" + str("a"), "ziplist quicklist quicklist"},
		{"shrunken hash", "\x04\x01" + str("f", "v"), "ziplist ziplist listpack"},
		{"hash with a long value", "\x04\x01" + str("f", long), "hashtable hashtable hashtable"},
		{"a blob's lengths are not tested", "\x0d" + zl("f", long), "ziplist ziplist listpack"},
		{"its count is", "\x10" + lp(numbered("", 2*513)...), "hashtable hashtable hashtable"},
		{"inclusively", "\x10" + lp(numbered("", 2*512)...), "ziplist ziplist listpack"},
		{"a zipmap's lengths are", "\x09" + str("\x01\x01f\x41\x00"+long+"\xff"), "hashtable hashtable hashtable"},
		{"shrunken set of integers", "\x02" + elements(numbered("", 512), 1), "intset intset intset"},
		{"one more", "\x02" + elements(numbered("", 513), 1), "hashtable hashtable hashtable"},
		{"shrunken set", "\x02\x01" + str("a"), "hashtable hashtable listpack"},
		{"listpack of integers", "\x14" + lp("1", "2"), "intset intset listpack"},
		{"long listpack set", "\x14" + lp(numbered("m", 129)...), "hashtable hashtable hashtable"},
		{"shrunken zset", "\x03\x01" + str("a", "1.5"), "ziplist ziplist listpack"},
		{"zset with a long member", "\x05\x01" + str(long) + ms(0), "skiplist skiplist skiplist"},
		{"long zset blob", "\x11" + lp(numbered("", 2*129)...), "skiplist skiplist skiplist"},
		{"fields that have lost their deadlines", "\x19" + ms(0) + lp("f", "v", "0"), "ziplist ziplist listpack"},
	} {
		var got []string
		for _, profile := range profiles {
			got = append(got, mustRestore(t, payloadOf(test.body, 12), profile()).Encoding().String())
		}
		if !slices.Equal(got, strings.Fields(test.encodings)) {
			t.Errorf("%s: got %v, want %s", test.name, got, test.encodings)
		}
	}
}

func TestWrongPayloadsAreRefused(t *testing.T) {
	for _, test := range []struct {
		body   string
		offset int64
		cause  string
	}{
		{"\x08", 0, "unknown value type 8"},
		{"\x00" + str("a") + "b", 3, "followed by 1 byte"},
		{"\x00\xc4", 1, "does not start a length"},
		{"\x00\x81" + ms(-1), 1, "a string's length of 18446744073709551615 is over the limit"},
		{"\x00\x80\x7f\xff\xff\xff", 6, "unexpected EOF"},
		{"\x00\x80\x80\x00\x00\x00", 1, "over the limit of 2147483647"},
		{"\x00\xc3\x02\x80\x80\x00\x00\x00\x00a", 3, "over the limit"},
		{"\x00\xc3\x02\x80\x7f\xff\xff\xff\x00a", 8, "more than the stream can expand to"},
		{"\x01\x80\x77\x35\x94\x00", 6, "unexpected EOF"},
		{"\x01\x80\x77\x35\x94\x01", 1, "a count of 2000000001 is over the limit"},
		{"\x01\x00", 1, "empty"},
		{"\x0a" + zl(), 1, "empty"},
		{"\x0b" + str("\x02\x00\x00\x00\x00\x00\x00\x00"), 1, "empty"},
		{"\x0e\x01" + zl(), 1, "empty"},
		{"\x10" + lp(), 1, "empty"},
		{"\x02\x02" + str("7") + "\xc0\x07", 4, `"7" occurs twice`},
		{"\x04\x02" + str("f", "1", "f", "2"), 6, `"f" occurs twice`},
		{"\x03\x02" + str("m", "1", "m", "2"), 6, `"m" occurs twice`},
		{"\x14" + lp("a", "1", "a"), 13, `"a" occurs twice`},
		{"\x0d" + zl("1", "a", "1", "b"), 17, `"1" occurs twice`},
		{"\x09" + str("\x02\x01f\x00\x00\x01f\x00\x00\xff"), 2, `"f" occurs twice`},
		{"\x09" + str("\x02\x01f\x00\x00\xff"), 2, "count differs"},
		{"\x09" + str("\x01\x01f\x01\x09v\xff"), 3, "runs past the end"},
		{"\x10" + lp("f"), 2, "groups of 2"},
		{"\x03\x01" + str("m") + "\xfd", 4, "not a number"},
		{"\x05\x01" + str("m") + ms(int64(math.Float64bits(math.NaN()))), 4, "not a number"},
		{"\x11" + lp("m", "x"), 11, "not a number"},
		{"\x11" + lp("a", "2", "b", "1"), 13, "out of order"},
		{"\x0c" + zl("b", "1", "a", "1"), 17, "out of order"},
		{"\x0b" + str("\x02\x00\x00\x00\x02\x00\x00\x00\x02\x00\x01\x00"), 12, "not greater"},
		{"\x12\x01\x03" + lp("a"), 2, "kind of quicklist node"},
		{"\x12\x01\x02" + zl("a"), 10, "listpack"},
		{"\x19" + ms(5) + lp("f", "v", "5"), 0, "no place for 1 field deadline"},
		{"\x19" + ms(5) + lp("f", "v", "soon"), 10, "not an integer"},
		{"\x18" + ms(maxFieldDeadline) + "\x01\x02" + str("f", "v"), 10, "out of range"},
		{"\x07" + jsonModule + "\x00", 0, "module ReJSON-RL cannot be decoded"},
		{"\x1c\x00\x00", 0, "an array cannot be decoded"},
	} {
		payload := payloadOf(test.body, 14)
		_, err := Restore(payload, nil)
		if e := wantError(t, err, len(payload)); e.Offset != test.offset || !strings.Contains(e.Error(), test.cause) {
			t.Errorf("%q: error = %v, want %q at offset %d", test.body, err, test.cause, test.offset)
		}
	}
}

func TestZipmapWithALongValue(t *testing.T) {
	long := strings.Repeat("v", 300)
	payload := payloadOf("\x09"+str("\x01\x01f\xfe\x2c\x01\x00\x00\x00"+long+"\xff"), 2)
	if got, _ := mustRestore(t, payload, nil).(*object.Hash).Get("f"); got != long {
		t.Errorf("got %q", got)
	}
}

func TestFooter(t *testing.T) {
	good := payloadOf("\x00\x01a", 11)
	for _, test := range []struct {
		payload []byte
		want    error
	}{
		{nil, ErrChecksum},
		{good[:len(good)-1], ErrChecksum},
		{append(good[:5:5], "\x01\x00\x00\x00\x00\x00\x00\x00"...), ErrChecksum},
		{payloadOf("\x00\x01a", 18), ErrVersion},
		{payloadOf("\x00\x01a", 80), nil},
	} {
		if _, err := Restore(test.payload, nil); !errors.Is(err, test.want) {
			t.Errorf("%q: error = %v, want %v", test.payload, err, test.want)
		}
	}
}

func TestDumpRefuses(t *testing.T) {
	if _, err := Dump(object.NewHash(nil), Options{}); !errors.Is(err, ErrEmpty) {
		t.Errorf("empty hash: error = %v", err)
	}
	for _, v := range []object.Value{nil, (*object.List)(nil)} {
		if _, err := Dump(v, Options{}); err == nil {
			t.Errorf("%#v: no error", v)
		}
	}
}

// samples has a small payload of every type that Restore accepts, without footers.
var samples = []string{
	"\x00\xc3\x06\x15\x01aa\xe0\x0a\x00", "\x00\xc1\x00\x01",
	"\x01\x02" + str("a", "b"), "\x02\x02" + str("a", "1"), "\x03\x02" + str("a", "1.5", "b") + "\xfe",
	"\x04\x02" + str("f", "1", "g", "2"), "\x05\x02" + str("a") + ms(0) + str("b") + ms(1<<62),
	"\x09" + str("\x02\x01a\x02\x01hi\x00\x01b\x00\x00\xff"), "\x0a" + zl("a", "300"),
	"\x0b" + str("\x02\x00\x00\x00\x02\x00\x00\x00\x01\x00\x02\x00"), "\x0c" + zl("a", "1", "b", "2.5"),
	"\x0d" + zl("f", "1", "g", "v"), "\x0e\x02" + zl("a", "1") + zl("b"), "\x10" + lp("f", "1", "g", "v"),
	"\x11" + lp("a", "1", "b", "2.5"), "\x12\x02\x02" + lp("a", "300") + "\x01" + str("plain"),
	"\x14" + lp("a", "1"), stream62, stream72,
}

// tryPayload checks that body either gives a usable value, or is refused with an offset
// and a cause.
func tryPayload(t *testing.T, body string, version uint16, cfg *object.Config) (refused bool) {
	payload := payloadOf(body, version)
	v, err := Restore(payload, cfg)
	if err != nil {
		wantError(t, err, len(payload))
		return true
	}
	exercise(t, v)
	return false
}

func TestEveryCutAndFlip(t *testing.T) {
	for _, body := range samples {
		if tryPayload(t, body, 11, nil) {
			t.Fatalf("%q is refused", body)
		}
		for i := range len(body) {
			if !tryPayload(t, body[:i], 11, nil) {
				t.Errorf("%q is taken when cut to %d bytes", body, i)
			}
			for n, mask := range []byte{1, 2, 4, 8, 16, 32, 64, 128, 255} {
				flipped := []byte(body)
				flipped[i] ^= mask
				tryPayload(t, string(flipped), 11, profiles[(i+n)%len(profiles)]())
			}
		}
	}
}

func TestBackLengthIsSpeltForTheTarget(t *testing.T) {
	for size, old := range map[int]string{1<<14 - 1: "x\x00\xff\xff", 1<<21 - 1: "x\x00\xff\xff\xff"} {
		l := object.NewList(nil)
		l.PushBack(strings.Repeat("x", size-longStringHeader))
		short := "x\x7f" + old[3:]
		for target, want := range map[Target]string{Redis72: old, Redis74: old, Redis88: short, Valkey91: short} {
			payload := mustDump(t, l, Options{Target: target, NoCompression: true})
			if end := payload[:len(payload)-footerSize]; !bytes.HasSuffix(end, []byte(want+"\xff")) {
				t.Errorf("%v, %d: the listpack ends with % x", target, size, end[len(end)-6:])
			}
			if !bytes.Equal(mustDump(t, mustRestore(t, payload, nil), Options{}), mustDump(t, l, Options{})) {
				t.Errorf("%v, %d: the bytes differ after Restore", target, size)
			}
		}
	}
}
