package rdb_test

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"log"
	"strings"
	"time"

	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// Restore turns a DUMP payload from a real Redis into a value. After an edit, Dump turns
// the value into a payload again.
func ExampleRestore() {
	v, err := rdb.Restore([]byte("\x00\xc0\n\x0b\x00\a@\xea6\xf31\x8a2"), nil) // SET k 10; DUMP k
	if err != nil {
		log.Fatal(err)
	}
	s := v.(*object.String)
	if _, err := s.Append("%"); err != nil {
		log.Fatal(err)
	}
	payload, err := rdb.Dump(s, rdb.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %q\n", s, payload[:5])
	// Output: 10% "\x00\x0310%"
}

// Dump writes a value in the closest encoding that an older server has.
func ExampleDump_target() {
	h := object.NewHash(nil)
	h.Set("name", "Ada")
	for _, target := range []rdb.Target{rdb.Redis72, rdb.Redis62} {
		payload, err := rdb.Dump(h, rdb.Options{Target: target})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(target, "gets type", payload[0])
	}
	// Output:
	// redis-7.2 gets type 16
	// redis-6.2 gets type 13
}

// An older server refuses a payload from a newer server, so the payload is rewritten for it.
func ExampleDump_downgrade() {
	payload := []byte("\x00\xc0\n\x0b\x00\a@\xea6\xf31\x8a2") // DUMP, on Redis 7.2
	v, err := rdb.Restore(payload, nil)
	if err != nil {
		log.Fatal(err)
	}
	payload, err = rdb.Dump(v, rdb.Options{Target: rdb.Redis62})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("version", payload[len(payload)-10])
	// Output: version 9
}

// A Reader decodes only the values that the caller asks for.
func ExampleReader() {
	var file bytes.Buffer
	w := rdb.NewWriter(&file, rdb.Options{})
	err := cmp.Or(
		w.Write(&rdb.Record{Key: "page", Value: object.NewString(nil, strings.Repeat("long ", 1000))}),
		w.Write(&rdb.Record{Database: 1, Key: "name", Value: object.NewString(nil, "Ada")}),
		w.Close(),
	)
	if err != nil {
		log.Fatal(err)
	}

	r, err := rdb.NewReader(&file)
	for err == nil {
		var rec *rdb.Record
		rec, err = r.Next()
		if err == nil && rec.Kind == rdb.KindKey && rec.Database == 1 {
			err = r.Load(nil)
			fmt.Println(rec.Key, rec.Value, "in", rec.Size, "bytes")
		}
	}
	if err != io.EOF {
		log.Fatal(err)
	}
	// Output: name Ada in 10 bytes
}

// Data that the target cannot hold is an error. If OnLoss is set, the data is left out
// and reported to OnLoss instead.
func ExampleOptions_onLoss() {
	h := object.NewHash(nil)
	h.Set("code", "4711")
	rec := &rdb.Record{Key: "login", Value: h, FieldDeadlines: map[string]time.Time{"code": time.Unix(2e9, 0)}}

	fmt.Println(rdb.NewWriter(io.Discard, rdb.Options{}).Write(rec))
	allow := rdb.Options{OnLoss: func(l *rdb.Loss) { fmt.Println(l.Key, "loses", l.What) }}
	fmt.Println(rdb.NewWriter(io.Discard, allow).Write(rec))
	// Output:
	// rdb: key "login" in database 0: redis-7.2 cannot hold 1 field deadline
	// login loses 1 field deadline
	// <nil>
}

// Copy turns Valkey's file into one for Redis without decoding its values.
func ExampleWriter_Copy() {
	r, err := rdb.NewReader(strings.NewReader("VALKEY080\x00\x01k\x01v\xff\x00\x00\x00\x00\x00\x00\x00\x00"))
	var file bytes.Buffer
	w := rdb.NewWriter(&file, rdb.Options{Target: rdb.Redis72})
	for err == nil {
		_, err = r.Next()
		if err == nil {
			err = w.Copy(r)
		}
	}
	if err == io.EOF {
		err = w.Close()
	}
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%q\n", file.Bytes()[:file.Len()-8])
	// Output: "REDIS0011\xfe\x00\x00\x01k\x01v\xff"
}
