package command

import (
	"errors"
	"strings"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/object"
)

// ErrKeyExists is the cause of the error that RESTORE gives for a key that exists.
var ErrKeyExists = errors.New("command: key exists")

type replyError struct {
	text  string // starts with a code, such as ERR
	cause error
}

func (e *replyError) Error() string { return e.text }

func (e *replyError) Unwrap() error { return e.cause }

func newError(text string, cause error) *replyError {
	return &replyError{oneLine.Replace(text), cause} // a line break would end a RESP error early
}

var oneLine = strings.NewReplacer("\r", " ", "\n", " ")

// The texts that several commands share.
const (
	errSyntax     = "ERR syntax error"
	errNotInteger = "ERR value is not an integer or out of range"
	errNotFloat   = "ERR value is not a valid float"
	errOutOfRange = "ERR value is out of range"
	errPositive   = "ERR value is out of range, must be positive"
	errNoSuchKey  = "ERR no such key"
	errDatabase   = "ERR DB index is out of range"
	errNumKeys    = "ERR numkeys should be greater than 0"
	errLimit      = "ERR LIMIT can't be negative"
	errReplySize  = "ERR the reply would be larger than 1 GiB"
)

func errArity(name string) string { return "ERR wrong number of arguments for '" + name + "' command" }

// A wording is Redis's text for an error of a lower layer.
type wording struct {
	cause error
	text  string
}

var usualWordings = []wording{
	{db.ErrWrongType, "WRONGTYPE Operation against a key holding the wrong kind of value"},
	{db.ErrOutOfMemory, "OOM command not allowed when used memory > 'maxmemory'."},
	{db.ErrNotFound, errNoSuchKey},
	{db.ErrDatabase, errDatabase},
	{object.ErrNotInteger, errNotInteger},
	{object.ErrNotFloat, errNotFloat},
	{object.ErrIncrement, errNotFloat},
	{object.ErrOverflow, "ERR increment or decrement would overflow"},
	{object.ErrNaN, "ERR resulting score is not a number (NaN)"},
	{object.ErrIndex, "ERR index out of range"},
	{object.ErrTooLarge, "ERR string exceeds maximum allowed size (proto-max-bulk-len)"},
}

// errorOf returns Redis's error for that of a lower layer. It tries the special wordings
// first, and then the usual ones.
func errorOf(err error, special ...wording) *replyError {
	for _, wordings := range [][]wording{special, usualWordings} {
		for _, w := range wordings {
			if errors.Is(err, w.cause) {
				return newError(w.text, err)
			}
		}
	}
	return newError("ERR "+err.Error(), err)
}

// An abort is the panic that ends a failed command. [call.try] turns it into the
// command's reply. Package encoding/json handles its errors in the same way. Most
// commands then need no code to pass errors on. Each command checks everything before
// it changes anything.
type abort struct{ err *replyError }

func fail(text string) { panic(abort{newError(text, nil)}) }

// failMissing fails for a key or a consumer group that does not exist.
func failMissing(text string) { panic(abort{newError(text, db.ErrNotFound)}) }

func failIf(condition bool, text string) {
	if condition {
		fail(text)
	}
}

func check(err error, special ...wording) {
	if err != nil {
		panic(abort{errorOf(err, special...)})
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}
