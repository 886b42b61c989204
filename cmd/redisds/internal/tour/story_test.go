package tour_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/redisds/redisds/cmd/redisds/internal/tour"
)

// story returns the title and the paragraphs of each step after the first.
func story(t *testing.T, topic, input string) (texts []string) {
	t.Helper()
	steps, err := tour.Steps(topic, input)
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range steps[1:] {
		text := s.Title + ":"
		for _, b := range s.Blocks {
			text = strings.TrimSpace(text + " " + b.Text)
		}
		texts = append(texts, text)
	}
	return texts
}

func TestTheLastStepSaysWhatHappened(t *testing.T) {
	rehash, _ := tour.Find("rehash")
	var crowded string // these keys fill only the last of 16 buckets
	for i := range 17 {
		crowded += fmt.Sprint(16*i+15, " ")
	}
	for _, c := range []struct{ topic, input, want string }{
		{"rehash", "7", "goes into bucket 3 of table 0"},
		{"rehash", "7 7", "No rehash is under way"},
		{"rehash", "1 2 3 4 5", "4 keys in 4 buckets, so the dict grows"},
		{"rehash", "1 2 3 4 5", "The input ends during the rehash"},
		{"rehash", "0 4 8 1 2 4", `empties bucket 0 of the old table, and moves "0" to bucket 0, "4" to bucket 4 and "8" to bucket 0`},
		{"rehash", "0 4 8 1 2 4", "finds it in bucket 4 of table 1"},
		{"rehash", "10 21 32 43 54 10 10 10 10", `moves "43" to bucket 3`},
		{"rehash", crowded + "15", "passes 10 empty buckets"},
		{"rehash", rehash.Example, "The rehash is over"},
		{"cascade", "10", "its prevlen is 0"},
		{"cascade", "250 251", `"a" grows from 253 bytes to 257`},
		{"cascade", "10 300 251", `the prevlen of "a" has five bytes already`},
		{"hashtable", "a a", `Look up "a"`},
		{"hll", "x x", "cannot count twice"},
		{"hll", "1..100000 x", "has missed 1 new element"},
	} {
		texts := story(t, c.topic, c.input)
		if last := texts[len(texts)-1]; !strings.Contains(last, c.want) {
			t.Errorf("%s on %q does not say %q, but %q", c.topic, c.input, c.want, last)
		}
	}
}

func TestASkiplistSearchesForARepeatedScore(t *testing.T) {
	want := []string{
		`Add "a" with score 30: Its score puts "a" after the head, at rank 0. Chance gives it a height of 1`,
		"grows from 1 level to 2", "Search for 30:", `after "a", at rank 2`, "Search for 50:",
	}
	texts := story(t, "skiplist", "30 10 30 50")
	if len(texts) != len(want) {
		t.Fatalf("the steps are %q", texts)
	}
	for i, text := range texts {
		if !strings.Contains(text, want[i]) {
			t.Errorf("step %d does not say %q, but %q", i+1, want[i], text)
		}
	}
}
