package robj

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func minute(n int64) time.Time { return time.Unix(60*n, 0) }

// TestStampLayout holds the picture in Stamp's comment.
func TestStampLayout(t *testing.T) {
	if got := LRUStamp(time.Unix(0x7f_123456, 999)); got != 0x123456 {
		t.Errorf("LRU stamp % x", got)
	}
	if got := LFUStamp(minute(0x1b_1234).Add(59*time.Second), 0x56); got != Stamp(0x1234<<8|0x56) {
		t.Errorf("LFU stamp % x", got)
	}
}

func TestIdle(t *testing.T) {
	const wrap = 100 << 24
	for _, c := range []struct{ then, now, want int64 }{
		{wrap + 5, wrap + 5, 0},
		{wrap + 5, wrap + 65, 60},
		{wrap, wrap + maxClock, maxClock},
		{wrap - 10, wrap + 10, 19}, // a tick is lost
		{wrap + 5, wrap + 5 + 1<<24, 0},
		{wrap + 5, wrap + 4, maxClock - 1}, // a clock set back looks like a wrap
	} {
		if got := LRUStamp(time.Unix(c.then, 0)).Idle(time.Unix(c.now, 0)); got != time.Duration(c.want)*time.Second {
			t.Errorf("from %d to %d: idle %v, want %d s", c.then, c.now, got, c.want)
		}
	}
}

func TestCounterDecays(t *testing.T) {
	const wrap = 400 << 16
	for _, c := range []struct {
		decay     int
		then, now int64
		want      uint8
	}{
		{1, wrap, wrap, 10},
		{1, wrap, wrap + 3, 7},
		{1, wrap, wrap + 300, 0},
		{5, wrap, wrap + 14, 8},
		{0, wrap, wrap + 300, 10},
		{math.MaxInt, wrap, wrap + 300, 10},
		{1, wrap - 2, wrap + 2, 7}, // a tick is lost
	} {
		if got := (LFU{DecayMinutes: c.decay}).Counter(LFUStamp(minute(c.then), 10), minute(c.now)); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestTouchMatchesModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		l := LFU{LogFactor: rapid.IntRange(0, 10).Draw(t, "factor"), DecayMinutes: rapid.IntRange(0, 3).Draw(t, "decay")}
		seed, counter, now := rapid.Uint64().Draw(t, "seed"), rapid.IntRange(0, 255).Draw(t, "counter"), minute(400<<16)
		ours, theirs := rand.New(rand.NewPCG(seed, 0)), rand.New(rand.NewPCG(seed, 0))
		s := LFUStamp(now, uint8(counter))
		for _, idle := range rapid.SliceOf(rapid.IntRange(0, 20)).Draw(t, "idle minutes") {
			now = now.Add(time.Duration(idle) * time.Minute)
			if l.DecayMinutes > 0 {
				counter = max(counter-idle/l.DecayMinutes, 0)
			}
			if counter < 255 && theirs.Float64() < 1/float64(max(counter-5, 0)*l.LogFactor+1) {
				counter++
			}
			s = l.Touch(s, now, ours)
			if s != LFUStamp(now, uint8(counter)) {
				t.Fatalf("stamp % x, want the counter %d", s, counter)
			}
		}
	})
}

func TestCounterIsLogarithmic(t *testing.T) {
	l, now, r := LFU{LogFactor: 10, DecayMinutes: 1}, minute(1), rand.New(rand.NewPCG(1, 2))
	s, done := LFUStamp(now, NewCounter), 0
	for _, c := range []struct {
		accesses  int
		low, high uint8
	}{{1, 6, 6}, {100, 8, 12}, {1000, 15, 24}, {100_000, 130, 160}, {1_000_000, 255, 255}} {
		for ; done < c.accesses; done++ {
			s = l.Touch(s, now, r)
		}
		if got := l.Counter(s, now); got < c.low || got > c.high {
			t.Errorf("%d accesses give %d, want %d to %d", done, got, c.low, c.high)
		}
	}
}
