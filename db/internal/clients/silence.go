package clients

// A Silence says which replies a client has turned off with CLIENT REPLY.
type Silence uint8

// The silences. SKIP drops its own reply and the next one.
const (
	NotSilent Silence = iota
	SilentOnce
	SilentTwice
	SilentAlways
)

// Drop reports whether the reply of the command that has just run is to be dropped. Call it
// once for each command.
func (s *Silence) Drop() bool {
	if *s == NotSilent {
		return false
	}
	if *s != SilentAlways {
		*s--
	}
	return true
}
