package command

import (
	"slices"
	"strings"

	"github.com/redisds/redisds/db/internal/clients"
	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/internal/algo/glob"
)

func (c *call) broker() *clients.Broker { return &c.session.client().Server.Broker }

func subscribe(k clients.Kind) func(*call) replied {
	return func(c *call) (done replied) {
		failIf(c.queued && k == clients.ShardChannel, "ERR SSUBSCRIBE isn't allowed for a DENY BLOCKING client")
		client := c.session.client()
		client.Conn.Hold()
		for _, name := range c.rest() {
			done = c.confirm(k, name, true, c.broker().Subscribe(client, k, name))
		}
		return done
	}
}

func unsubscribe(k clients.Kind) func(*call) replied {
	return func(c *call) (done replied) {
		client, names := c.session.client(), c.rest()
		if len(names) == 0 {
			names = c.broker().Subscriptions(client, k)
		}
		if len(names) == 0 {
			return c.confirm(k, "", false, 0)
		}
		left := make([]int, len(names))
		for i, name := range names {
			left[i] = c.broker().Unsubscribe(client, k, name)
		}
		if !c.queued {
			client.Conn.WriteHeld() // their publishers were told that this client gets them
			c.start = c.reply.to.Begin()
		}
		for i, name := range names {
			done = c.confirm(k, name, true, left[i])
		}
		return done
	}
}

// confirm records that the client has count subscriptions of a kind, and tells it so. The
// number that it is told includes both channels and patterns.
func (c *call) confirm(k clients.Kind, name string, named bool, count int) replied {
	counts := &c.session.client().Subscriptions
	counts[k] = count
	c.session.updateListener()
	if k != clients.ShardChannel {
		count = counts[clients.Channel] + counts[clients.Pattern]
	}
	c.reply.to.Unlimit()
	c.reply.arrayAs(resp.Push, 3)
	c.reply.bulk(c.name)
	c.reply.bulkIf(name, named)
	return c.reply.int(count)
}

func publish(k clients.Kind) func(*call) replied {
	return func(c *call) replied {
		if c.tx != nil {
			// A subscriber that reads a key must see the whole transaction, even what it writes
			// after the message. Len locks every shard until the Tx ends.
			c.tx.Len()
		}
		return c.reply.int(c.broker().Publish(k, c.next(), c.next()))
	}
}

// listChannels is PUBSUB CHANNELS and SHARDCHANNELS.
func listChannels(k clients.Kind) func(*call) replied {
	return func(c *call) replied {
		c.checkSubcommand(len(c.words) <= 1)
		names := c.broker().Names(k)
		if c.more() {
			names = slices.DeleteFunc(names, func(name string) bool { return name == "" || !glob.Match(c.words[0], name) })
		}
		slices.Sort(names)
		return each(c.reply, names, c.reply.bulk)
	}
}

// countSubscribers is PUBSUB NUMSUB and SHARDNUMSUB.
func countSubscribers(k clients.Kind) func(*call) replied {
	return func(c *call) replied {
		done := c.reply.array(2 * len(c.words))
		for _, name := range c.rest() {
			c.reply.named(name).int(c.broker().Subscribers(k, name))
		}
		return done
	}
}

func countPatterns(c *call) replied { return c.reply.int(c.broker().Len(clients.Pattern)) }

// otherEvents has the classes of keyspace event that Redis has and this server lacks.
var otherEvents = map[rune]string{
	'A': "all", 'g': "generic", '$': "string", 'l': "list", 's': "set", 'h': "hash", 'z': "sorted set",
	't': "stream", 'd': "module", 'm': "key miss", 'n': "new key",
}

// notifications is the setting notify-keyspace-events.
func notifications(n *clients.Notifications) setting {
	letters := namesOf(trait{"x", n.Expired}, trait{"e", n.Evicted}, trait{"K", n.Keyspace}, trait{"E", n.Keyevent})
	return setting{[]string{"notify-keyspace-events"}, strings.Join(letters, ""), func(word string) string {
		for _, letter := range word {
			if class := otherEvents[letter]; class != "" {
				return "the event class '" + string(letter) + "' (" + class + ") is not supported, only 'x' (expired) and 'e' (evicted) are"
			}
		}
		if strings.Trim(word, "xeKE") != "" {
			return "Invalid event class character. Use 'Ag$lshzxeKEtmdn'."
		}
		has := func(letter string) bool { return strings.Contains(word, letter) }
		*n = clients.Notifications{Expired: has("x"), Evicted: has("e"), Keyspace: has("K"), Keyevent: has("E")}
		return ""
	}}
}
