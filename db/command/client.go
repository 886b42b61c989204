package command

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/redisds/redisds/db/internal/clients"
)

// label reads a word that CLIENT LIST will show. That list has one line for each client
// and a space between fields, so the word must not contain spaces or line breaks.
func (c *call) label(what string) string {
	word := c.next()
	failIf(strings.ContainsFunc(word, func(r rune) bool { return r < '!' || r > '~' }),
		"ERR "+what+" cannot contain spaces, newlines or special characters.")
	return strings.Clone(word)
}

func clientID(c *call) replied { return c.reply.int64(c.session.client().ID) }

func clientGetName(c *call) replied {
	name := c.session.client().Name
	return c.reply.bulkIf(name, name != "")
}

func clientSetName(c *call) replied {
	c.session.client().Name = c.label("Client names")
	return c.reply.ok()
}

func clientSetInfo(c *call) replied {
	client := c.session.client()
	switch option := c.next(); upper(option) {
	case "LIB-NAME":
		client.LibName = c.label(option)
	case "LIB-VER":
		client.LibVersion = c.label(option)
	default:
		fail("ERR Unrecognized option '" + cString(option) + "'")
	}
	return c.reply.ok()
}

func (c *call) onOrOff() bool {
	word := c.keyword()
	failIf(word != "ON" && word != "OFF", errSyntax)
	return word == "ON"
}

func clientNoTouch(c *call) replied {
	c.session.noTouch = c.onOrOff()
	return c.reply.ok()
}

// clientNoEvict only sets a flag for CLIENT LIST, since no client is ever evicted.
func clientNoEvict(c *call) replied {
	c.session.client().NoEvict = c.onOrOff()
	return c.reply.ok()
}

// acknowledge is CLIENT CAPA, READONLY, READWRITE and ASKING. What they announce matters only
// to a server that may redirect a client to another.
func acknowledge(c *call) replied { return c.reply.ok() }

func clientReply(c *call) replied {
	failIf(c.queued, errInTransaction) // Redis 7.2 would send an array that lacks some of its items
	client := c.session.client()
	switch {
	case c.accept("SKIP"):
		client.Silence = max(client.Silence, clients.SilentTwice)
	case c.onOrOff():
		client.Silence = clients.NotSilent
	default:
		client.Silence = clients.SilentAlways
	}
	return c.reply.ok()
}

func clientInfo(c *call) replied { return c.describe([]*clients.Client{c.session.client()}) }

func clientList(c *call) replied {
	server := c.session.client().Server
	var listed []*clients.Client
	switch {
	case !c.more():
		listed = server.All()
	case len(c.words) == 2 && c.accept("TYPE"):
		kind := c.clientType()
		listed = slices.DeleteFunc(server.All(), func(client *clients.Client) bool { return typeOfClient(client) != kind })
	case len(c.words) >= 2 && c.accept("ID"):
		for c.more() {
			if client := server.Find(parseInt(c.next(), "ERR Invalid client ID")); client != nil {
				listed = append(listed, client)
			}
		}
	default:
		fail(errSyntax)
	}
	return c.describe(listed)
}

// clientType reads a type of client, and returns it in upper case.
func (c *call) clientType() string {
	c.session.client().Publish() // for typeOfClient
	word := c.next()
	failIf(!slices.Contains([]string{"NORMAL", "MASTER", "SLAVE", "REPLICA", "PUBSUB"}, upper(word)),
		"ERR Unknown client type '"+cString(word)+"'")
	return upper(word)
}

func typeOfClient(client *clients.Client) string {
	if s := client.Published(); s.Subscribed() {
		return "PUBSUB"
	}
	return "NORMAL"
}

// describe returns a line for each client. The line has the fields of Redis that apply
// here, in Redis's order.
func (c *call) describe(listed []*clients.Client) replied {
	c.session.updateClient()
	c.session.client().Publish()
	var text strings.Builder
	for _, client := range listed {
		s := client.Published()
		if s.Command == "" {
			s.Command = "NULL"
		}
		fmt.Fprintf(&text, "id=%d addr=%s laddr=%s name=%s age=%d idle=%d flags=%s db=%d sub=%d psub=%d ssub=%d multi=%d "+
			"cmd=%s user=%s redir=%d resp=%d lib-name=%s lib-ver=%s\n",
			client.ID, client.Addr, client.LocalAddr, s.Name, time.Since(client.Started)/time.Second, time.Since(s.Active)/time.Second,
			clientFlags(client, s), s.Database, s.Subscriptions[clients.Channel], s.Subscriptions[clients.Pattern], s.Subscriptions[clients.ShardChannel],
			s.Queued, s.Command, client.Server.UserOf(s), redirectOf(s.Tracking), s.Protocol, s.LibName, s.LibVersion)
	}
	return c.reply.verbatim(text.String())
}

func clientFlags(client *clients.Client, s clients.State) (letters string) {
	if s.Subscribed() {
		letters += "P"
	}
	if s.Queued >= 0 {
		letters += "x"
	}
	if s.Blocked {
		letters += "b"
	}
	if s.Tracking.On {
		letters += "t"
	}
	if client.RedirectBroken.Load() {
		letters += "R"
	}
	if s.Tracking.Broadcast {
		letters += "B"
	}
	if s.Quitting {
		letters += "c"
	}
	if client.Unix {
		letters += "U"
	}
	if s.NoEvict {
		letters += "e"
	}
	if s.NoTouch {
		letters += "T"
	}
	if letters == "" {
		return "N"
	}
	return letters
}

var errUnblocked = errors.New("unblocked by another client")

func clientUnblock(c *call) replied {
	c.checkSubcommand(len(c.words) <= 2)
	id, cause := c.next(), context.DeadlineExceeded
	if c.accept("ERROR") {
		cause = errUnblocked
	} else {
		failIf(c.more() && !c.accept("TIMEOUT"), "ERR CLIENT UNBLOCK reason should be TIMEOUT or ERROR")
	}
	client := c.session.client().Server.Find(parseInt(id, errNotInteger))
	return c.reply.bool(client != nil && client.Unblock(cause))
}

func clientKill(c *call) replied {
	if len(c.words) > 1 {
		return c.reply.int(c.kill(c.killFilter()))
	}
	// The old form names one address, and has other replies.
	addr := c.next()
	failIf(c.kill(killFilter{addr: &addr}) == 0, "ERR No such client")
	return c.reply.ok()
}

// A killFilter picks clients for CLIENT KILL. The zero killFilter picks them all.
type killFilter struct {
	id              int64
	addr, localAddr *string
	user            string
	kind            string // the type of client
	skipCaller      bool
}

func (c *call) killFilter() killFilter {
	const errID = "ERR client-id should be greater than 0"
	f := killFilter{skipCaller: true}
	for c.more() {
		failIf(len(c.words) < 2, errSyntax)
		switch c.keyword() {
		case "ID":
			f.id = parseInt(c.next(), errID)
			failIf(f.id < 1, errID)
		case "TYPE":
			f.kind = c.clientType()
		case "ADDR":
			f.addr = &c.take(1)[0]
		case "LADDR":
			f.localAddr = &c.take(1)[0]
		case "USER":
			f.user = c.next()
			failIf(f.user != clients.DefaultUser && f.user != c.session.client().Server.User, "ERR No such user '"+cString(f.user)+"'")
		case "SKIPME":
			f.skipCaller = c.accept("YES")
			failIf(!f.skipCaller && !c.accept("NO"), errSyntax)
		default:
			fail(errSyntax)
		}
	}
	return f
}

func (f killFilter) picks(client *clients.Client) bool {
	return (f.kind == "" || f.kind == typeOfClient(client)) && (f.id == 0 || f.id == client.ID) &&
		(f.user == "" || f.user == client.Server.UserOf(client.Published())) &&
		(f.addr == nil || *f.addr == client.Addr) && (f.localAddr == nil || *f.localAddr == client.LocalAddr)
}

func (c *call) kill(f killFilter) (killed int) {
	caller := c.session.client()
	caller.Publish() // it may have authenticated in the same pipeline
	for _, client := range caller.Server.All() {
		if !f.picks(client) || client == caller && f.skipCaller {
			continue
		}
		if client == caller {
			caller.Quitting = true // the caller still gets its reply
		} else {
			caller.Server.Remove(client)
			client.Conn.Kill()
		}
		killed++
	}
	return killed
}
