package conformance

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// A template makes random commands. In its text, $name is a word from the
// vocabulary, (a|b) is a choice, [a|b] an optional one, and {a} repeats.
type template struct {
	text string
	// loosen, if not nil, removes the parts of a reply that may differ between two servers.
	loosen func(reply) reply
	traits traits
}

type traits uint16

const (
	blocks        traits = 1 << iota // it runs inside MULTI, where it cannot wait
	inheritsOrder                    // its result may have the order of a hashtable
	popsAtRandom                     // the two sides keep different members
	wholeOnly                        // it never gets random mistakes
	crashes62                        // it can crash Redis 6.2, so only later servers get it
	since74                          // Redis 7.4 and 8.8 get it, and Valkey
	since88                          // Redis 8.8 gets it
	sinceValkey                      // Valkey gets it; this may be set together with since88
	readsClock                       // it gives fields a deadline that depends on the clock
)

// A topic has the commands of one history, and the settings that change during it.
type topic struct {
	templates []template
	settings  []string // templates of CONFIG SET's arguments
}

// topics and vocabulary are filled in by the files of each group.
var (
	topics     = map[string]topic{}
	vocabulary = map[string]func(*dice) string{}
)

type dice struct {
	*rand.Rand
	payload string // the last payload that the server dumped
}

func (d *dice) oneIn(n int) bool { return d.IntN(n) == 0 }

func (d *dice) pick(words ...string) string { return words[d.IntN(len(words))] }

func (d *dice) between(least, most int) string { return strconv.Itoa(least + d.IntN(most-least+1)) }

var brackets = strings.NewReplacer("(", " ( ", ")", " ) ", "[", " [ ", "]", " ] ", "{", " { ", "}", " } ", "|", " | ")

func (d *dice) expand(text string) []string {
	return d.expandTokens(strings.Fields(brackets.Replace(text)))
}

func (d *dice) expandTokens(tokens []string) (words []string) {
	for len(tokens) > 0 {
		token := tokens[0]
		tokens = tokens[1:]
		switch {
		case strings.Contains("([{", token):
			var choices [][]string
			choices, tokens = alternatives(tokens)
			for range d.repeats(token) {
				words = append(words, d.expandTokens(choices[d.IntN(len(choices))])...)
			}
		case token[0] == '$' && len(token) > 1:
			words = append(words, vocabulary[token[1:]](d))
		default:
			words = append(words, token)
		}
	}
	return words
}

func (d *dice) repeats(bracket string) int {
	switch {
	case bracket == "(":
		return 1
	case bracket == "[":
		return d.IntN(2)
	case d.oneIn(12):
		return 1 + d.IntN(20)
	}
	return 1 + d.IntN(3)
}

// alternatives splits tokens at each | up to the bracket that closes the group.
func alternatives(tokens []string) (choices [][]string, rest []string) {
	for start, i, depth := 0, 0, 0; ; i++ {
		switch closes := strings.Contains(")]}", tokens[i]); {
		case depth == 0 && closes:
			return append(choices, tokens[start:i]), tokens[i+1:]
		case depth == 0 && tokens[i] == "|":
			choices, start = append(choices, tokens[start:i]), i+1
		case closes:
			depth--
		case strings.Contains("([{", tokens[i]):
			depth++
		}
	}
}

// junk has no number that would make a server build a huge value or reply.
var junk = []string{
	"", "0", "1", "-1", "2", "100", "+1", "01", " 1", "1.5", "1e400", "nan", "inf", "-inf", "(", "(1", "[a", "+", "-", "junk", "0x1",
	"9223372036854775807", "-9223372036854775808", "9223372036854775808",
}

func (t template) keywords() []string {
	return slices.DeleteFunc(strings.Fields(brackets.Replace(t.text)), func(w string) bool { return w[0] < 'A' || w[0] > 'Z' })
}

// damage makes one or two mistakes in a command's arguments.
func (d *dice) damage(args []string, t template) []string {
	keywords := t.keywords()
	for range 1 + d.IntN(2) {
		word, i := d.pick(junk...), 1+d.IntN(len(args))
		if len(keywords) > 0 && d.oneIn(2) {
			word = d.pick(keywords...)
		}
		switch {
		case i == len(args) || d.oneIn(4):
			args = slices.Insert(args, i, word)
		case d.oneIn(4):
			args = slices.Delete(args, i, i+1)
		case d.oneIn(8) && slices.Contains(keywords, args[i]):
			args[i] = strings.ToLower(args[i])
		default:
			args[i] = word
		}
	}
	return args
}
