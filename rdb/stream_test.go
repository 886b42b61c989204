package rdb

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/internal/testkit/transcript"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/stream"
)

// These are from Redis 7.2 and 6.2, without their footers.
const (
	rawID53, rawID61 = "\x00\x00\x00\x00\x00\x00\x00\x05\x00\x00\x00\x00\x00\x00\x00\x03", "\x00\x00\x00\x00\x00\x00\x00\x06\x00\x00\x00\x00\x00\x00\x00\x01"
	streamTime       = "\x1f\xcc\x01\xab\xa2\x01\x00\x00"
	streamMinusOne   = "\xff\xff\xff\xff\xff\xff\xff\xff"

	stream72 = "\x15\x01\x10" + rawID53 + "@@@\x00\x00\x00\x19\x00\x02\x01\x01\x01\x02\x01\x81a\x02\x81b\x02\x00\x01" +
		"\x02\x01\x00\x01\x00\x01\x01\x01\x81x\x02\x05\x01\x03\x01\x01\x01\xdf\xfd\x02\x02\x01\x81y\x02\x05\x01" +
		"\x00\x01\x01\x01\xdf\xfe\x02\x01\x01\x81c\x02\x03\x01\x06\x01\xff" +
		"\x02\x06\x01\x05\x03\x06\x00\x03\x02" +
		"\x01g\x05\x03\x81" + streamMinusOne + "\x02" + rawID53 + streamTime + "\x01" + rawID61 + streamTime + "\x07\x03" +
		"\x03ann" + streamTime + streamTime + "\x01" + rawID53 +
		"\x03bob" + streamTime + streamTime + "\x01" + rawID61 +
		"\x04idle" + streamTime + streamMinusOne + "\x00" +
		"\x01h\x06\x01\x81" + streamMinusOne + "\x00\x00"

	streamTime62 = ">\xd9\x01\xab\xa2\x01\x00\x00"
	stream62Node = "\x01\x10" + rawID53 + "00\x00\x00\x00\x12\x00\x02\x01\x00\x01\x02\x01\x81a\x02\x81b\x02\x00\x01" +
		"\x02\x01\x00\x01\x00\x01\x01\x01\x81x\x02\x05\x01\x02\x01\x01\x01\xdf\xfd\x02\x02\x01\x81y\x02\x05\x01\xff"
	stream62Pending = "\x01" + rawID53 + streamTime62 + "\x01\x01\x03ann" + streamTime62
	stream62        = "\x0f" + stream62Node + "\x02\x06\x00\x01\x01g\x05\x03" + stream62Pending + "\x01" + rawID53
)

func restoreStream(body string, cfg *object.Config) (object.Value, error) {
	return Restore(payloadOf(body, 11), cfg)
}

func dumpStream(t *testing.T, v object.Value) (body string) {
	t.Helper()
	p, err := Dump(v, Options{NoCompression: true})
	if err != nil {
		t.Fatal(err)
	}
	return string(p[:len(p)-footerSize])
}

func TestStreamWithGroupsHasRedisBytes(t *testing.T) {
	cfg := object.Redis72()
	cfg.Now = func() time.Time { return time.UnixMilli(0x01a2ab01cc1f) }
	s := object.NewStream(cfg)
	s.AddID(stream.ID{Ms: 5, Seq: 3}, streamFields(strings.Fields("a 1 b x"))...)
	s.AddAt(6, streamFields(strings.Fields("a 2 b y"))...)
	last, _ := s.AddAt(6, streamFields(strings.Fields("c 3"))...)
	s.Delete(stream.ID{Ms: 6})
	g, _ := s.CreateGroup("g", stream.ID{}, stream.Unknown)
	g.Read("ann", stream.ReadOptions{Count: 1})
	g.Claim("bob", []stream.ID{last}, stream.ClaimOptions{Force: true, Deliveries: 7, SetDeliveries: true})
	g.CreateConsumer("idle")
	s.CreateGroup("h", last, stream.Unknown)
	if got := dumpStream(t, s); got != stream72 {
		t.Errorf("got  %q\nwant %q", got, stream72)
	}
}

func TestStreamTypesConvert(t *testing.T) {
	const counted = stream62Node + "\x02\x06\x00\x05\x03\x00\x00\x02\x01\x01g\x05\x03\x01" + stream62Pending
	const type19, type21 = "\x13" + counted + "\x01" + rawID53, "\x15" + counted + streamTime62 + "\x01" + rawID53
	for _, test := range []struct {
		from, want string
		cfg        *object.Config
	}{
		{stream72, stream72, nil},
		{stream62, type21, nil},
		{type19, type21, nil},
		{stream62, stream62, object.Redis62()},
		{type21, stream62, object.Redis62()},
	} {
		v, err := restoreStream(test.from, test.cfg)
		if err != nil {
			t.Fatal(err)
		}
		if got := dumpStream(t, v); got != test.want {
			t.Errorf("from %q\ngot  %q\nwant %q", test.from, got, test.want)
		}
	}
}

func TestStreamsAndProfiles(t *testing.T) {
	if _, err := Dump(object.NewStream(object.Redis30()), Options{}); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("Redis 3.0: error = %v", err)
	}
	if got, want := dumpStream(t, new(object.Stream)), "\x15"+strings.Repeat("\x00", 10); got != want {
		t.Errorf("the zero Stream dumps as %q, want %q", got, want)
	}
}

func TestDamagedStreams(t *testing.T) {
	for _, test := range []struct {
		at     int
		put    byte
		offset int64
		cause  string
	}{
		{2, 15, 2, "15 bytes"},
		{41, 8, 41, "unknown flags"},
		{85, 3, 85, "the stored length is 3, but there are 2"},
		{86, 5, 1, "last ID"},
		{strings.LastIndex(stream72, rawID61), 1, 1, "not pending"},
	} {
		body := []byte(stream72)
		body[test.at] = test.put
		_, err := restoreStream(string(body), nil)
		var e *Error
		if !errors.As(err, &e) || e.Offset != test.offset || !strings.Contains(e.Error(), test.cause) {
			t.Errorf("byte %d: error = %v, want %q at offset %d", test.at, err, test.cause, test.offset)
		}
	}
	const entriesAdded = 92
	negative := stream72[:entriesAdded] + "\x81" + strings.Repeat("\xff", 8) + stream72[entriesAdded+1:]
	if _, err := restoreStream(negative, nil); err == nil || !strings.Contains(err.Error(), "entries added is -1") {
		t.Errorf("with -1 entries added: error = %v", err)
	}
	for n := range len(stream72) {
		if _, err := restoreStream(stream72[:n], nil); !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("cut to %d bytes: error = %v", n, err)
		}
	}
}

func TestMiscountedStreamIsRecounted(t *testing.T) {
	body := strings.Replace(stream62[1:], "\xff\x02", "\xff\x09", 1)
	r, _ := NewReader(strings.NewReader("REDIS0009\x0f\x01k" + body))
	rec, _ := r.Next()
	if err := r.Load(nil); err != nil || rec.Repaired == nil || rec.Value.(*object.Stream).Len() != 2 {
		t.Errorf("error = %v, repaired = %v, value = %v", err, rec.Repaired, rec.Value)
	}
}

// Redis 8.8 encodes this back-length in two bytes, and Redis 7.2 refuses that.
func TestStreamBackLengthIsRespelt(t *testing.T) {
	s := object.NewStream(nil)
	s.AddAt(1, object.Field{Name: "a", Value: strings.Repeat("x", ambiguousSizes[0]-5)})
	want := dumpStream(t, s)
	body := []byte(strings.Replace(want, "x\x00\xff\xff", "x\x7f\xff", 1))
	body[23]-- // the string's length
	body[24]-- // the listpack's size
	v, err := restoreStream(string(body), nil)
	if err != nil || dumpStream(t, v) != want {
		t.Errorf("the bytes differ; error = %v", err)
	}
}

func TestRecordedStreamsRoundTrip(t *testing.T) {
	payloads := 0
	for _, f := range transcript.All(t) {
		for _, step := range f.Steps {
			want, ok := step.Bulk()
			if step.Args[0] != "DUMP" || !ok || !slices.Contains([]valueType{typeStream50, typeStream72}, valueType(want[0])) {
				continue
			}
			payloads++
			v, err := Restore(want, f.Config())
			if err != nil {
				t.Fatalf("%s/%s:%d: %v", f.Server, f.Topic, step.Line, err)
			}
			if got, _ := Dump(v, Options{NoCompression: true}); !bytes.Equal(got, want) {
				t.Fatalf("%s/%s:%d:\ngot  %q\nwant %q", f.Server, f.Topic, step.Line, got, want)
			}
		}
	}
	if payloads < 300 {
		t.Errorf("only %d payloads", payloads)
	}
}

func streamFields(words []string) (fields []object.Field) {
	for pair := range slices.Chunk(words, 2) {
		fields = append(fields, object.Field{Name: pair[0], Value: pair[1]})
	}
	return fields
}

func TestRestoreBuildsGroupsOnce(t *testing.T) {
	group := stream.GroupParts{Name: []byte("g")}
	for _, name := range numbered("consumer", 1000) {
		group.Consumers = append(group.Consumers, stream.ConsumerParts{Name: []byte(name)})
	}
	s, err := object.AssembleStream(nil, stream.Parts{Groups: []stream.GroupParts{group}})
	if err != nil {
		t.Fatal(err)
	}
	payload := mustDump(t, s, Options{})
	restoring := testing.AllocsPerRun(5, func() { mustRestore(t, payload, nil) })
	building := testing.AllocsPerRun(5, func() { object.AssembleStream(nil, stream.Parts{Groups: []stream.GroupParts{group}}) })
	if reading := float64(len(group.Consumers)); restoring > reading+1.5*building {
		t.Errorf("Restore makes %v allocations, and building the stream %v", restoring, building)
	}
}

// A reader checks the groups of a stream that it does not load, even after one that it did.
func TestDamagedGroupIsFoundWithoutLoading(t *testing.T) {
	damaged := []byte(stream72[1:])
	damaged[bytes.LastIndex(damaged, []byte(rawID61))] = 1
	file := fileOf(11, stream72[:1]+str("a")+stream72[1:], stream72[:1]+str("b")+string(damaged))
	_, want := visitAll(bytes.NewReader(file), load)
	first := true
	_, got := visitAll(bytes.NewReader(file), func(r *Reader) error {
		if first {
			first = false
			return load(r)
		}
		return r.Check()
	})
	if got == nil || want == nil || got.Error() != want.Error() {
		t.Errorf("a check gives the error %v, and loading gives %v", got, want)
	}
}
