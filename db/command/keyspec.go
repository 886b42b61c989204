package command

import (
	"slices"

	"github.com/redisds/redisds/internal/algo/num"
)

// A keySpec says where one run of keys is among the words of a command. A run is a
// range of consecutive words, and word 0 is the command's name. Redis calls this a key
// specification.
type keySpec struct {
	// first is the index of the word at which the run begins. If there is a keyword, the
	// search for it begins at that index instead, and the run begins after the keyword.
	first   int
	keyword string

	counted bool // the run begins with the number of its keys, and last is not used
	last    int  // the last key's distance from the first; -1 is the last word, -2 the one before
	step    int  // the distance from one key to the next
	half    bool // only the first half of the run is keys

	// parse, if not nil, finds the run among the words from first on.
	parse func(words []string) []string
}

// keySpecs are all the runs of keys of one command, in order.
type keySpecs []keySpec

// keysAt describes the keys from word first to word last. A negative last counts
// from the end.
func keysAt(first, last, step int) keySpecs {
	if last > 0 {
		last -= first
	}
	return keySpecs{{first: first, last: last, step: step}}
}

// countAt describes keys that come after their count. word is the index of the count.
func countAt(word, step int) keySpecs { return keySpecs{{first: word, counted: true, step: step}} }

// keyAfter describes one key that follows a keyword. The search for the keyword begins
// at index from.
func keyAfter(keyword string, from int) keySpecs {
	return keySpecs{{first: from, keyword: keyword, step: 1}}
}

// streamsFrom describes the keys after STREAMS, which are followed by as many IDs.
func streamsFrom(from int) keySpecs {
	return keySpecs{{first: from, keyword: "STREAMS", last: -1, step: 1, half: true}}
}

// The places of keys that several commands share.
var (
	noKeys       keySpecs
	oneKey       = keysAt(1, 1, 1)
	subKey       = keysAt(2, 2, 1) // after a subcommand
	twoKeys      = keysAt(1, 2, 1)
	allKeys      = keysAt(1, -1, 1)
	pairKeys     = keysAt(1, -1, 2)
	waitKeys     = keysAt(1, -2, 1) // before a timeout
	countKeys    = countAt(1, 1)
	oneThenCount = slices.Concat(oneKey, countAt(2, 1))
)

// storeKeys describes the keys of GEORADIUS, whose options begin at the given word.
func storeKeys(options int) keySpecs {
	return slices.Concat(oneKey, keyAfter("STORE", options), keyAfter("STOREDIST", options))
}

// appendKeys appends the keys that are among args. args must be all the words of a
// command, and their number must fit its arity. It reports false if a count of keys is
// wrong, in which case the command itself fails too.
func (specs keySpecs) appendKeys(keys, args []string) (_ []string, ok bool) {
	for _, spec := range specs {
		run, ok := spec.run(args)
		if !ok {
			return keys, false
		}
		for i := 0; i < len(run); i += spec.step {
			keys = append(keys, run[i])
		}
	}
	return keys, true
}

// run returns the words from the first key to the last one.
func (spec *keySpec) run(args []string) (run []string, ok bool) {
	run = args[min(spec.first, len(args)):]
	if spec.keyword != "" {
		i := slices.IndexFunc(run, func(word string) bool { return is(word, spec.keyword) })
		if i < 0 {
			return nil, true
		}
		run = run[i+1:]
	}
	switch {
	case len(run) == 0:
		return nil, true
	case spec.parse != nil:
		return spec.parse(run), true
	case spec.counted:
		n, ok := num.ParseInt(run[0])
		if !ok || n < 1 || n > int64((len(run)-1)/spec.step) {
			return nil, false
		}
		return run[1:][:int(n)*spec.step], true
	case spec.half:
		return run[:len(run)/2], true
	case spec.last < 0:
		return run[:len(run)+1+spec.last], true
	}
	return run[:spec.last+1], true
}

// movable reports whether the keys cannot be found from three numbers alone: the
// first key, the last key and the step.
func (specs keySpecs) movable() bool {
	return slices.ContainsFunc(specs, func(spec keySpec) bool { return spec.counted || spec.keyword != "" || spec.parse != nil })
}

// keysToLock returns the keys that a command may use. keys is a buffer that it may use
// for the result. If the keys cannot be known in advance it returns none, and the
// command then runs in a Tx that may use any key.
func (cmd *command) keysToLock(keys, args []string) []string {
	// A search for a keyword can find the wrong word, such as a group named STREAMS.
	if len(cmd.keys) == 0 || cmd.flags&(anyKey|keywordKeys) != 0 {
		return nil
	}
	if len(cmd.keys) == 1 && cmd.keys[0].step == 1 { // no copy is needed
		run, _ := cmd.keys[0].run(args)
		return run
	}
	keys, ok := cmd.keys.appendKeys(keys, args)
	if !ok {
		return nil
	}
	return keys
}
