package report

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// separators end the words of a key.
const separators = ":_-./|#@=,;{}()[]<>?&+~!$%^ \\'\""

var isSeparator = func() (table [256]bool) {
	for _, b := range []byte(separators) {
		table[b] = true
	}
	return table
}()

func wordLen(s string) int {
	for i := range len(s) {
		if isSeparator[s[i]] {
			return i
		}
	}
	return len(s)
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func isHexDigit(b byte) bool { return isDigit(b) || 'a' <= b|0x20 && b|0x20 <= 'f' }

// appendPattern appends a key with * in place of each number, UUID, hash or random
// token. So "user:42:profile" gives "user:*:profile", and "job17" gives "job*".
func appendPattern(dst []byte, key string) []byte {
	const uuidLen = 36
	for key != "" {
		n := wordLen(key)
		switch {
		case n == 0:
			dst, n = append(dst, key[0]), 1
		case n == 8 && len(key) >= uuidLen && isUUID(key[:uuidLen]):
			dst, n = append(dst, '*'), uuidLen
		case isIdentifier(key[:n]):
			dst = append(dst, '*')
		default:
			dst = appendWithoutDigits(dst, key[:n])
		}
		key = key[n:]
	}
	return dst
}

func isUUID(s string) bool {
	for i := range len(s) {
		isDash := i == 8 || i == 13 || i == 18 || i == 23
		if isDash != (s[i] == '-') || !isDash && !isHexDigit(s[i]) {
			return false
		}
	}
	return true
}

// isIdentifier reports whether a word looks like hex, a random token or raw bytes.
func isIdentifier(word string) bool {
	word = strings.TrimPrefix(word, "0x")
	hex, numbers := true, 0 // a number is a run of digits
	for i := range len(word) {
		if word[i] < ' ' {
			return true
		}
		hex = hex && isHexDigit(word[i])
		if isDigit(word[i]) && (i == 0 || !isDigit(word[i-1])) {
			numbers++
		}
	}
	// Short words such as "cafe", "face" and "b2b" are hex too.
	return hex && (len(word) >= 8 || len(word) >= 4 && numbers > 0) || len(word) >= 12 && numbers >= 2 || len(word) >= 20 && numbers > 0
}

func appendWithoutDigits(dst []byte, word string) []byte {
	for i := range len(word) {
		if !isDigit(word[i]) {
			dst = append(dst, word[i])
		} else if i == 0 || !isDigit(word[i-1]) {
			dst = append(dst, '*')
		}
	}
	return dst
}

// A patternGroup is the keys of one database that have one pattern.
type patternGroup struct {
	Usage
	largest ranking[KeyUsage]
}

// keysOfPattern is how many of its largest keys a group keeps, for the treemap.
const keysOfPattern = 8

// patterns has the groups of one database, by their patterns.
type patterns map[string]*patternGroup

func (p patterns) group(pattern string) *patternGroup {
	if p[pattern] == nil {
		p[pattern] = &patternGroup{largest: ranking[KeyUsage]{limit: keysOfPattern, weight: memoryOf}}
	}
	return p[pattern]
}

// sorted returns the patterns, from the most memory down.
func (p patterns) sorted() []string {
	return slices.SortedFunc(maps.Keys(p), func(x, y string) int {
		return cmp.Or(cmp.Compare(p[y].Memory, p[x].Memory), cmp.Compare(x, y))
	})
}

// generalize merges patterns that differ in only one word, if there are many of
// them. That finds "user:*:cart" even if users have names instead of numbers.
func (p patterns) generalize() {
	const many, veryMany, maxWords = 40, 200, 8
	for position := maxWords - 1; position >= 0; position-- {
		alike := map[string][]string{}
		for pattern := range p {
			if general, ok := withoutWord(pattern, position); ok {
				alike[general] = append(alike[general], pattern)
			}
		}
		for general, members := range alike {
			// A word that has many keys probably names a kind of key, not a user. So it is
			// kept, unless there are very many such words.
			isKind := func(pattern string) bool { return p[pattern].Keys >= many }
			rest := slices.DeleteFunc(slices.Clone(members), isKind)
			if len(members)-len(rest) < veryMany {
				members = rest
			}
			if len(members) >= many {
				slices.Sort(members)
				p.merge(general, members)
			}
		}
	}
}

func (p patterns) merge(general string, members []string) {
	into := p.group(general)
	for _, pattern := range members {
		into.Usage = into.plus(p[pattern].Usage)
		for _, k := range p[pattern].largest.items {
			into.largest.add(&k)
		}
		delete(p, pattern)
	}
}

// withoutWord returns the pattern with * for the word at a position, counted from
// 0. It returns false if there is no such word, or if that is * already.
func withoutWord(pattern string, position int) (string, bool) {
	for at := 0; at < len(pattern); {
		n := wordLen(pattern[at:])
		if n > 0 && position == 0 {
			return pattern[:at] + "*" + pattern[at+n:], pattern[at:at+n] != "*"
		} else if n > 0 {
			position--
		}
		at += max(n, 1)
	}
	return "", false
}
