package command

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/sds"
)

// sortOptions are the options of SORT and SORT_RO.
type sortOptions struct {
	by         string   // the pattern of the keys that hold the weights, or ""
	unsorted   bool     // BY had no star, so the elements stay in their own order
	gets       []string // the patterns of what to return for each element
	alpha      bool
	descending bool

	offset, count int

	stores bool
	target string
}

func (c *call) sortOptions() sortOptions {
	o := sortOptions{count: -1}
	for c.more() {
		switch option := c.keyword(); {
		case option == "ASC" || option == "DESC":
			o.descending = option == "DESC"
		case option == "ALPHA":
			o.alpha = true
		case option == "LIMIT":
			limit := words(c.take(2))
			o.offset, o.count = limit.int(), limit.int()
		case option == "BY":
			o.by = c.next()
			namesKeys := strings.Contains(cString(o.by), "*")
			failIf(namesKeys && c.session.inCluster(), "ERR BY option of SORT denied in Cluster mode.")
			o.unsorted = o.unsorted || !namesKeys
		case option == "GET":
			o.gets = append(o.gets, c.next())
			failIf(c.session.inCluster(), "ERR GET option of SORT denied in Cluster mode.")
		case option == "STORE" && c.flags.writes():
			o.stores, o.target = true, c.next()
		default:
			fail(errSyntax)
		}
	}
	return o
}

// sortKeys are the key to sort and the key after STORE.
var sortKeys = slices.Concat(oneKey, keySpecs{{first: 2, step: 1, parse: sortTarget}})

// sortTarget returns the word after the last STORE among SORT's options. A simple
// search for the keyword is not enough, since a pattern can be "store" too.
func sortTarget(options []string) (target []string) {
	for i := 0; i+1 < len(options); i++ {
		switch upper(options[i]) {
		case "STORE":
			target = options[i+1 : i+2]
			i++
		case "BY", "GET":
			i++
		}
	}
	return target
}

// sortElements is SORT and SORT_RO.
func sortElements(c *call) replied {
	key, o := c.next(), c.sortOptions()
	var elements []string
	switch v, _ := c.tx.Value(key); v := v.(type) {
	case nil:
	case *object.List:
		elements = o.pick(c, v.Len(), listRange(v))
	case *object.ZSet:
		unpack(v, c.tx.Config())
		elements = o.pick(c, v.Len(), zsetRange(v))
	case *object.Set:
		elements = o.pickFromSet(c, lendAll(v.Len(), v.BorrowAll))
	default:
		check(db.ErrWrongType)
	}
	if !o.stores {
		done := c.reply.array(len(elements) * max(len(o.gets), 1))
		o.results(c, elements, func(text string, found bool) { c.reply.bulkIf(text, found) })
		return done
	}
	var items []string
	o.results(c, elements, func(text string, _ bool) { items = append(items, text) })
	return store(c, o.target, sortedList(c.tx.Config(), items))
}

// results calls emit for each element, or for what each pattern of GET selects for it.
func (o *sortOptions) results(c *call, elements []string, emit func(text string, found bool)) {
	for _, element := range elements {
		if o.gets == nil {
			emit(element, true)
		}
		for _, pattern := range o.gets {
			emit(c.follow(pattern, element))
		}
	}
}

// unpack gives a small sorted set its large encoding. Redis's SORT does this, even
// as SORT_RO, and OBJECT ENCODING and DUMP show it. WATCH does not see it as a change.
func unpack(z *object.ZSet, cfg *object.Config) {
	header, body := robj.HeaderOf(z), robj.BodyOf(z)
	if _, packed := (*body).(robj.PackedZSet); !packed {
		return
	}
	if header.Owner != nil {
		header.Owner.WillEdit()
	}
	*body = robj.NewLargeZSet(*body, z.Len(), header.Profile.Rules().ZSetOptions(cfg.ZSetBTree, cfg.Rand, cfg.HashSeed))
}

// A ranger returns the elements from one index to another, both included.
type ranger func(start, stop int) []string

func listRange(l *object.List) ranger {
	return func(start, stop int) []string {
		return lendAll(stop+1-start, func(yield func(sds.Value) bool) { l.BorrowRange(start, stop, object.Front, yield) })
	}
}

func zsetRange(z *object.ZSet) ranger {
	return func(start, stop int) []string {
		return lendAll(stop+1-start, func(yield func(sds.Value) bool) {
			z.BorrowRange(object.ByRank(start, stop), func(name sds.Value, _ float64) bool { return yield(name) })
		})
	}
}

// lendAll returns the texts of n elements, which are valid until their value changes.
func lendAll(n int, elements iter.Seq[sds.Value]) []string {
	texts := make([]string, 0, n)
	var digits []byte // of all the integers
	for v := range elements {
		p, ok := v.Bytes()
		if !ok {
			number, _ := v.Int()
			start := len(digits)
			digits = num.AppendInt(digits, number)
			p = digits[start:]
		}
		texts = append(texts, view.String(p))
	}
	return texts
}

// window returns the part of n elements that LIMIT selects.
func (o *sortOptions) window(n int) (start, end int) {
	start = min(max(o.offset, 0), n)
	if o.count < 0 {
		return start, n
	}
	return start, start + min(o.count, n-start)
}

// pick returns the selected elements of a list or a sorted set, in order. Without
// sorting it reads only those elements.
func (o *sortOptions) pick(c *call, n int, elements ranger) []string {
	start, end := o.window(n)
	switch {
	case !o.unsorted:
		return o.sorted(c, elements(0, n-1))[start:end]
	case start == end:
		return nil
	case !o.descending:
		return elements(start, end-1)
	}
	picked := elements(n-end, n-1-start)
	slices.Reverse(picked)
	return picked
}

// pickFromSet returns the selected members of a set, in order.
func (o *sortOptions) pickFromSet(c *call, members []string) []string {
	if o.unsorted && o.stores {
		// A set has no order of its own, and what is stored must not depend on chance.
		o.unsorted, o.alpha, o.by = false, true, ""
	}
	if !o.unsorted {
		members = o.sorted(c, members)
	}
	start, end := o.window(len(members))
	return members[start:end]
}

// A weighted is the weight that an element is sorted by.
type weighted struct {
	score float64 // under ALPHA it is 0 for a missing weight, which comes first, and otherwise 1
	text  string
	index int // of the element
}

// sorted returns the elements in order.
func (o *sortOptions) sorted(c *call, elements []string) []string {
	all, numbers := make([]weighted, len(elements)), true
	for i, element := range elements {
		weight, found := element, true
		if o.by != "" {
			weight, found = c.follow(o.by, element)
		}
		all[i] = weighted{text: element, index: i}
		switch {
		case o.alpha && found && o.stores:
			all[i].score, all[i].text = 1, weight
		case o.alpha && found:
			all[i].score, all[i].text = 1, cString(weight) // Redis uses strcoll here, which stops at a NUL
		case o.alpha:
			all[i].text = ""
		case found:
			score, ok := c.parseWeight(weight)
			all[i].score, numbers = score, numbers && ok
		}
	}
	failIf(!numbers, "ERR One or more scores can't be converted into double")
	sign := 1
	if o.descending {
		sign = -1
	}
	slices.SortFunc(all, func(a, b weighted) int {
		switch {
		case a.score < b.score:
			return -sign
		case a.score > b.score:
			return sign
		}
		return cmp.Or(sign*strings.Compare(a.text, b.text), a.index-b.index)
	})
	sorted := make([]string, len(all))
	for i := range all {
		sorted[i] = elements[all[i].index]
	}
	return sorted
}

// parseWeight reads a number as C's strtod does, and refuses one that is too large
// or too small for a normal double.
func (c *call) parseWeight(text string) (float64, bool) {
	if n, ok := num.ParseInt(text); ok {
		return float64(n), true
	}
	if c.rules().StrictWeights {
		f, ok := num.ParseFloat(text)
		return f, ok && !c.refusesFloat(text)
	}
	text = cString(text)
	if text == "" {
		return 0, true
	}
	const smallestNormal = 0x1p-1022
	f, ok := num.ParseFloat(strings.TrimLeft(text, " \t\n\v\f\r"))
	return f, ok && (f == 0 || math.Abs(f) >= smallestNormal)
}

// follow returns the value that a pattern of BY or GET selects for an element. "#"
// selects the element itself. Otherwise the element replaces the first star, and the
// result is the key of a string. If the pattern ends in "->field", it selects that
// field of a hash instead.
func (c *call) follow(pattern, element string) (string, bool) {
	if cString(pattern) == "#" {
		return element, true
	}
	star := strings.IndexByte(cString(pattern), '*')
	if star < 0 {
		return "", false
	}
	prefix, suffix, field := pattern[:star], pattern[star+1:], ""
	if before, after, _ := strings.Cut(cString(suffix), "->"); after != "" {
		suffix, field = before, suffix[len(before)+len("->"):]
	}
	key := prefix + element + suffix
	if field == "" {
		text, err := c.tx.Get(key)
		return text, err == nil
	}
	v, _ := c.tx.Value(key)
	if h, ok := v.(*object.Hash); ok {
		return h.Get(field)
	}
	return "", false
}

// sortedList returns the items as a list. Redis builds a quicklist, and turns it
// into a listpack afterwards if it is small.
func sortedList(cfg *object.Config, items []string) *object.List {
	list, rules := object.NewList(cfg), robj.ProfileOf(cfg).Rules()
	if !rules.Quicklists || len(items) == 0 {
		for _, item := range items {
			list.PushBack(item)
		}
		return list
	}
	fill, depth := cfg.ListFill, cfg.ListCompressDepth
	if rules.SortIgnoresFill {
		fill, depth = -2, 0
	}
	q := rules.NewQuicklist(fill, depth)
	for _, item := range items {
		q.Push(false, item)
	}
	maxSize, maxLen := packed.Limits(cfg.ListFill)
	return robj.WithBody(list, q.Collapse(rules, maxSize, maxLen))
}
