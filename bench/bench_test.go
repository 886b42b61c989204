package main

import (
	"slices"
	"testing"
)

// A ratio means nothing unless both sides did the same work.
func TestBothSidesAgree(t *testing.T) {
	w := newWorkload(2000)
	for _, m := range slices.Concat(scalingMatches(), fixedMatches(), scriptMatches()) {
		t.Run(m.name+" "+m.peerName, func(t *testing.T) {
			if err := m.missing(); err != nil {
				t.Skip(err)
			}
			if rows, err := m.play(w, 1); err != nil || len(rows) == 0 {
				t.Errorf("got %d rows and the error %v", len(rows), err)
			}
		})
	}
}
