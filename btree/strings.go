package btree

import (
	"encoding/binary"
	"math/bits"
	"strings"

	"github.com/redisds/redisds/internal/mem/prefetch"
)

// searchStrings is the search for strings.
//
// It skips the prefix that all the strings of the node share, and treats their next eight
// bytes as numbers. Like [searchNumbers], it then compares every eighth of those, and the
// seven that remain possible. Whole strings are compared only at the end.
func searchStrings(s *[fanout]string, n int, score string, cold bool) (less, equal int) {
	if n == 0 {
		return 0, 0
	}
	if cold {
		prefetchStrings(s[:n])
	}
	last := s[n-1]
	skip := commonPrefix(s[0], last)
	if skip > 0 && !strings.HasPrefix(score, last[:skip]) {
		return n * int(bit(last < score)), 0
	}
	want := wordAt(score, skip)
	start := 8 * countLess(s[:n], 7, 8, skip, want)
	less = start + countLess(s[:min(start+7, n)], start, 1, skip, want)
	if less == n {
		return n, 0
	}
	switch c := strings.Compare(s[less], score); {
	case c > 0:
		return less, 0
	case c == 0 && (less == n-1 || s[less+1] != score):
		return less, 1
	}
	// Several strings have the same eight bytes.
	more, equal := bisect(s[less:n], score, strings.Compare)
	return less + more, equal
}

// prefetchStrings starts loading the bytes of all the strings. A search reads only a
// quarter of them, but then waits for memory once instead of three times.
func prefetchStrings(s []string) {
	var addresses [fanout]prefetch.Address
	for i, text := range s {
		addresses[i] = prefetch.OfString(text)
	}
	prefetch.All(addresses[:len(s)])
}

// countLess returns how many of the strings at first, first+stride and so on have a word
// at index skip that is less than want.
func countLess(s []string, first, stride, skip int, want uint64) (count int) {
	for i := first; i < len(s); i += stride {
		var word uint64
		switch text := s[i]; { // wordAt is too long to be inlined
		case len(text) >= skip+8:
			word = binary.BigEndian.Uint64([]byte(text[skip : skip+8]))
		case len(text) >= 8:
			word = longWord(text, skip)
		case len(text) >= 4:
			word = shortWord(text, skip)
		default:
			word = wordAt(text, skip)
		}
		count += int(bit(word < want))
	}
	return count
}

// commonPrefix returns the length of the longest prefix of both a and b.
func commonPrefix(a, b string) int {
	most := min(len(a), len(b))
	if most == 0 || a[0] != b[0] {
		return 0
	}
	for n := 0; n < most; n += 8 {
		var difference uint64
		if most >= 8 {
			difference = longWord(a, n) ^ longWord(b, n)
		} else {
			difference = wordAt(a, n) ^ wordAt(b, n)
		}
		if difference != 0 {
			return min(n+bits.LeadingZeros64(difference)/8, most)
		}
	}
	return most
}

// wordAt returns the eight bytes of s from index i on, with zeros for those past its end.
// If the words of two strings differ, they are in the order of the strings from i on.
func wordAt(s string, i int) uint64 {
	switch n := uint(len(s)); {
	case n >= 8:
		return longWord(s, i)
	case n >= 4:
		return shortWord(s, i)
	case n > 0:
		return (uint64(s[0])<<56 | uint64(s[n/2])<<(56-8*(n/2)) | uint64(s[n-1])<<(64-8*n)) << uint(8*i)
	}
	return 0
}

// longWord is [wordAt] for eight bytes or more. Near the end, it loads the last eight.
func longWord(s string, i int) uint64 {
	start := min(i, len(s)-8)
	return binary.BigEndian.Uint64([]byte(s[start:start+8])) << uint(8*(i-start))
}

// shortWord is [wordAt] for four to seven bytes. It loads the first four and the last four.
func shortWord(s string, i int) uint64 {
	first, last := binary.BigEndian.Uint32([]byte(s[:4])), binary.BigEndian.Uint32([]byte(s[len(s)-4:]))
	return (uint64(first)<<32 | uint64(last)<<(uint(64-8*len(s))&63)) << uint(8*i)
}
