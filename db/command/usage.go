package command

import (
	"slices"
	"strings"

	"github.com/redisds/redisds/internal/robj"
)

// The usage in a row of the table is written in this notation:
//
//	NX      a word in capitals, or a sign, stands for itself
//	key     a word in small letters stands for a value
//	[a b]   these are optional
//	{a b}   these belong together; HELP does not show the braces
//	a|b     inside brackets or braces, these are alternatives
//	a ...   this may be repeated
//	A@7.4   this keyword, with its value, exists from that profile on; it may name two
//
// COMMAND DOCS sends it as a tree, from which redis-cli makes its hints.

// An argument is a node of that tree.
type argument struct {
	name          string
	kind          string // "key", "string", "pure-token", "oneof" or "block"
	token         string // the keyword that comes first, if any
	optional      bool
	multiple      bool
	multipleToken bool // the keyword is repeated with each value
	since         robj.CommandSet
	parts         []argument // of a oneof or a block
}

var (
	spaceOutSigns = strings.NewReplacer("[", " [ ", "]", " ] ", "{", " { ", "}", " } ", "|", " | ")
	keyNames      = []string{"key", "key1", "key2", "newkey", "source", "sourcekey", "destination", "destkey", "src", "dst"}
)

// keywordIn returns the keyword that a word of a usage is, if any, and when it came.
func keywordIn(word string) (keyword string, since robj.CommandSet, ok bool) {
	keyword, profiles, _ := strings.Cut(word, "@")
	for name := range strings.SplitSeq(profiles, "@") {
		since |= robj.CommandsAddedIn(name)
	}
	return keyword, since, keyword != "" && keyword == strings.ToUpper(keyword)
}

// addKeywords adds the keywords of a command's usage to the vocabulary.
func addKeywords(cmd *command) {
	for word := range strings.FieldsFuncSeq(cmd.usage, func(r rune) bool { return strings.ContainsRune(" []{}|", r) }) {
		if keyword, since, ok := keywordIn(word); ok {
			t := vocabulary.add(keyword)
			if since != 0 {
				t.since[cmd] = since
			}
		}
	}
}

// argumentsOf returns a command's arguments, without those that the profile lacks.
func (c *call) argumentsOf(cmd *command) []argument {
	w := words(strings.Fields(spaceOutSigns.Replace(cmd.usage)))
	return without(w.sequence(), c.rules().Commands)
}

// without removes the arguments that a set of commands lacks.
func without(args []argument, commands robj.CommandSet) []argument {
	for i := range args {
		args[i].parts = without(args[i].parts, commands)
	}
	return slices.DeleteFunc(args, func(a argument) bool { return !commands.Has(a.since) || a.parts != nil && len(a.parts) == 0 })
}

// show returns arguments as HELP shows them.
func show(args []argument, separator string) string {
	shown := make([]string, len(args))
	for i, a := range args {
		text := a.name
		switch a.kind {
		case "pure-token":
			text = ""
		case "oneof":
			text = show(a.parts, "|")
		case "block":
			text = show(a.parts, " ")
		}
		text = strings.TrimSpace(a.token + " " + text)
		if a.multiple {
			text += " ..."
		}
		if a.optional {
			text = "[" + text + "]"
		}
		shown[i] = text
	}
	return strings.Join(shown, separator)
}

// sequence reads arguments up to the end of an alternative.
func (w *words) sequence() (args []argument) {
	for w.more() && !strings.Contains("]}|", (*w)[0]) {
		arg := w.argument()
		if w.accept("...") {
			arg.multiple, arg.multipleToken = true, arg.token != ""
		}
		// A keyword and the value after it are one argument, as in "COUNT count".
		if last := len(args) - 1; last >= 0 && args[last].bareKeyword() && arg.token == "" && !arg.optional {
			arg.token, arg.since, args = args[last].token, args[last].since, args[:last]
		}
		args = append(args, arg)
	}
	return args
}

func (a argument) bareKeyword() bool { return a.kind == "pure-token" && !a.optional }

func (w *words) argument() argument {
	word := w.next()
	switch keyword, since, isKeyword := keywordIn(word); {
	case word == "[" || word == "{":
		arg := w.alternatives()
		arg.optional = word == "["
		return arg
	case isKeyword:
		return argument{name: lower(keyword), kind: "pure-token", token: keyword, since: since}
	case slices.Contains(keyNames, word):
		return argument{name: word, kind: "key"}
	default:
		return argument{name: word, kind: "string"}
	}
}

// alternatives reads what is inside brackets or braces, and the closing sign.
func (w *words) alternatives() argument {
	var choices []argument
	for more := true; more; more = w.next() == "|" {
		choices = append(choices, combined("block", w.sequence()))
	}
	return combined("oneof", choices)
}

func combined(kind string, parts []argument) argument {
	if len(parts) == 1 {
		return parts[0]
	}
	combination := argument{name: parts[0].name + "-" + kind, kind: kind, parts: parts}
	if kind == "block" {
		combination.since = parts[0].since
	}
	return combination
}

func (a argument) reply() Reply {
	items := []Reply{bulk("name"), bulk(a.name), bulk("type"), bulk(a.kind)}
	if a.parts == nil {
		items = append(items, bulk("display_text"), bulk(a.name))
	}
	if a.token != "" {
		items = append(items, bulk("token"), bulk(a.token))
	}
	flags := namesOf(trait{"optional", a.optional}, trait{"multiple", a.multiple}, trait{"multiple_token", a.multipleToken})
	if flags != nil {
		items = append(items, bulk("flags"), statuses(flags))
	}
	if a.parts != nil {
		items = append(items, bulk("arguments"), arrayOf(a.parts, argument.reply))
	}
	return mapOf(items...)
}
