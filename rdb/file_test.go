package rdb

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/internal/testkit/oracle"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/object"
)

const (
	jsonModule = "\x81\x45\xe2\x52\x38\xdf\x91\x2c\x00"
	moduleData = "\x01\x05\x03four\x04eight by\x05\x01s\x00"
	library    = "#!lua name=lib\nreturn"
)

// keyed puts a key into a payload's body.
func keyed(key, body string) string { return body[:1] + str(key) + body[1:] }

// stream88 has a pending entry with no owner, and a producer.
var stream88 = "\x1b" + stream62Node + "\x02\x06\x00\x05\x03\x00\x00\x02" +
	"\x01\x01g\x05\x03\x01\x01" + rawID53 + ms(0) + "\x01\x00\x01" + rawID53 +
	"\x09\x09\x01\x01p\x01\x01k\x05\x03\x01\x00"

// everything has each opcode and each type of Redis 8.8.
func everything() []byte {
	records := []string{
		"\xfa" + str("redis-ver", "8.8.0"), "\xf7" + jsonModule + "\x02\x01" + moduleData,
		"\xf5" + str(library), "\xf6" + str("old", "lua") + "\x01" + str("about", "return"),
		"\xfe\x03\xfb\x09\x01\xf4\x07\x01\x00",
		"\xfd\x01\x00\x00\x00\xf8\x09" + keyed("idle", "\x00"+str("v")),
		"\xfc" + ms(5) + "\xf9\x07\xf3\x01abcd" + moduleData + keyed("meta", "\x00\xc0\x01"),
		keyed("module", "\x07"+jsonModule+moduleData),
		keyed("array", "\x1c\x02\x01\x05\x00\x00"+str("a")+"\x09\x01"+ms(1)),
		keyed("22", "\x16\x02\x05"+str("f", "1")+"\x00"+str("g", "2")),
		keyed("23", "\x17"+lp("f", "1", "5", "g", "2", "0")),
		keyed("24", "\x18"+ms(5)+"\x02\x01"+str("f", "1")+"\x00"+str("g", "2")),
		keyed("25", "\x19"+ms(99)+lp("f", "1", "5", "g", "2", "0")),
		keyed("27", stream88), keyed("empty", "\x02\x00"), keyed("gaps", "\x0e\x03"+zl()+zl("a")+zl()),
	}
	for i, body := range samples {
		records = append(records, keyed(fmt.Sprint("sample", i), body))
	}
	return fileOf(14, records...)
}

var valkeyFile = fileOf(80, "\xf3"+str("job")+"\x01\x02\x09", keyed("h", "\x16\x02"+str("f", "1")+ms(5)+str("g", "2")+ms(-1)))

func TestRecords(t *testing.T) {
	file := everything()
	records := append(mustLoad(t, file)[:16], mustLoad(t, valkeyFile)...)
	var got strings.Builder
	for _, r := range records {
		line := fmt.Sprintln(r.Kind, r.Database, r.Key+r.Name, r.Type, r.Encoding, r.Len, r.Text, strings.Join(r.Opaque, "; "))
		if !r.Deadline.IsZero() {
			line += fmt.Sprintln(r.Deadline.UnixMilli(), r.Idle, r.HasIdle, r.Frequency, r.HasFrequency)
		}
		for field, deadline := range r.FieldDeadlines {
			line += fmt.Sprintln(contents(r.Value), field, deadline.UnixMilli())
		}
		fmt.Fprintln(&got, strings.Join(strings.Fields(line), " "))
	}
	const want = `aux 0 redis-ver 0 8.8.0
module aux 0 ReJSON-RL 0 the data of module ReJSON-RL
function 0 lib 0 #!lua name=lib return
function 0 old 0 #!lua name=old return
slot sizes 3 7 0 1 keys, 0 with deadlines
key 3 idle string raw 1 1000 9s true 0 false
key 3 meta string int 1 a module's metadata of class 61626364 5 0s false 7 true
key 3 module module ReJSON-RL 0 a value of module ReJSON-RL
key 3 array array sliced-array 2 an array
key 3 22 hash hashtable 2 hash f=1 g=2 f 5
key 3 23 hash listpackex 2 hash f=1 g=2 f 5
key 3 24 hash hashtable 2 hash f=1 g=2 f 5
key 3 25 hash listpackex 2 hash f=1 g=2 f 5
key 3 27 stream stream 2 1 pending entry released by XNACK; the idempotency keys of 1 producer
key 3 empty set hashtable 0
key 3 gaps list quicklist 1
slot import 0 job 0 2-9
key 0 h hash hashtable 2 hash f=1 g=2 f 5
`
	if got.String() != want {
		t.Errorf("got\n%swant\n%s", &got, want)
	}
	if idle := records[5]; string(file[idle.Offset:][:idle.Size]) != "\xfd\x01\x00\x00\x00\xf8\x09\x00\x04idle\x01v" {
		t.Errorf("offset %d and size %d are not the record's", idle.Offset, idle.Size)
	}
}

// windowed has fields, values and blobs whose sizes put them at the edges of a window.
func windowed() []byte {
	random := rand.NewChaCha8([32]byte{})
	text := func(n int) string { p := make([]byte, n); random.Read(p); return string(p) }
	h, z := object.NewHash(nil), object.NewZSet(nil)
	for i := range 40 {
		h.Set(text(1+i*i*i)+strings.Repeat("f", i%2*99), text(i%5*20000)+strings.Repeat("v", i%3*99))
		z.Add(text(16380+i), float64(i))
	}
	var out bytes.Buffer
	w := NewWriter(&out, Options{})
	w.Write(&Record{Key: "h", Value: h})
	w.Write(&Record{Key: "z", Value: z})
	w.Write(&Record{Key: text(70000), Value: object.NewString(nil, text(600000))})
	w.Close()
	if got := summary(must(visitAll(bytes.NewReader(out.Bytes()), load))); !strings.HasSuffix(got[0], contents(h)) || !strings.HasSuffix(got[1], contents(z)) {
		panic("the values did not survive")
	}
	return out.Bytes()
}

func TestEveryWayOfReadingAgrees(t *testing.T) {
	for _, file := range [][]byte{everything(), valkeyFile, windowed()} {
		want := mustLoad(t, file)
		dribble := iotest.HalfReader
		if len(file) < windowSize {
			dribble = iotest.OneByteReader
		}
		if got, err := visitAll(iotest.DataErrReader(dribble(bytes.NewReader(file))), load); err != nil || !slices.Equal(summary(got), summary(want)) {
			t.Errorf("in small reads, the contents differ; error = %v", err)
		}
		checked, skipped := must(visitAll(bytes.NewReader(file), (*Reader).Check)), must(visitAll(bytes.NewReader(file), (*Reader).Skip))
		for i, rec := range want {
			rec.Value, rec.FieldDeadlines = nil, nil
			if !reflect.DeepEqual(checked[i], rec) || skipped[i].Size != rec.Size {
				t.Errorf("Load gives %+v\nCheck gives %+v\nSkip gives the size %d", rec, checked[i], skipped[i].Size)
			}
		}
	}
}

func TestWalkShowsWhatLoadBuilds(t *testing.T) {
	loaded, i := mustLoad(t, everything()), 0
	loaded = slices.DeleteFunc(loaded, func(rec Record) bool { return rec.Kind != KindKey })
	must(visitAll(bytes.NewReader(everything()), func(r *Reader) error {
		rec, parts := loaded[i], []string{}
		i++
		err := r.Walk(func(e *Element) {
			parts = append(parts, string(e.Text)+map[string]string{"hash": "=" + string(e.Value), "zset": fmt.Sprint("=", e.Score)}[rec.Type])
			if !e.Deadline.Equal(rec.FieldDeadlines[string(e.Text)]) {
				t.Errorf("%s: deadline = %v", rec.Key, e.Deadline)
			}
		})
		if rec.Type == "set" {
			slices.Sort(parts)
		}
		if got := rec.Type + " " + strings.Join(parts, " "); rec.Value != nil && rec.Type != "stream" && got != contents(rec.Value) {
			t.Errorf("%s: got %q, want %q", rec.Key, got, contents(rec.Value))
		}
		return err
	}))
}

func TestFileInPackageComment(t *testing.T) {
	var out bytes.Buffer
	w := NewWriter(&out, Options{Target: Redis30})
	w.Write(&Record{Key: "k", Value: object.NewString(nil, "v"), Deadline: time.UnixMilli(4e12)})
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	if want := pinnedBytes(t, "and a deadline:"); !bytes.Equal(out.Bytes(), want) {
		t.Errorf("got  % x\nwant % x", out.Bytes(), want)
	}
}

func TestLosses(t *testing.T) {
	const stream = "27:1 pending entry released by XNACK|27:the idempotency keys of 1 producer"
	const fields = "22:1 field deadline|23:1 field deadline|24:1 field deadline|25:1 field deadline|"
	const functions = `:the function library "lib"|:the function library "old"|`
	const meta = "meta:a module's metadata of class 61626364|"
	for target, want := range map[Target]string{
		Redis88:  "",
		Valkey91: meta + "array:an array|" + stream,
		Redis74:  meta + "array:an array|" + stream,
		Redis72:  meta + "array:an array|" + fields + stream,
		Redis62:  functions + meta + "array:an array|" + fields + stream,
		Redis30: ":the data of module ReJSON-RL|" + functions + meta + "module:a value of module ReJSON-RL|array:an array|" +
			fields + "27:a stream|sample17:a stream|sample18:a stream",
	} {
		var losses []string
		out, err := convert(everything(), Options{Target: target, OnLoss: func(l *Loss) { losses = append(losses, l.Key+":"+l.What) }})
		if got := strings.Join(losses, "|"); err != nil || got != want {
			t.Errorf("%v: error = %v\ngot  %s\nwant %s", target, err, got, want)
		}
		var loss *Loss
		if _, err := convert(everything(), Options{Target: target}); errors.As(err, &loss) != (want != "") {
			t.Errorf("%v, with no loss allowed: error = %v", target, err)
		}
		for _, rec := range mustLoad(t, out) {
			if kept := rec.FieldDeadlines["f"].UnixMilli() == 5 && len(rec.FieldDeadlines) == 1; rec.Key == "25" && kept != (target >= Redis74) {
				t.Errorf("%v: field deadlines = %v", target, rec.FieldDeadlines)
			}
			if rec.Key == "idle" && (rec.Idle == 9*time.Second) != (target != Redis30) {
				t.Errorf("%v: idle = %v", target, rec.Idle)
			}
		}
	}
	convertsFaithfully(t, everything())
	convertsFaithfully(t, valkeyFile)
}

func TestCopyKeepsTheBytes(t *testing.T) {
	opaque := fileOf(14, "\xf7"+jsonModule+"\x02\x01\x00\xfe\x00\xfb\x02\x00\xf4\x01\x02\x00\xf3\x01abcd\x00",
		keyed("module", "\x07"+jsonModule+"\x05"+str(strings.Repeat("x", 3*windowSize))+"\x00"), keyed("s", stream88))
	for target, file := range map[Target][]byte{Redis72: windowed(), Redis88: opaque} {
		if got, err := convert(file, Options{Target: target, NoCompression: true}); err != nil || !bytes.Equal(got, file) {
			t.Errorf("%v: the bytes differ; error = %v", target, err)
		}
	}
}

func TestWriteWhatWasLoaded(t *testing.T) {
	records := slices.DeleteFunc(mustLoad(t, everything()), func(rec Record) bool { return rec.Value == nil && rec.Kind != KindFunction })
	for _, target := range []Target{Redis74, Valkey91} {
		var out bytes.Buffer
		var lost []string
		w := NewWriter(&out, Options{Target: target, OnLoss: func(l *Loss) { lost = append(lost, l.Key) }})
		for i := range records {
			records[i].Database = i % 2
			w.Write(&records[i])
		}
		if err := w.Close(); err != nil || w.Len() != len(records)-2 {
			t.Fatalf("%v: %d keys; error = %v", target, w.Len(), err)
		}
		if want := []string{"meta", "27", "27"}; !slices.Equal(lost, want) {
			t.Errorf("%v: the keys with a loss are %q, want %q", target, lost, want)
		}
		got := mustLoad(t, out.Bytes())
		if !slices.Equal(summary(got), summary(records)) || got[0].Text != library {
			t.Errorf("%v:\ngot  %q\nwant %q\nthe library is %q", target, summary(got), summary(records), got[0].Text)
		}
		for i, rec := range got {
			if !reflect.DeepEqual(rec.FieldDeadlines, records[i].FieldDeadlines) || rec.Frequency != records[i].Frequency {
				t.Errorf("%v: key %q has the field deadlines %v and the frequency %d, want %v and %d",
					target, rec.Key, rec.FieldDeadlines, rec.Frequency, records[i].FieldDeadlines, records[i].Frequency)
			}
		}
	}
}

// Redis reads a deadline of -1 as no deadline, so the key would never expire.
func TestDeadlineBefore1970IsWrittenAsZero(t *testing.T) {
	var file bytes.Buffer
	w := NewWriter(&file, Options{})
	err := errors.Join(w.Write(&Record{Key: "k", Value: object.NewString(nil, "v"), Deadline: time.UnixMilli(-1)}), w.Close())
	if want := "\xfc" + ms(0) + keyed("k", "\x00"+str("v")); err != nil || !strings.Contains(file.String(), want) {
		t.Errorf("wrote %q: %v", file.Bytes(), err)
	}
}

func TestWriterFailsForGood(t *testing.T) {
	v := object.NewString(nil, "v")
	for _, rec := range []Record{
		{Key: "k"}, {Key: "k", Value: object.NewSet(nil)}, {Key: "k", Value: v, Database: -1}, {Kind: KindModuleAux},
		{Key: "k", Value: v, FieldDeadlines: map[string]time.Time{"f": time.Unix(1, 0)}},
	} {
		w := NewWriter(io.Discard, Options{})
		writeErr, closeErr := w.Write(&rec), w.Close()
		if writeErr == nil || closeErr == nil {
			t.Errorf("%+v: Write gives %v and Close gives %v, want two errors", rec, writeErr, closeErr)
		}
	}
	r, broken := io.Pipe()
	r.Close()
	if err := NewWriter(broken, Options{}).Close(); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("error = %v", err)
	}
	w := NewWriter(io.Discard, Options{})
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	if w.Write(&Record{Value: v}) == nil {
		t.Error("no error after Close")
	}
}

func TestBadFiles(t *testing.T) {
	good := string(fileOf(11, keyed("k", "\x00"+str("v"))))
	for file, want := range map[string]string{
		"":                                     "offset 0: not an RDB file: it is empty",
		"REDIS00":                              "offset 7: unexpected EOF in the header",
		"\x1f\x8b\x08\x00":                     "gzip",
		"*2\r\n$6\r\nSELECT\r\n":               "append-only log",
		good + "*2\r\n":                        "offset 23: not an RDB file: commands follow the snapshot",
		good + good:                            "offset 23: bytes follow",
		string(payloadOf("\x00\x00", 9)):       "DUMP payload",
		"REDIS0018\xff":                        "offset 5: unknown format version REDIS0018",
		"REDIS0080\xff":                        "unknown format version",
		"VALKEY011\xff":                        "offset 6: unknown format version",
		good[:13]:                              `offset 13: key "k": unexpected EOF`,
		good[:13] + "w" + good[14:]:            "offset 15: wrong checksum",
		string(fileOf(11, "\xfc"+ms(1))):       "offset 18: opcode 0xff comes between",
		string(fileOf(80, keyed("k", "\x18"))): "offset 9: unknown value type 24",
		string(fileOf(8, keyed("k", "\x06"+jsonModule))): `key "k": a value of module ReJSON-RL`,
	} {
		if _, err := visitAll(strings.NewReader(file), (*Reader).Check); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error = %v, want %q", file, err, want)
		}
	}
	failing := io.MultiReader(strings.NewReader(good[:13]), iotest.ErrReader(io.ErrNoProgress))
	if _, err := visitAll(failing, load); !errors.Is(err, io.ErrNoProgress) {
		t.Errorf("error = %v", err)
	}
}

func TestVerified(t *testing.T) {
	for file, want := range map[string]bool{
		string(fileOf(5)): true, string(fileOf(4)): false, "REDIS0011\xff" + ms(0): false,
		string(fileOf(11)) + strings.Repeat("0f", 20): true, // from redis-cli --rdb -
	} {
		r := must(NewReader(strings.NewReader(file)))
		if _, err := r.Next(); err != io.EOF || r.Verified() != want {
			t.Errorf("%q: error = %v, Verified = %t", file, err, r.Verified())
		}
	}
}

// tryFile checks that Load, Check and Copy agree on whether a file is valid.
func tryFile(t *testing.T, file []byte) (records []Record, refused bool) {
	records, err := visitAll(bytes.NewReader(file), load)
	_, checkErr := visitAll(bytes.NewReader(file), (*Reader).Check)
	if _, copyErr := convert(file, Options{Target: Redis30, OnLoss: func(*Loss) {}}); fmt.Sprint(err) != fmt.Sprint(checkErr) || fmt.Sprint(err) != fmt.Sprint(copyErr) {
		t.Fatalf("%q:\nLoad:  %v\nCheck: %v\nCopy:  %v", file, err, checkErr, copyErr)
	}
	if err != nil {
		wantError(t, err, len(file))
	}
	return records, err != nil
}

func TestEveryCutAndFlipOfAFile(t *testing.T) {
	file := everything()
	for i := range file {
		if _, err := visitAll(bytes.NewReader(file[:i]), (*Reader).Skip); i > 0 && !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Fatalf("cut to %d bytes: error = %v", i, err)
		}
		flipped := bytes.Clone(file)
		flipped[i] ^= 1 << (i % 8)
		if _, refused := tryFile(t, flipped); !refused {
			t.Fatalf("a flip of byte %d goes unseen", i)
		}
	}
}

func TestMemoryDoesNotFollowTheFile(t *testing.T) {
	const size = 8 << 20
	long := fileOf(11, keyed("k", "\x00"+str(strings.Repeat("x", size))))
	many := fileOf(11, keyed("k", "\x01\x80\x00\x10\x00\x00"+strings.Repeat(str("element"), 1<<20)))
	for name, read := range map[string]func(){
		"Skip of a long string": func() { must(visitAll(bytes.NewReader(long), (*Reader).Skip)) },
		"Check of a long list":  func() { must(visitAll(bytes.NewReader(many), (*Reader).Check)) },
		"Copy of a long list": func() {
			w := NewWriter(io.Discard, Options{})
			must(visitAll(bytes.NewReader(many), w.Copy))
		},
		"a false length": func() { visitAll(bytes.NewReader(slices.Concat(long[:13], []byte{0x7f}, long[14:100])), load) },
	} {
		if n := footprint.Allocated(read); n > size/8 {
			t.Errorf("%s allocates %d bytes", name, n)
		}
	}
}

// The conformance module compares the contents of these files with real servers.
func TestPublicFiles(t *testing.T) {
	for _, path := range oracle.SharedFiles(t, "rdb/*.rdb") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			file := must(os.ReadFile(path))
			convertsFaithfully(t, file)
			for _, payload := range payloadsIn(file) {
				explain(t, payload, layout.Options{})
			}
		})
	}
}
