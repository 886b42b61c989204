package tour

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
)

func tellExpiry(p *page) {
	tryExpiry(p, []string{"5", "10", "10", "60"})
	p.say(`The lesson: no timer fires at a deadline. A lookup checks the deadline, so nobody ever sees an expired
		key. The sweep is there only to give back the memory of keys that nobody asks for.`)
}

func tryExpiry(p *page, words []string) {
	const year = 365 * 24 * 60 * 60
	lives := integers(p, words, 1, year)
	if lives == nil {
		return
	}
	withCache(p, db.NoEviction, func(c *cache) {
		name := func(i int) string { return fmt.Sprint("k", i+1) }
		picture := func(layout.Options) layout.Diagram {
			elapsed := int(c.now.Sub(epoch).Seconds())
			d := table(fmt.Sprintf("After %s", draw.Count(elapsed, "second")), "key", "deadline", "state")
			for i, life := range lives {
				state := "alive"
				if slices.Contains(c.removed, name(i)) {
					state = "removed"
				} else if life < elapsed {
					state = "expired, but still in memory"
				}
				r := row(name(i), fmt.Sprint(life, " s"), state)
				r.Nodes[2].ID.Key = name(i)
				d.Rows = append(d.Rows, r)
			}
			return d
		}
		p.say(`A key with a time to live gets a deadline, which is stored with it. Set %s.`, draw.Count(len(lives), "key"))
		for i, life := range lives {
			p.check(c.Set(name(i), "a page", time.Duration(life)*time.Second))
		}
		p.draw(picture(p.options))

		p.step("Time passes")
		wait := slices.Sorted(slices.Values(lives))[len(lives)/2] + 1
		p.say(`Wait for %d seconds. Nothing happens to a key at its deadline. A ^ marks what changed.`, wait)
		p.drawChange(picture, func() { c.now = c.now.Add(time.Duration(wait) * time.Second) })

		p.step("A lookup finds an expired key")
		first := name(slices.Index(lives, slices.Min(lives)))
		p.say(`Run GET %s. Every lookup compares the key's deadline with the clock.`, first)
		p.drawChange(picture, func() {
			if _, err := c.Get(first); !errors.Is(err, db.ErrNotFound) {
				p.check(fmt.Errorf("GET of an expired key gave %v", err))
			}
		})
		p.say(`The lookup removed the key, and found nothing. This is called lazy expiry.`)

		p.step("The sweep finds the rest")
		p.say(`Ten times a second, Redis looks at a sample of the keys that have deadlines, and removes those that have
			expired. If many had expired, it takes another sample at once. This is called active expiry. Run it once.`)
		p.drawChange(picture, c.Maintain)
	})
}
