package aof

// This file runs one command. A server that loads its log differs in a few ways from one
// that answers a client, and those differences are here.

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/rdb"
)

// dispatch runs a command in the selected database.
func (k *keyspace) dispatch(words []string) error {
	name := strings.ToUpper(words[0])
	switch name {
	case "MULTI", "EXEC", "SCRIPT", "PUBLISH", "SPUBLISH": // these change no data
		return nil
	case "CLUSTER", "TRIMSLOTS":
		return k.markSlots(words)
	case "XADD", "XTRIM":
		words = withoutIgnoredOptions(slices.Clone(words))
	case "RESTORE-ASKING":
		words = append([]string{"RESTORE"}, words[1:]...)
	}
	if err := k.flushSlotsOf(words[1:]); err != nil {
		return err
	}
	if key, ok := keyIfTimed(name, words); ok {
		return k.atPresentTime(key, words)
	}
	return k.do(words...)
}

// withoutIgnoredOptions removes the options of XADD or XTRIM that have no effect in
// a log. KEEPREF, from Redis 8.2, only spells out the default. LIMIT is left over
// from an approximate trim, which a server logs as the exact trim that it made.
func withoutIgnoredOptions(words []string) []string {
	for i := 2; i < len(words); {
		switch strings.ToUpper(words[i]) {
		case "KEEPREF":
			words = slices.Delete(words, i, i+1)
		case "LIMIT":
			words = slices.Delete(words, i, min(i+2, len(words)))
		case "MAXLEN", "MINID":
			if i+1 < len(words) && (words[i+1] == "=" || words[i+1] == "~") {
				i++
			}
			i += 2
		case "NOMKSTREAM", "DELREF", "ACKED":
			i++
		case "IDMPAUTO":
			i += 2
		case "IDMP":
			i += 3
		default: // the entry's ID: a field may have any name
			return words
		}
	}
	return words
}

// restoreConverted runs a RESTORE whose payload is in a format that the profile lacks.
func (k *keyspace) restoreConverted(words []string) error {
	cfg := *k.config
	cfg.Now = func() time.Time { return epoch } // so that no field of a hash expires
	v, err := rdb.Restore([]byte(words[3]), &cfg)
	if err != nil {
		return err
	}
	payload, err := rdb.Dump(v, rdb.Options{NoCompression: true})
	if err != nil {
		return err
	}
	return k.dispatch(slices.Concat(words[:3], []string{string(payload)}, words[4:]))
}

// keyIfTimed returns a command's key if the command needs the present time: it sets
// a deadline that counts from now, or records when a stream was read.
func keyIfTimed(name string, words []string) (key string, ok bool) {
	has := func(from int, options ...string) bool {
		return slices.ContainsFunc(words[from:], func(word string) bool {
			return slices.ContainsFunc(options, func(option string) bool { return strings.EqualFold(word, option) })
		})
	}
	if len(words) < 3 {
		return "", false
	}
	switch name {
	case "EXPIRE", "PEXPIRE", "SETEX", "PSETEX", "HEXPIRE", "HPEXPIRE", "XCLAIM", "XAUTOCLAIM":
		return words[1], true
	case "SET":
		return words[1], has(3, "EX", "PX")
	case "GETEX":
		return words[1], has(2, "EX", "PX")
	case "RESTORE", "RESTORE-ASKING":
		return words[1], words[2] != "0" && !has(3, "ABSTTL")
	case "XADD":
		return words[1], words[2] == "*"
	case "XGROUP":
		return words[2], true
	case "XREADGROUP":
		return words[len(words)-2], true
	}
	return "", false
}

// atPresentTime runs a command with the real clock. The key's deadline is taken off
// meanwhile if it has passed, so that the key does not expire.
func (k *keyspace) atPresentTime(key string, words []string) error {
	now := time.Now()
	var passed time.Time
	err := k.update(k.selected, func(tx *db.Tx) {
		if deadline, _ := tx.Deadline(key); !deadline.IsZero() && !deadline.After(now) {
			passed = deadline
			tx.Persist(key)
		}
	})
	k.clock = now
	err = cmp.Or(err, k.do(words...))
	k.clock = epoch
	if passed.IsZero() {
		return err
	}
	return cmp.Or(err, k.update(k.selected, func(tx *db.Tx) {
		if deadline, _ := tx.Deadline(key); deadline.IsZero() {
			tx.Expire(key, passed)
		}
	}))
}
