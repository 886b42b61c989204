package object_test

import (
	"fmt"
	"log"
	"time"

	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/stream"
)

// A stream reads the time from its Config. It remembers its last ID even when it is empty.
func ExampleStream() {
	cfg := object.Redis72()
	cfg.Now = func() time.Time { return time.UnixMilli(1000) }
	s := object.NewStream(cfg)
	id, err := s.Add(object.Field{Name: "temp", Value: "20"})
	if err != nil {
		log.Fatal(err)
	}
	s.Delete(id)
	_, err = s.Add(object.Field{Name: "temp", Value: "21"}, object.Field{Name: "unit", Value: "C"})
	if err != nil {
		log.Fatal(err)
	}
	for e := range s.All() {
		fmt.Println(e.ID, e.Fields)
	}
	// Output: 1000-1 [{temp 21} {unit C}]
}

// A group gives each entry to one consumer. The entry stays pending until it is
// acknowledged, even if it is deleted from the stream.
func ExampleStreamGroup() {
	s := object.NewStream(nil)
	for i, job := range []string{"resize", "upload"} {
		if _, err := s.AddAt(uint64(i+1), object.Field{Name: "job", Value: job}); err != nil {
			log.Fatal(err)
		}
	}
	g, err := s.CreateGroup("workers", stream.ID{}, stream.Unknown)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Read("ann", stream.ReadOptions{Count: 1}))
	fmt.Println(g.Read("bob", stream.ReadOptions{Count: 1}))

	s.TrimLen(0, stream.TrimOptions{})
	fmt.Println(g.ReadPending("ann", stream.ID{}, 0))
	fmt.Println(g.Ack(stream.ID{Ms: 1}), g.Info().Pending)
	// Output:
	// [{1-0 [{job resize}]}]
	// [{2-0 [{job upload}]}]
	// [{1-0 []}]
	// 1 1
}
