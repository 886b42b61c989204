package stream_test

import (
	"fmt"
	"log"
	"time"

	"github.com/redisds/redisds/stream"
)

// An ID is the time, and a sequence number for entries that share one. It keeps
// rising even if the clock goes back.
func Example() {
	now := time.UnixMilli(1000)
	s := stream.New(stream.Options{Now: func() time.Time { return now }})
	fmt.Println(s.Add([]byte("temp"), []byte("20")))
	fmt.Println(s.Add([]byte("temp"), []byte("21")))
	now = time.UnixMilli(900)
	fmt.Println(s.Add([]byte("door"), []byte("open")))

	for e := range s.All() {
		for name, value := range e.Fields {
			fmt.Println(e.ID, name, value)
		}
	}
	// Output:
	// 1000-0 <nil>
	// 1000-1 <nil>
	// 1000-2 <nil>
	// 1000-0 temp 20
	// 1000-1 temp 21
	// 1000-2 door open
}

// numbered returns a stream with the entries 1-0 to n-0.
func numbered(n uint64, o stream.Options) *stream.Stream {
	s := stream.New(o)
	for ms := range n {
		if _, err := s.AddAt(ms+1, []byte("job"), []byte("resize")); err != nil {
			log.Fatal(err)
		}
	}
	return s
}

// A range includes both its ends. To exclude an end, use ID.Next or ID.Prev.
func ExampleStream_RangeBackward() {
	s := numbered(5, stream.Options{})
	end, _ := stream.ID{Ms: 4}.Prev()
	for e := range s.RangeBackward(stream.ID{Ms: 2}, end) {
		fmt.Println(e.ID)
	}
	// Output:
	// 3-0
	// 2-0
}

// An approximate trim drops only whole nodes. An exact trim also marks entries in
// the next node as deleted, which frees no more memory.
func ExampleStream_TrimLen() {
	s := numbered(250, stream.Options{})
	s.TrimLen(120, stream.TrimOptions{Approximate: true})
	fmt.Println(s.Len(), "entries in", s.Info().Nodes, "nodes")
	s.TrimLen(120, stream.TrimOptions{})
	fmt.Println(s.Len(), "entries in", s.Info().Nodes, "nodes")
	// Output:
	// 150 entries in 2 nodes
	// 120 entries in 2 nodes
}

// Work that one consumer never acknowledges passes to another.
func ExampleGroup_AutoClaim() {
	now := time.UnixMilli(1000)
	s := numbered(2, stream.Options{Now: func() time.Time { return now }})
	g, err := s.CreateGroup([]byte("workers"), stream.ID{}, stream.Unknown)
	if err != nil {
		log.Fatal(err)
	}
	jobs := g.Read([]byte("ann"), stream.ReadOptions{})
	g.Ack(jobs[0].ID)

	now = now.Add(time.Hour)
	g.AutoClaim([]byte("bob"), stream.ID{}, stream.AutoClaimOptions{MinIdle: time.Minute})
	for owner, p := range g.Pending(stream.ID{}, stream.MaxID(), 0) {
		fmt.Printf("%s has %v, delivery %d\n", owner, p.ID, p.Deliveries)
	}
	// Output: bob has 2-0, delivery 2
}

// After an entry ahead of a group is deleted, the group's lag is unknown until
// the group has caught up.
func ExampleGroup_Info() {
	s := numbered(5, stream.Options{})
	g, err := s.CreateGroup([]byte("workers"), stream.ID{}, stream.Unknown)
	if err != nil {
		log.Fatal(err)
	}
	g.Read([]byte("ann"), stream.ReadOptions{Count: 2})
	fmt.Println(g.Info().LagKnown, g.Info().Lag)
	s.Delete(stream.ID{Ms: 4})
	fmt.Println(g.Info().LagKnown)
	g.Read([]byte("ann"), stream.ReadOptions{})
	fmt.Println(g.Info().LagKnown, g.Info().Lag)
	// Output:
	// true 3
	// false
	// true 0
}
