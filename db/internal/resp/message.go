package resp

import "github.com/redisds/redisds/internal/mem/view"

// A Message is what a server sends without a request. It is encoded once for all its
// receivers, and never changes.
type Message struct {
	heads [Pushes + 1]string // empty if that Reception does not allow the message
	body  []byte
}

// A Reception is the way in which a client can be sent messages.
type Reception uint8

// The receptions.
const (
	Nothing Reception = iota // the client would take a message for a reply
	Arrays                   // it speaks RESP2, and has subscribed to something
	Pushes                   // it speaks RESP3
)

// NewMessage returns a message of pub/sub, such as "message", a channel and a payload. It
// copies the words.
func NewMessage(words ...string) Message {
	size := 0
	for _, word := range words {
		size += maxHeader + len(word)
	}
	body := appendHeader(make([]byte, 0, size), '*', int64(len(words)))
	for _, word := range words {
		body = appendBulk(body, word)
	}
	return Message{[...]string{Arrays: "*", Pushes: ">"}, body[len("*"):]}
}

func appendBulk(dst []byte, text string) []byte {
	return append(append(appendHeader(dst, '$', int64(len(text))), text...), '\r', '\n')
}

// RESP2 has no message for an invalidation, so it comes as if from a channel.
const (
	invalidateArray = "*3\r\n$7\r\nmessage\r\n$20\r\n__redis__:invalidate\r\n"
	invalidatePush  = ">2\r\n$10\r\ninvalidate\r\n"
)

// Invalidation returns the message that tells a client to drop a key from its cache.
func Invalidation(key string) Message {
	return Message{[...]string{Arrays: invalidateArray + "*1\r\n", Pushes: invalidatePush + "*1\r\n"}, appendBulk(nil, key)}
}

// FullInvalidation returns the message that tells a client to empty its cache.
func FullInvalidation() Message {
	return Message{heads: [...]string{Arrays: invalidateArray + "$-1\r\n", Pushes: invalidatePush + "_\r\n"}}
}

// BrokenRedirect returns the message that tells a client that the receiver of its
// invalidations is gone.
func BrokenRedirect(id int64) Message {
	return Message{[...]string{Pushes: ">2\r\n$21\r\ntracking-redir-broken\r\n"}, appendHeader(nil, ':', id)}
}

// PushOnly returns m without its form for RESP2.
func (m Message) PushOnly() Message {
	m.heads[Arrays] = ""
	return m
}

// Size returns the number of bytes in the longest form of m.
func (m Message) Size() int { return max(len(m.heads[Arrays]), len(m.heads[Pushes])) + len(m.body) }

// Parts returns the bytes of m, which must not be changed. They are empty if r does not allow m.
func (m Message) Parts(r Reception) (parts [2]Part) {
	if head := m.heads[r]; head != "" {
		parts[0].Bytes, parts[1].Bytes = view.Bytes(head), m.body
	}
	return parts
}

// Message writes a message between two replies.
func (w *Writer) Message(m Message, r Reception) {
	w.Unlimit()
	for _, part := range m.Parts(r) {
		w.write(view.String(part.Bytes))
	}
}
