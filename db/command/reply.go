package command

import (
	"golang.org/x/exp/constraints"

	"github.com/redisds/redisds/db/internal/resp"
)

// A Reply is the answer to a command. It is a copy, and never becomes invalid. The zero
// Reply is Redis's nil. Its methods are O(1) unless they say otherwise.
type Reply struct {
	kind  kind
	form  resp.Form
	n     int64
	text  string
	items []Reply
	err   *replyError
}

type kind uint8

const (
	kindNil kind = iota
	kindNilArray
	kindStatus
	kindError
	kindInteger
	kindBulk // a bulk string, which is RESP's string of any bytes
	kindArray
)

// as returns the reply with a form for RESP3.
func (r Reply) as(f resp.Form) Reply {
	r.form = f
	return r
}

// The functions below build a reply in memory. That suits only the commands that describe
// the server, whose replies are small and deeply nested.

func status(text string) Reply { return Reply{kind: kindStatus, text: text} }

func integer[N constraints.Integer](n N) Reply { return Reply{kind: kindInteger, n: int64(n)} }

func bulk(text string) Reply { return Reply{kind: kindBulk, text: text} }

func array(items ...Reply) Reply { return Reply{kind: kindArray, items: items} }

// mapOf returns a map. Its items are names, each followed by its value.
func mapOf(items ...Reply) Reply { return array(items...).as(resp.Map) }

// arrayOf returns an array with a reply for each element.
func arrayOf[T any](elements []T, reply func(T) Reply) Reply {
	items := make([]Reply, len(elements))
	for i, x := range elements {
		items[i] = reply(x)
	}
	return array(items...)
}

// Err returns the reply as an error, or nil if the reply is not an error. The text is
// Redis's, such as "ERR syntax error". If an error of package db, of package object or
// of a context caused it, [errors.Is] finds that error. For a command of Redis that is
// missing here, the cause is [errors.ErrUnsupported].
func (r Reply) Err() error {
	if r.err == nil {
		return nil
	}
	return r.err
}

// IsNil reports whether the reply is nil, as for a missing key or a timeout.
func (r Reply) IsNil() bool { return r.kind == kindNil || r.kind == kindNilArray }

// Int returns the reply's number, if it is an integer.
func (r Reply) Int() (int64, bool) { return r.n, r.kind == kindInteger }

// Text returns the reply's bytes, if it is a string or a status such as OK.
func (r Reply) Text() (string, bool) {
	return r.text, r.kind == kindBulk || r.kind == kindStatus
}

// Array returns the reply's items, if it is an array. The slice is not a copy, and must
// not be changed.
func (r Reply) Array() ([]Reply, bool) { return r.items, r.kind == kindArray }
