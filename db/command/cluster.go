package command

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/redisds/redisds/internal/algo/slot"
)

// This file lets a server answer as a cluster of one node, which has every slot.

const (
	busOffset    = 10000 // from a node's port to the one on which it talks to other nodes
	errCrossSlot = "CROSSSLOT Keys in request don't hash to the same slot"
)

func (s *Session) inCluster() bool { return s.client() != nil && s.client().Server.Cluster }

// mode returns the kind of server, as HELLO and INFO name it.
func (s *Session) mode() string {
	if s.inCluster() {
		return "cluster"
	}
	return "standalone"
}

// inCluster returns a command that only a cluster runs.
func inCluster(run func(*call) replied) func(*call) replied {
	return func(c *call) replied {
		failIf(!c.session.inCluster(), "ERR This instance has cluster support disabled")
		return run(c)
	}
}

// refuseInCluster fails in a cluster, which has only one database.
func (c *call) refuseInCluster() {
	if c.session.inCluster() {
		fail("ERR " + c.title() + " is not allowed in cluster mode")
	}
}

// noSlot is the slot of no keys.
const noSlot = -1

// commonSlot returns the slot of some keys, and whether they are all in it.
func commonSlot(keys []string) (first int, ok bool) {
	if len(keys) == 0 {
		return noSlot, true
	}
	first = slot.Of(keys[0])
	return first, !slices.ContainsFunc(keys[1:], func(key string) bool { return slot.Of(key) != first })
}

// crossesSlots reports whether a command has keys in different slots. The keys of EXEC are
// those of its queue.
func (s *Session) crossesSlots(cmd *command, args []string) bool {
	keys, _ := cmd.keys.appendKeys(make([]string, 0, usualWords), args)
	if cmd.flags&runsQueue != 0 && s.multi != nil {
		for _, q := range s.multi.queue {
			keys, _ = q.keys.appendKeys(keys, q.args)
		}
	}
	_, ok := commonSlot(keys)
	return !ok
}

// admitSlot returns the reason why a script may not call a command in a cluster, or nil. As in
// Redis, only a script with a line of flags must keep to one slot from one call to the next.
func (h *host) admitSlot(cmd *command, args []string) *replyError {
	keys, _ := cmd.keys.appendKeys(make([]string, 0, usualWords), args)
	switch used, ok := commonSlot(keys); {
	case !ok:
		return newError("ERR Script attempted to access a non local key in a cluster node", nil)
	case used == noSlot || !h.script.Declared || h.script.CrossSlot:
	case h.slot == noSlot:
		h.slot = used
	case h.slot != used:
		return newError("ERR Script attempted to access keys that do not hash to the same slot", nil)
	}
	return nil
}

// ownAddress returns the address at which the client has reached the server. Without TCP, the
// host is empty, which tells a cluster's client to use the host that it knows.
func (c *call) ownAddress() (host string, port int) {
	address, err := netip.ParseAddrPort(c.session.client().LocalAddr)
	if err != nil {
		return "", 0
	}
	return address.Addr().String(), int(address.Port())
}

func (c *call) nodeID() string { return c.session.client().Server.RunID }

func clusterMyID(c *call) replied { return c.reply.bulk(c.nodeID()) }

func clusterKeySlot(c *call) replied { return c.reply.int(slot.Of(c.next())) }

func clusterSlots(c *call) replied {
	host, port := c.ownAddress()
	node := array(bulk(host), integer(port), bulk(c.nodeID()), mapOf())
	return c.reply.whole(array(array(integer(0), integer(slot.Count-1), node)))
}

func clusterShards(c *call) replied {
	host, port := c.ownAddress()
	node := mapOf(
		bulk("id"), bulk(c.nodeID()),
		bulk("port"), integer(port),
		bulk("ip"), bulk(host),
		bulk("endpoint"), bulk(host),
		bulk("role"), bulk("master"),
		bulk("replication-offset"), integer(0),
		bulk("health"), bulk("online"))
	return c.reply.whole(array(mapOf(bulk("slots"), array(integer(0), integer(slot.Count-1)), bulk("nodes"), array(node))))
}

func clusterNodes(c *call) replied {
	host, port := c.ownAddress()
	return c.reply.verbatim(fmt.Sprintf("%s %s:%d@%d myself,master - 0 0 0 connected 0-%d\n", c.nodeID(), host, port, uint16(port+busOffset), slot.Count-1))
}

func clusterInfo(c *call) replied {
	return c.reply.verbatim(strings.ReplaceAll(`cluster_state:ok
cluster_slots_assigned:16384
cluster_slots_ok:16384
cluster_slots_pfail:0
cluster_slots_fail:0
cluster_known_nodes:1
cluster_size:1
cluster_current_epoch:0
cluster_my_epoch:0
cluster_stats_messages_sent:0
cluster_stats_messages_received:0
total_cluster_links_buffer_limit_exceeded:0
`, "\n", "\r\n"))
}
