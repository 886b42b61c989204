package command

import (
	"strings"

	"github.com/redisds/redisds/db/internal/clients"
	"github.com/redisds/redisds/db/internal/events"
	"github.com/redisds/redisds/db/internal/resp"
)

// This file has CLIENT TRACKING, with which a client keeps a cache of what it has read.

func (c *call) tracker() *clients.Tracker { return &c.session.client().Server.Tracker }

// tryTracked is try for a client that has tracking on.
func (c *call) tryTracked(f func(*call) replied) {
	client := c.session.client()
	if c.tx != nil && client.Tracking.NoLoop {
		setWriter, writer := events.Of(c.session.db).SetWriter, client.ID
		if client.Tracking.Broadcast && c.session.inScript() {
			writer = 0 // in this mode, Redis tells a client what its scripts have written
		}
		setWriter(c.tx, writer)
		defer setWriter(c.tx, 0)
	}
	c.try(f)
	t := client.Tracking
	wanted := t.On && !t.Broadcast && !(t.OptIn && !client.Caching) && !(t.OptOut && client.Caching)
	if wanted && c.readOnly() && c.flags&runsScript == 0 && !c.waits {
		keys, _ := c.keys.appendKeys(make([]string, 0, usualWords), c.args)
		c.tracker().Remember(client, keys)
	}
}

func clientTracking(c *call) replied {
	client, state := c.session.client(), c.keyword()
	t, prefixes := c.trackingOptions()
	switch state {
	case "ON":
		c.checkTracking(t, prefixes)
		if t.Broadcast && len(prefixes) == 0 {
			prefixes = []string{""}
		}
		client.Conn.Hold()
		c.tracker().Start(events.Of(c.session.db), client, t, prefixes)
		client.Tracking = t
	case "OFF":
		c.tracker().Stop(client)
		client.Tracking, client.Caching = clients.Tracking{}, false
	default:
		fail(errSyntax)
	}
	c.session.updateListener()
	return c.reply.ok()
}

func (c *call) trackingOptions() (t clients.Tracking, prefixes []string) {
	t.On = true
	switches := map[string]*bool{"BCAST": &t.Broadcast, "OPTIN": &t.OptIn, "OPTOUT": &t.OptOut, "NOLOOP": &t.NoLoop}
	for c.more() {
		switch option := c.keyword(); {
		case option == "REDIRECT" && c.more():
			failIf(t.Redirect != 0, "ERR A client can only redirect to a single other client")
			t.Redirect = c.int64()
			failIf(c.session.client().Server.Find(t.Redirect) == nil, "ERR The client ID you want redirect to does not exist")
		case option == "PREFIX":
			prefixes = append(prefixes, c.next())
		default:
			failIf(switches[option] == nil, errSyntax)
			*switches[option] = true
		}
	}
	return t, prefixes
}

// maxPrefixes limits the prefixes of a client. Each is compared with all the others, and with
// every key that is written.
const maxPrefixes = 1000

// checkTracking fails if the options conflict with each other, or with those in force.
func (c *call) checkTracking(t clients.Tracking, prefixes []string) {
	const firstDisable = " before disabling tracking for this client, and then re-enabling it with a different mode."
	old, existing := c.session.client().Tracking, c.tracker().Prefixes(c.session.client())
	failIf(!t.Broadcast && len(prefixes) > 0, "ERR PREFIX option requires BCAST mode to be enabled")
	failIf(old.On && old.Broadcast != t.Broadcast, "ERR You can't switch BCAST mode on/off"+firstDisable)
	failIf(t.Broadcast && (t.OptIn || t.OptOut), "ERR OPTIN and OPTOUT are not compatible with BCAST")
	failIf(t.OptIn && t.OptOut, "ERR You can't specify both OPTIN mode and OPTOUT mode")
	failIf(t.OptIn && old.OptOut || t.OptOut && old.OptIn, "ERR You can't switch OPTIN/OPTOUT mode"+firstDisable)
	failIf(len(existing)+len(prefixes) > maxPrefixes, "ERR a client can track at most "+formatInt(maxPrefixes)+" prefixes")
	for i, prefix := range prefixes {
		checkOverlap(prefix, existing, "an existing")
		checkOverlap(prefix, prefixes[i+1:], "another provided")
	}
}

func checkOverlap(prefix string, others []string, which string) {
	for _, other := range others {
		if strings.HasPrefix(prefix, other) || strings.HasPrefix(other, prefix) {
			fail("ERR Prefix '" + cString(prefix) + "' overlaps with " + which + " prefix '" + cString(other) +
				"'. Prefixes for a single client must not overlap.")
		}
	}
}

func clientCaching(c *call) replied {
	client := c.session.client()
	failIf(!client.Tracking.On, "ERR CLIENT CACHING can be called only when the client is in tracking mode with OPTIN or OPTOUT mode enabled")
	switch c.keyword() {
	case "YES":
		failIf(!client.Tracking.OptIn, "ERR CLIENT CACHING YES is only valid when tracking is enabled in OPTIN mode.")
	case "NO":
		failIf(!client.Tracking.OptOut, "ERR CLIENT CACHING NO is only valid when tracking is enabled in OPTOUT mode.")
	default:
		fail(errSyntax)
	}
	client.Caching = true
	return c.reply.ok()
}

// redirectOf returns the number that Redis shows as a client's redirection.
func redirectOf(t clients.Tracking) int64 {
	if !t.On {
		return -1
	}
	return t.Redirect
}

func clientGetRedir(c *call) replied { return c.reply.int64(redirectOf(c.session.client().Tracking)) }

func clientTrackingInfo(c *call) replied {
	client := c.session.client()
	t := client.Tracking
	flags := namesOf(
		trait{"on", t.On}, trait{"off", !t.On}, trait{"bcast", t.Broadcast},
		trait{"optin", t.OptIn}, trait{"caching-yes", t.OptIn && client.Caching},
		trait{"optout", t.OptOut}, trait{"caching-no", t.OptOut && client.Caching},
		trait{"noloop", t.NoLoop}, trait{"broken_redirect", client.RedirectBroken.Load()})
	return c.reply.whole(mapOf(
		bulk("flags"), arrayOf(flags, bulk).as(resp.Set),
		bulk("redirect"), integer(redirectOf(t)),
		bulk("prefixes"), arrayOf(c.tracker().Prefixes(client), bulk)))
}
