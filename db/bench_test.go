package db

import (
	"runtime"
	"testing"
	"time"
)

func BenchmarkCache(b *testing.B) {
	keys := make([]string, 1<<16)
	for i := range keys {
		keys[i] = name("key:", i)
	}
	for title, limit := range map[string]int64{"roomy": 1 << 30, "evicting": 2 << 20} {
		d := must(New(Options{MaxMemory: limit, Policy: AllKeysLRU}))
		defer d.Close()
		b.Run(title+"/Set", func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				_ = d.Set(keys[i%len(keys)], keys[i/3%len(keys)], time.Hour)
			}
		})
		b.Run(title+"/Get", func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				_, _ = d.Get(keys[i%len(keys)])
			}
		})
	}
}

// In each of these, ten times as many should take about as long for each.
func BenchmarkCrowds(b *testing.B) {
	for _, n := range []int{100, 1000, 10_000} {
		b.Run(name("databases/", n), func(b *testing.B) {
			for b.Loop() {
				d := must(New(Options{Databases: n, Interval: -1}))
				for i := range 32 * n {
					_ = d.Update(func(tx *Tx) error {
						defer tx.PutString(name("k", i), "v", tx.Now().Add(time.Hour))
						return tx.Select(i % n)
					})
				}
				d.Maintain()
				d.Stats()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*n), "ns/each")
		})
		b.Run(name("watchers/", n), func(b *testing.B) {
			d, watches := must(New(Options{Interval: -1})), make([]Watch, n)
			for b.Loop() {
				for i := range watches {
					_ = d.View(func(tx *Tx) error { tx.Watch(&watches[i], "k"); return nil })
				}
				for i := range watches {
					_ = d.Set("k", "v", 0)
					_ = d.View(func(tx *Tx) error { tx.Unwatch(&watches[i]); return nil })
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*n), "ns/each")
		})
		b.Run(name("waiters in two groups/", n), func(b *testing.B) {
			d := must(New(Options{Interval: -1}))
			defer d.Close()
			for i := range n {
				for d.Stats().Blocked < i {
					runtime.Gosched()
				}
				on := Await{Keys: []string{"k"}, Group: name("g", 2*i/n)}
				go d.Wait(b.Context(), on, func(*Tx) (bool, error) { return false, nil })
			}
			for b.Loop() {
				_ = d.Set("k", "v", 0)
			}
		})
	}
}

func BenchmarkIdleCycleOf800Databases(b *testing.B) {
	d := must(New(Options{Databases: 800, Interval: -1}))
	for i := range 800 * 1000 {
		_ = d.Update(func(tx *Tx) error {
			defer tx.PutString(name("k", i), "v", tx.Now().Add(time.Hour))
			return tx.Select(i % 800)
		})
	}
	for b.Loop() {
		d.Maintain()
	}
}
