package command

import (
	"context"
	"slices"
)

// A listener is the session of a client that has subscribed or tracks keys. It takes the place
// of the [servedSession] meanwhile, so that other clients do not pay for its checks.
type listener struct{ *servedSession }

// updateListener must be called after a client's subscriptions or tracking have changed.
func (s *Session) updateListener() {
	client := s.client()
	client.Session, s.tracking = (*servedSession)(s), client.Tracking.On
	if s.tracking || client.Subscribed() {
		client.Session = listener{(*servedSession)(s)}
	}
}

// whileSubscribed has the commands whose replies a client of RESP2 can tell from messages.
var whileSubscribed = []string{"subscribe", "psubscribe", "ssubscribe", "unsubscribe", "punsubscribe", "sunsubscribe", "ping", "quit", "reset"}

func (l listener) Run(ctx context.Context, args []string) error {
	s := (*Session)(l.servedSession)
	s.client().Conn.WriteHeld()
	defer func() {
		if s.multi == nil && !is(args[0], "CLIENT") {
			s.client().Caching = false // it lasts for one command, or for one transaction
		}
	}()
	if s.onlyListens() {
		cmd, err := s.resolve(args)
		if err == nil && !slices.Contains(whileSubscribed, cmd.name) {
			s.client().Command = cmd.name
			err = newError("ERR Can't execute '"+cmd.name+"': only (P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / PING / QUIT / RESET are allowed in this context", nil)
			s.reply.to.Begin()
			s.reply.to.Error(s.refuse(cmd, err))
			return err
		}
	}
	return l.servedSession.Run(ctx, args)
}

// onlyListens reports whether the session has a client that has subscribed in RESP2.
func (s *Session) onlyListens() bool {
	client := s.client()
	return client != nil && client.Protocol == 2 && client.Subscribed()
}
