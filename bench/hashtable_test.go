package main

import "testing"

func TestTablesAgreeWithMaps(t *testing.T) {
	w := newWorkload(100)
	for _, m := range tableMatches(1000) {
		_, err := m.play(w, 1)
		if err != nil {
			t.Error(err)
		}
	}
}
