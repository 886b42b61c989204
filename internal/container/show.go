package container

import (
	"fmt"
	"iter"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

const (
	shownElements = 16 // a longer container is cut short
	shownBytes    = 64 // a longer element is cut short
)

// ShowList returns a text such as `adlist["a" "b"]` for a container of n
// elements. It reads at most the first 16, and counts the rest.
func ShowList[T any](name string, n int, all iter.Seq[T]) string {
	return showList(name, n, collect(all, shownElements))
}

// ShowTexts is like [ShowList], but text says how to show each element.
func ShowTexts[T any](name string, n int, all iter.Seq[T], text func(T) string) string {
	var words []string
	for _, v := range collect(all, shownElements) {
		words = append(words, text(v))
	}
	return showWords(name, n, words)
}

// ShowPairs is like [ShowList] for pairs that have an order: `rax["a":1 "b":2]`.
func ShowPairs[K, V any](name string, n int, all iter.Seq2[K, V]) string {
	return showWords(name, n, pairWords(collectPairs(all, shownElements)))
}

// ShowMap is like [ShowPairs] for pairs that have no order. It sorts the pairs
// that it shows by key, so a small map always gives the same text.
func ShowMap[K, V any](name string, n int, all iter.Seq2[K, V]) string {
	return showMap(name, n, collectPairs(all, shownElements), orderOf[K]())
}

// SortedSample yields, in order, the elements that [ShowList] would show. It is for
// a container that has no order, so that a small one always gives the same text.
func SortedSample(all iter.Seq[string]) iter.Seq[string] {
	return slices.Values(Sorted(collect(all, shownElements)))
}

func showList(name string, n int, slice any) string {
	elements := reflect.ValueOf(slice)
	var words []string
	for i := range elements.Len() {
		words = append(words, show(elements.Index(i).Interface()))
	}
	return showWords(name, n, words)
}

// showMap sorts keys by their text if compare is nil.
func showMap(name string, n int, pairs any, compare order) string {
	if compare == nil {
		compare = func(a, b any) int { return strings.Compare(show(a), show(b)) }
	}
	var sorted []string
	list, words := reflect.ValueOf(pairs), pairWords(pairs)
	byKey := func(i, j int) int { return compare(keyOf(list, i).Interface(), keyOf(list, j).Interface()) }
	for _, i := range SortedIndexes(len(words), byKey) {
		sorted = append(sorted, words[i])
	}
	return showWords(name, n, sorted)
}

func pairWords(slice any) (words []string) {
	pairs := reflect.ValueOf(slice)
	for i := range pairs.Len() {
		words = append(words, show(keyOf(pairs, i).Interface())+":"+show(valueOf(pairs, i).Interface()))
	}
	return words
}

func showWords(name string, n int, words []string) string {
	if n > len(words) {
		words = append(words, fmt.Sprintf("... %d more", n-len(words)))
	}
	return name + "[" + strings.Join(words, " ") + "]"
}

// show quotes a string or a []byte, and prints anything else as package fmt does.
func show(v any) string {
	if p, ok := v.([]byte); ok {
		return showText(string(p[:min(len(p), shownBytes+1)]))
	}
	value := reflect.ValueOf(v)
	if value.Kind() == reflect.String && value.NumMethod() == 0 {
		return showText(value.String())
	}
	// Inside an array, fmt prints a pointer as an address and does not follow it.
	// Following it could lead back to the container and never end.
	text := fmt.Sprint([1]any{v})
	text, more := cut(text[1 : len(text)-1])
	if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return !strconv.IsPrint(r) }) {
		text = strconv.Quote(text)
	}
	return text + more
}

func showText(text string) string {
	text, more := cut(text)
	return strconv.Quote(text) + more
}

// cut shortens a long text without splitting a character. more is "..." if the
// text was shortened.
func cut(text string) (kept, more string) {
	if len(text) <= shownBytes {
		return text, ""
	}
	n := shownBytes
	for n > shownBytes-utf8.UTFMax && !utf8.RuneStart(text[n]) {
		n--
	}
	return text[:n], "..."
}
