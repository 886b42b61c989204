package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/armon/go-radix"
	"github.com/gammazero/deque"

	"github.com/redisds/redisds/quicklist"
	"github.com/redisds/redisds/rax"
)

// jobMatches use quicklist and rax on other inputs than the workload's short random keys.
func jobMatches() []match {
	matches := []match{
		{"rax, URLs:", "armon/go-radix", ourURLs, armonURLs},
		{"rax of 20 keys:", "armon/go-radix", ourSmallRax, armonSmallRadix},
	}
	for _, kb := range [][2]int{{1, 1}, {4, 4}, {64, 64}, {1, 64}} {
		name := fmt.Sprintf("quicklist, items of %d to %d KB:", kb[0], kb[1])
		matches = append(matches, match{name, "gammazero/deque", useQueue(ourQueue, kb), useQueue(dequeOfCopies, kb)})
	}
	return matches
}

// A queue copies what is pushed. What pop returns is valid until the next pop.
type queue struct {
	push func([]byte)
	pop  func() []byte
}

func ourQueue() queue {
	var l quicklist.List
	var popped []byte
	return queue{l.PushBack, func() []byte { popped, _ = l.PopFront(popped[:0]); return popped }}
}

func dequeOfCopies() queue {
	var d deque.Deque[[]byte]
	return queue{func(p []byte) { d.PushBack(bytes.Clone(p)) }, d.PopFront}
}

// useQueue passes items, with sizes between the two in kb, through a queue that holds a
// steady number of them, and through one that fills and empties.
func useQueue(newQueue func() queue, kb [2]int) func(*workload, *meter) {
	return func(w *workload, m *meter) {
		const backlog = 100
		r, text := rand.New(rand.NewPCG(5, 6)), bytes.Repeat([]byte("payload "), kb[1]<<7)
		next := func() []byte { return text[:kb[0]<<10+r.IntN((kb[1]-kb[0])<<10+1)] }
		m.n = (len(w.items)/100/backlog + 1) * backlog
		q := newQueue()
		m.time("fill and empty", func() (sum int) {
			for range m.n / backlog {
				for range backlog {
					q.push(next())
				}
				for range backlog {
					sum += len(q.pop())
				}
			}
			return sum
		})
		for range backlog {
			q.push(next())
		}
		m.time("push and pop", func() (sum int) {
			for range m.n {
				q.push(next())
				sum += len(q.pop())
			}
			return sum
		})
	}
}

// urls returns a URL for each item of w, and the prefixes of their sites, which have a hundred each.
func urls(w *workload) (all, sites []string) {
	items := w.items
	for _, it := range items[:len(items)/100+1] {
		sites = append(sites, "https://www."+it.value[:8]+".example/")
	}
	folders := strings.Fields("api/v1/users/ api/v1/orders/ blog/2026/ docs/ static/images/")
	for i, it := range items {
		all = append(all, sites[i%len(sites)]+folders[int(it.score*float64(len(folders)))]+it.key[:10]+".html")
	}
	return all, sites
}

// eachText times a step that applies op to every text.
func (m *meter) eachText(name string, texts []string, op func(string) int) {
	m.time(name, func() (sum int) {
		for _, text := range texts {
			sum += op(text)
		}
		return sum
	})
}

func ourURLs(w *workload, m *meter) {
	all, sites := urls(w)
	var t rax.Tree[int]
	m.eachText("insert", all, func(url string) int { return count(t.SetString(url, 1)) })
	m.eachText("lookup", all, func(url string) int { v, _ := t.GetString(url); return v })
	m.eachText("walk under a prefix", sites, func(site string) (sum int) {
		for url, v := range t.BorrowWithPrefix([]byte(site)) {
			sum += int(url[len(url)-6]) + v
		}
		return sum
	})
	m.eachText("count under a prefix", sites, t.CountPrefixString)
	m.eachText("delete under a prefix", sites, t.DeletePrefixString)
}

func armonURLs(w *workload, m *meter) {
	all, sites := urls(w)
	t := radix.New()
	m.eachText("insert", all, func(url string) int { _, had := t.Insert(url, 1); return count(!had) })
	m.eachText("lookup", all, func(url string) int { v, _ := t.Get(url); return v.(int) })
	m.eachText("walk under a prefix", sites, func(site string) (sum int) {
		t.WalkPrefix(site, func(url string, v any) bool { sum += int(url[len(url)-6]) + v.(int); return false })
		return sum
	})
	m.eachText("count under a prefix", sites, func(site string) (n int) {
		t.WalkPrefix(site, func(string, any) bool { n++; return false })
		return n
	})
	m.eachText("delete under a prefix", sites, t.DeletePrefix)
}

const smallRaxKeys = 20

func ourSmallRax(w *workload, m *meter) {
	var t *rax.Tree[int]
	m.each("insert", w.items, func(it *item) int {
		if t == nil || t.Len() == smallRaxKeys {
			t = rax.New[int]()
		}
		return count(t.Set(it.bytes, 1))
	})
}

func armonSmallRadix(w *workload, m *meter) {
	var t *radix.Tree
	m.each("insert", w.items, func(it *item) int {
		if t == nil || t.Len() == smallRaxKeys {
			t = radix.New()
		}
		_, had := t.Insert(it.key, 1)
		return count(!had)
	})
}
