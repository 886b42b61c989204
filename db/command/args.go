package command

import (
	"math"
	"strconv"
	"strings"

	"github.com/redisds/redisds/internal/algo/num"
)

// words are the arguments that a command has yet to read.
type words []string

// usualWords is the capacity of a slice that a command makes for its arguments. A constant
// capacity keeps the slice on the stack.
const usualWords = 16

func (w *words) more() bool { return len(*w) > 0 }

func (w *words) next() string {
	failIf(!w.more(), errSyntax)
	word := (*w)[0]
	*w = (*w)[1:]
	return word
}

// take returns the next n words. It fails with a syntax error if there are too few.
func (w *words) take(n int) []string {
	failIf(n > len(*w), errSyntax)
	taken := (*w)[:n]
	*w = (*w)[n:]
	return taken
}

func (w *words) rest() []string { return w.take(len(*w)) }

// keyword returns the next word in upper case.
func (w *words) keyword() string { return upper(w.next()) }

// accept reads the next word if it is the given keyword.
func (w *words) accept(keyword string) bool {
	found := w.more() && is((*w)[0], keyword)
	if found {
		w.next()
	}
	return found
}

// end fails with a syntax error if any word is left.
func (w *words) end() { failIf(w.more(), errSyntax) }

func (w *words) int64() int64 { return parseInt(w.next(), errNotInteger) }

// int reads an index or a count. On a 32-bit machine it clamps the number to an int.
func (w *words) int() int { return toInt(w.int64()) }

// atLeast reads an int. It fails with errText if the word is not an integer, or is less
// than least.
func (w *words) atLeast(least int, errText string) int {
	n := toInt(parseInt(w.next(), errText))
	failIf(n < least, errText)
	return n
}

// between reads an integer from least to most.
func (w *words) between(least, most int64) int64 {
	n := w.int64()
	if n < least || n > most {
		fail(errOutOfRange + ", value must between " + formatInt(least) + " and " + formatInt(most))
	}
	return n
}

// signed reads an int that can be negated.
func (w *words) signed() int {
	return max(toInt(w.between(-math.MaxInt64, math.MaxInt64)), -math.MaxInt)
}

func (c *call) float() float64 { return c.parseFloat(c.next(), errNotFloat) }

// choose records one of several options that exclude each other.
func choose(choice *string, option string) {
	failIf(*choice != "" && *choice != option, errSyntax)
	*choice = option
}

func parseInt(word, errText string) int64 {
	n, ok := num.ParseInt(word)
	failIf(!ok, errText)
	return n
}

func (c *call) parseFloat(word, errText string) float64 {
	f, ok := num.ParseFloat(word)
	failIf(!ok || c.refusesFloat(word), errText)
	return f
}

// refusesFloat reports whether a word has a form that C reads and the profile's server does not.
func (c *call) refusesFloat(word string) bool {
	return c.rules().DecimalFloats && strings.ContainsAny(cString(word), "xX \t\n\v\f\r")
}

func toInt(n int64) int { return int(min(max(n, math.MinInt), math.MaxInt)) }

func formatInt(n int64) string { return strconv.FormatInt(n, 10) }

// is reports whether a word is the keyword, which is in upper case. Only the case of ASCII
// letters is ignored, because Unicode's rules would turn "ſet" into SET.
func is(word, keyword string) bool {
	if len(word) != len(keyword) {
		return false
	}
	for i := range len(word) {
		if word[i] != keyword[i] && upperByte(word[i]) != keyword[i] {
			return false
		}
	}
	return true
}

func upperByte(b byte) byte {
	if b-'a' <= 'z'-'a' {
		return b - 'a' + 'A'
	}
	return b
}

// upper returns a name or a keyword in upper case. A word that is too long to be either
// is returned unchanged. It allocates only for a word that is not in the table.
func upper(word string) string {
	if len(word) > quoteLimit {
		return word
	}
	for i := range len(word) {
		if upperByte(word[i]) == word[i] {
			continue
		}
		if known := vocabulary.find(word); known != nil {
			return known.text
		}
		return changeCase(word, 'a', 'A')
	}
	return word
}

// lower returns a word with its ASCII letters in lower case.
func lower(word string) string { return changeCase(word, 'A', 'a') }

func changeCase(word string, from, to rune) string {
	return strings.Map(func(r rune) rune {
		if from <= r && r <= from+'z'-'a' {
			return r - from + to
		}
		return r
	}, word)
}

// cString returns the part of a word before its first NUL, which is all that C sees.
func cString(word string) string {
	word, _, _ = strings.Cut(word, "\x00")
	return word
}

// clipped returns the part of a word that Redis quotes in an error: at most limit
// bytes, and nothing after a NUL.
func clipped(word string, limit int) string { return cString(word[:min(len(word), limit)]) }
