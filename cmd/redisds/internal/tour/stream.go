package tour

import (
	"fmt"
	"time"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/stream"
)

func tellStream(p *page) {
	tryStream(p, []string{"wash", "dry", "fold"})
	p.say(`The lesson: reading takes nothing out of a stream. A group is only the last ID that it delivered and a list
		of what is pending. An entry stays pending until it is acknowledged, so the work of a consumer that
		crashes is not lost, though it may be done twice.`)
}

func tryStream(p *page, words []string) {
	p.say(`A stream is a log. Each entry gets an ID that is greater than the last, and entries are packed into
		listpacks. Add %s, each with a field named "job".`, draw.Count(len(words), "entry"))
	s := stream.New(stream.Options{Now: func() time.Time { return epoch }})
	for i, word := range words {
		p.check(s.AddID(stream.ID{Ms: uint64(i + 1)}, []byte("job"), []byte(word)))
	}
	p.draw(s.LayoutWith(p.options).Parts[1])
	p.say(`A listpack starts with a master entry, which stores the field's name once. Each record is one stream entry.
		It stores its value, and the difference between its ID and the master ID, the first ID in the listpack.`)

	g, err := s.CreateGroup([]byte("workers"), stream.ID{}, 0)
	if err != nil {
		p.check(err)
		return
	}
	picture := func(o layout.Options) layout.Diagram {
		parts := s.LayoutWith(o).Parts
		return parts[len(parts)-1]
	}
	read := func(consumer string, count int) (ids []stream.ID) {
		p.drawChange(picture, func() {
			for _, e := range g.Read([]byte(consumer), stream.ReadOptions{Count: count}) {
				ids = append(ids, e.ID)
			}
		})
		return ids
	}

	p.step("A group delivers")
	p.say(`Create the group "workers". Its consumer "ada" asks for two new entries, with XREADGROUP. A ^ marks what changed.`)
	ada := read("ada", 2)
	p.say(`She got %s. Each entry that a consumer gets is pending: it was delivered, but is not yet acknowledged.`, list(ada))

	p.step("Each entry goes to one consumer")
	p.say(`Now "bob" asks for two.`)
	p.say(`He got %s, because the group goes on from the last ID that it delivered.`, list(read("bob", 2)))

	p.step("An acknowledgement")
	last := ada[len(ada)-1]
	if len(ada) > 1 {
		p.say(`Ada finishes %v, and says so with XACK. It is no longer pending, but it stays in the stream.`, ada[0])
		p.drawChange(picture, func() { g.Ack(ada[0]) })
	} else {
		p.say(`XACK would take %v off the pending list, but Ada never sends it.`, last)
	}

	p.step(fmt.Sprintf("A claim of %v", last))
	p.say(`Ada crashes before she finishes %v. Bob takes it over with XCLAIM, which counts as a second delivery.`, last)
	p.drawChange(picture, func() { g.Claim([]byte("bob"), []stream.ID{last}, stream.ClaimOptions{}) })
}
