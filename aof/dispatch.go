package aof

// This file runs one command. A server that loads its log differs in a few ways from one
// that answers a client, and those differences are here.

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/rdb"
	"github.com/redisds/redisds/stream"
)

// dispatch runs a command in the selected database.
func (k *keyspace) dispatch(words []string) error {
	name := strings.ToUpper(words[0])
	switch name {
	case "MULTI", "EXEC", "SCRIPT", "PUBLISH", "SPUBLISH": // these change no data
		return nil
	case "EVAL", "EVALSHA", "EVAL_RO", "EVALSHA_RO", "FCALL", "FCALL_RO":
		return errors.New("a replay runs no scripts")
	case "CLUSTER", "TRIMSLOTS":
		return k.markSlots(words)
	case "RESTORE-ASKING":
		words = append([]string{"RESTORE"}, words[1:]...)
	}
	if err := k.flushSlotsOf(words[1:]); err != nil {
		return err
	}
	if name == "XADD" || name == "XTRIM" {
		var idAt, producerAt int
		words, idAt, producerAt = withoutIgnoredOptions(slices.Clone(words))
		switch {
		case name == "XTRIM" || idAt == len(words):
		case words[idAt] == "*":
			return k.at(time.Now(), words[1], words).Err()
		case producerAt > 0:
			return k.addOnce(words, idAt, producerAt)
		}
	}
	if key, ok := keyIfTimed(name, words); ok {
		return k.at(time.Now(), key, words).Err()
	}
	return k.do(words...)
}

// addOnce runs an XADD that has Redis 8's IDMP or IDMPAUTO. A client can give those only with
// the ID *, and the log has the ID that was generated. At the time in that ID, * gives it again.
func (k *keyspace) addOnce(words []string, idAt, producerAt int) error {
	id, err := stream.ParseID(words[idAt])
	if err != nil {
		return k.do(words...)
	}
	generating := slices.Clone(words)
	generating[idAt] = "*"
	reply := k.at(time.UnixMilli(int64(id.Ms)), words[1], generating)
	if added, _ := reply.Text(); reply.Err() != nil || added == id.String() {
		return reply.Err()
	}
	// It was taken for a repeat, so the server had forgotten a key that is remembered here.
	size := 2
	if strings.EqualFold(words[producerAt], "IDMP") {
		size++
	}
	return k.do(slices.Delete(words, producerAt, producerAt+size)...)
}

// withoutIgnoredOptions removes the options of XADD or XTRIM that have no effect in
// a log. KEEPREF, from Redis 8.2, only spells out the default. LIMIT is left over
// from an approximate trim, which a server logs as the exact trim that it made. The
// other results are the indexes of the entry's ID, and of IDMP or IDMPAUTO if there is one.
func withoutIgnoredOptions(words []string) (_ []string, idAt, producerAt int) {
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
			producerAt, i = i, i+2
		case "IDMP":
			producerAt, i = i, i+3
		default: // the entry's ID: a field may have any name
			return words, i, producerAt
		}
	}
	return words, len(words), producerAt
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
	if len(words) < 3 {
		return "", false
	}
	switch name {
	case "EXPIRE", "PEXPIRE", "SETEX", "PSETEX", "HEXPIRE", "HPEXPIRE", "XCLAIM", "XAUTOCLAIM":
		return words[1], true
	case "SET":
		return words[1], hasLifetime(words[3:])
	case "GETEX", "INCREX":
		return words[1], hasLifetime(words[2:])
	case "MSETEX":
		return words[2], hasLifetime(afterList(words[1:], 2))
	case "HGETEX", "HSETEX":
		i, width := indexOf(words[2:], "FIELDS")+2, 1
		if name == "HSETEX" {
			width = 2
		}
		return words[1], i >= 2 && (hasLifetime(words[2:i]) || hasLifetime(afterList(words[i+1:], width)))
	case "RESTORE", "RESTORE-ASKING":
		return words[1], words[2] != "0" && indexOf(words[3:], "ABSTTL") < 0
	case "XGROUP":
		return words[2], true
	case "XREADGROUP":
		return words[len(words)-2], true
	}
	return "", false
}

func indexOf(words []string, keyword string) int {
	return slices.IndexFunc(words, func(word string) bool { return strings.EqualFold(word, keyword) })
}

func hasLifetime(options []string) bool {
	return indexOf(options, "EX") >= 0 || indexOf(options, "PX") >= 0
}

// afterList returns the words after a count and that many items, each of width words.
func afterList(words []string, width int) []string {
	if len(words) == 0 {
		return nil
	}
	count, err := strconv.Atoi(words[0])
	if err != nil || count < 0 || count > (len(words)-1)/width {
		return nil
	}
	return words[1+count*width:]
}

// at runs a command with the clock at a given time. The key's deadline is taken off
// meanwhile if it has passed, so that the key does not expire.
func (k *keyspace) at(now time.Time, key string, words []string) command.Reply {
	var passed time.Time
	// An update fails only for a missing database, and SELECT has found this one.
	_ = k.update(k.selected, func(tx *db.Tx) {
		if deadline, _ := tx.Deadline(key); !deadline.IsZero() && !deadline.After(now) {
			passed = deadline
			tx.Persist(key)
		}
	})
	k.clock = now
	reply := k.session.Do(k.canceled, words...)
	k.clock = epoch
	if !passed.IsZero() {
		_ = k.update(k.selected, func(tx *db.Tx) {
			if deadline, _ := tx.Deadline(key); deadline.IsZero() {
				tx.Expire(key, passed)
			}
		})
	}
	return reply
}
