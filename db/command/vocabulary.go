package command

import "github.com/redisds/redisds/internal/robj"

// A term is the name of a command, or a keyword in a usage.
type term struct {
	text    string // in upper case
	command *command
	since   map[*command]robj.CommandSet // the releases that added it to a command as an option
}

// terms is a hash table with open addressing. Unlike a map, it finds a word in any case
// without making a copy in upper case.
type terms [2048]*term

// vocabulary has all the terms of the table. load fills it.
var vocabulary terms

// slot returns the place where a word is, or where it would be.
func (ts *terms) slot(word string) **term {
	var hash uint32
	if n := len(word); n > 0 {
		const anyCase = 0x20202020 // the bits in which the two cases differ
		some := uint32(word[0]) | uint32(word[n/4])<<8 | uint32(word[n/2])<<16 | uint32(word[n-1])<<24
		hash = (some | anyCase + uint32(n)) * 0x9e3779b1 >> 21
	}
	for ; ; hash++ {
		if t := &ts[hash%uint32(len(ts))]; *t == nil || is(word, (*t).text) {
			return t
		}
	}
}

func (ts *terms) find(word string) *term { return *ts.slot(word) }

// addedIn returns the releases that added a keyword to a command, or 0 if it was always there.
func (ts *terms) addedIn(cmd *command, keyword string) robj.CommandSet {
	if t := ts.find(keyword); t != nil {
		return t.since[cmd]
	}
	return 0
}

// add returns the term for a word, and makes it if it is new.
func (ts *terms) add(word string) *term {
	t := ts.slot(word)
	if *t == nil {
		*t = &term{text: changeCase(word, 'a', 'A'), since: map[*command]robj.CommandSet{}}
	}
	return *t
}
