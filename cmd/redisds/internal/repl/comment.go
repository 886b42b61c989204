package repl

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
)

// Redis has no comments, so a word that starts with # can be a comment or a value.
// To decide, the command is run with and without the word on a scratch keyspace.

const (
	tookComment = "treated %s as a comment; quote it if it is data"
	tookData    = "treated %s as data, not as a comment"

	// maxTries limits the ambiguous words that are tested, since each costs a run of
	// the command.
	maxTries = 32
)

// cutComment returns text without its trailing comment.
func (l *line) cutComment(text string) string {
	if !strings.ContainsAny(text, "#/->") {
		return text
	}
	return l.cutUnlikelyComment(l.cutLikelyComment(text))
}

// cutLikelyComment cuts at the first word that starts with # or // and that the
// command does not need.
func (l *line) cutLikelyComment(text string) string {
	var marks []int
	for i := range unquoted(text) {
		if startsWord(text, i) && isMarked(text[i:]) {
			marks = append(marks, i)
		}
	}
	for n, at := range marks {
		bare := isBare(text[at:])
		if n >= maxTries && n < len(marks)-1 && !bare {
			continue
		}
		end := len(text) // of the command, if this word is data
		next := slices.IndexFunc(marks[n+1:], func(i int) bool { return isBare(text[i:]) })
		if next >= 0 {
			end = marks[n+1+next]
		}
		without, with := try(text[:at]), try(text[:end])
		switch {
		case without == malformed && !bare || without != runs && with == runs:
			if with == runs && looksLikeProse(text[:end], at) {
				l.notef(tookData, strings.TrimSpace(text[at:end]))
			}
		case with == runs && !bare && looksLikeTags(text[at:end], n > 0) && !isSetApart(text, at):
			l.notef(tookData, strings.TrimSpace(text[at:end]))
			return text[:end]
		default:
			if with == runs || without == malformed {
				l.notef(tookComment, text[at:])
			}
			return text[:at]
		}
	}
	return text
}

func isMarked(text string) bool { return strings.HasPrefix(text, "#") || strings.HasPrefix(text, "//") }

func firstWord(text string) string {
	if end := strings.IndexAny(text, " \t"); end >= 0 {
		return text[:end]
	}
	return text
}

// isBare reports whether the first word is only a mark, as in "# comment".
func isBare(text string) bool { return strings.Trim(firstWord(text), "#/") == "" }

// isSetApart reports whether more than a single space comes before text[at].
func isSetApart(text string, at int) bool {
	return strings.HasSuffix(text[:at], "\t") || strings.HasSuffix(text[:at], "  ")
}

func looksLikeProse(text string, at int) bool {
	return isBare(text[at:]) && strings.TrimSpace(text[at:]) != "#" || isSetApart(text, at) || !isASCII(firstWord(text[at:]))
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}

var colour = regexp.MustCompile(`^#[[:xdigit:]]{6}$`)

// looksLikeTags reports whether text is probably data such as hashtags. Every word
// must start with # or //. A single word counts only if it follows another tag, or
// is a colour.
func looksLikeTags(text string, afterTag bool) bool {
	tags := strings.Fields(text)
	return !slices.ContainsFunc(tags, func(tag string) bool { return !isMarked(tag) }) &&
		(afterTag || len(tags) > 1 || colour.MatchString(tags[0]))
}

// cutUnlikelyComment handles the marks that are more often data than a comment. It
// cuts at such a mark only if the command fails with it and runs without it.
func (l *line) cutUnlikelyComment(text string) string {
	for at := range unquoted(text) {
		if !isUnlikelyMark(text, at) {
			continue
		}
		switch {
		case try(text[:at]) != runs:
		case try(text) != runs:
			l.notef(tookComment, text[at:])
			return text[:at]
		case isMarked(text[at:]) && !isASCII(firstWord(text[at:])):
			l.notef(tookData, text[at:])
		}
		break
	}
	return text
}

var (
	otherMark = regexp.MustCompile(`^(--|=>|->|/\*)`)
	number    = regexp.MustCompile(`^-?\d+$`)
)

// isUnlikelyMark reports whether text[at:] starts with the comment mark of another
// language, such as --. It also accepts a # or // inside a word, if that follows a
// quote or a number, or is followed by non-ASCII text.
func isUnlikelyMark(text string, at int) bool {
	rest := text[at:]
	if startsWord(text, at) {
		return strings.ContainsAny(rest[:1], "-=/") && otherMark.MatchString(rest)
	}
	if !isMarked(rest) {
		return false
	}
	const longestNumber = 20
	before := text[max(at-longestNumber-1, 0):at]
	before = before[strings.LastIndexAny(before, " \t")+1:]
	return strings.ContainsAny(text[at-1:at], `"'`) || number.MatchString(before) || !isASCII(rest[:min(len(rest), 3)])
}

// A verdict is the result of running a command on a scratch keyspace.
type verdict int

const (
	runs      verdict = iota
	malformed         // it has too few or too many words
	fails             // it fails in some other way
)

// fixtures are commands that create the key before a trial run. A scan needs a key,
// because it does not parse its options if the key is missing. The other commands
// get a key of the wrong type, so that they stop after parsing. Otherwise a large
// offset would allocate 512 MiB.
var fixtures = map[string]words{
	"HSCAN": {"HSET", "f", "v"}, "SSCAN": {"SADD", "m"}, "ZSCAN": {"ZADD", "0", "m"},
	"SETBIT": {"SADD", "m"}, "SETRANGE": {"SADD", "m"}, "BITFIELD": {"SADD", "m"},
}

// try runs a command on a scratch keyspace.
func try(text string) verdict {
	args, err := split(text)
	if args.is("SAVE") {
		args, _ = cutForce(args)
	}
	switch {
	case err != nil:
		return fails
	case args.is("SAVE") && len(args) <= 2, args.is("EXPLAIN") && (len(args) == 2 || len(args) == 3 && args[2:].is("DOT")):
		return runs
	case args.is("EXPLAIN"):
		return malformed
	}
	scratch, err := db.New(db.Options{Interval: -1})
	if err != nil {
		return fails
	}
	defer scratch.Close()
	s := command.NewSession(scratch)
	if f := fixtures[args.name()]; f != nil && len(args) > 1 {
		s.Do(context.Background(), slices.Insert(slices.Clone(f), 1, args[1])...)
	}
	err = s.Do(withoutWaiting(), args...).Err()
	says := func(phrases ...string) bool {
		return slices.ContainsFunc(phrases, func(p string) bool { return strings.HasPrefix(err.Error(), p) })
	}
	switch {
	case err == nil, wasCancelled(err),
		says("WRONGTYPE", "NOGROUP", "ERR no such key", "ERR The XGROUP subcommand requires"): // the command is valid, but the data is missing
		return runs
	case says("ERR wrong number of arguments", "ERR syntax error", "ERR Unbalanced"):
		return malformed
	}
	return fails
}
