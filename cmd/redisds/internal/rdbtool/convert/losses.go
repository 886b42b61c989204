package convert

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/redisds/redisds/internal/draw"
)

// losses counts what a conversion leaves out, so that only the first few losses
// of each kind need a note of their own.
type losses map[lossKind]lossTotal

// lossesShown is how many losses of one kind are named.
const lossesShown = 5

// A lossKind is the description of a loss, without its count if it has one.
type lossKind struct{ before, noun, after string }

type lossTotal struct{ times, things int }

// countedNouns are the things that package rdb counts when it describes a loss.
var countedNouns = []string{"field deadline", "member deadline", "pending entry", "producer"}

// kindOf parses a description such as "2 field deadlines" or "a stream".
func kindOf(what string) (kind lossKind, things int) {
	for word := range strings.FieldsSeq(what) {
		n, err := strconv.Atoi(word)
		if err != nil {
			continue
		}
		for _, noun := range countedNouns {
			if before, after, ok := strings.Cut(what, draw.Count(n, noun)); ok {
				return lossKind{before, noun, after}, n
			}
		}
	}
	return lossKind{before: what}, 1
}

// add counts a loss, and reports whether it is one of the first of its kind.
func (l losses) add(what string) (early bool) {
	kind, things := kindOf(what)
	l[kind] = lossTotal{l[kind].times + 1, l[kind].things + things}
	return l[kind].times <= lossesShown
}

// totals returns a note for each kind of loss that happened more than once.
func (l losses) totals() (notes []string) {
	for kind, total := range l {
		switch {
		case total.times == 1:
		case kind.noun == "":
			notes = append(notes, fmt.Sprintf("left out in total: %s, %d times", kind.before, total.times))
		case kind.noun == "member deadline": // each is a loss of its own, so times is not a count of keys
			notes = append(notes, "left out in total: "+draw.Count(total.things, kind.noun))
		default:
			notes = append(notes, fmt.Sprintf("left out in total: %s%s%s, in %d keys", kind.before, draw.Count(total.things, kind.noun), kind.after, total.times))
		}
	}
	slices.Sort(notes)
	return notes
}
