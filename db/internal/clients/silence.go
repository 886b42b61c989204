package clients

import "strings"

// A Silence says which replies a client has turned off with CLIENT REPLY.
type Silence uint8

// The silences. SKIP drops its own reply and the next one.
const (
	NotSilent Silence = iota
	SilentOnce
	SilentTwice
	SilentAlways
)

// DropsReply reports whether a silent client is spared the reply of the command that has just
// run. Call it once for each command. As in Redis, what confirms a subscription is a message,
// and is always sent.
func (c *Client) DropsReply(failed bool) bool {
	if c.Silence != SilentAlways {
		c.Silence--
	}
	return failed || c.Queued > 0 || !strings.HasSuffix(c.Command, "subscribe")
}
