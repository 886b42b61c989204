package command

import (
	"math"
	"slices"
	"strconv"

	"golang.org/x/exp/constraints"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/internal/events"
	"github.com/redisds/redisds/internal/algo/glob"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/robj"
)

// A setting is a parameter of CONFIG. It reads and writes one field of a db.Options.
type setting struct {
	names []string // the newest first
	value string
	set   func(word string) (complaint string)
}

// settings returns the settings of the keyspace, and of the server if there is one. No
// setting names a file, so a client cannot choose what a save overwrites. The
// server's settings take effect when apply is called.
func (c *call) settings(o *db.Options) (all []setting, apply func()) {
	client := c.session.client()
	if client == nil {
		return settingsOf(o), func() {}
	}
	cluster := "no"
	if client.Server.Cluster {
		cluster, o.Databases = "yes", 1
	}
	schedule := ""
	if interval := c.snapshots().Interval; interval > 0 {
		schedule = formatInt(int64(math.Ceil(interval.Seconds()))) + " 0" // seconds, and the changes needed
	}
	keepWriting := c.snapshots().KeepWriting.Load()
	wanted := client.Server.Notifications()
	all = append(settingsOf(o), fixed("save", schedule), fixed("appendonly", "no"), fixed("maxclients", strconv.Itoa(client.Server.MaxClients)),
		fixed("cluster-enabled", cluster), negated(&keepWriting, "stop-writes-on-bgsave-error"), notifications(&wanted))
	return all, func() {
		c.snapshots().KeepWriting.Store(keepWriting)
		client.Server.Notify(events.Of(c.session.db), wanted)
	}
}

// fixed is a setting that can only be read.
func fixed(name, value string) setting {
	return setting{[]string{name}, value, func(string) string { return "can't set immutable config" }}
}

func settingsOf(o *db.Options) []setting {
	cfg := o.Encoding
	settings := []setting{
		number(&cfg.HashMaxEntries, 0, math.MaxInt64, "hash-max-listpack-entries", "hash-max-ziplist-entries"),
		memory(&cfg.HashMaxValue, "hash-max-listpack-value", "hash-max-ziplist-value"),
		number(&cfg.ListFill, math.MinInt32, math.MaxInt32, "list-max-listpack-size", "list-max-ziplist-size"),
		number(&cfg.ListCompressDepth, 0, math.MaxInt32, "list-compress-depth"),
		number(&cfg.SetMaxIntsetEntries, 0, math.MaxInt64, "set-max-intset-entries"),
		number(&cfg.ZSetMaxEntries, 0, math.MaxInt64, "zset-max-listpack-entries", "zset-max-ziplist-entries"),
		memory(&cfg.ZSetMaxValue, "zset-max-listpack-value", "zset-max-ziplist-value"),
		memory(&cfg.SketchSparseMaxBytes, "hll-sparse-max-bytes"),
		memory(&cfg.StreamNodeMaxBytes, "stream-node-max-bytes"),
		number(&cfg.StreamNodeMaxEntries, 0, math.MaxInt64, "stream-node-max-entries"),
		memory(&o.MaxMemory, "maxmemory"),
		policy(&o.Policy),
		number(&o.Samples, 1, math.MaxInt32, "maxmemory-samples"),
		negativeForZero(&o.LFULogFactor, "lfu-log-factor"),
		negativeForZero(&o.LFUDecayMinutes, "lfu-decay-time"),
		negated(&o.NoCompression, "rdbcompression"),
		fixed("databases", strconv.Itoa(o.Databases)),
	}
	rules := robj.ProfileOf(cfg).Rules()
	if rules.PackedSets {
		settings = append(settings,
			number(&cfg.SetMaxEntries, 0, math.MaxInt64, "set-max-listpack-entries"),
			number(&cfg.SetMaxValue, 0, math.MaxInt64, "set-max-listpack-value"))
	}
	if !rules.Quicklists {
		settings = append(settings,
			number(&cfg.ListMaxEntries, 0, math.MaxInt64, "list-max-ziplist-entries"),
			memory(&cfg.ListMaxValue, "list-max-ziplist-value"))
	}
	return settings
}

func number(field *int, least, most int64, names ...string) setting {
	return setting{names, strconv.Itoa(*field), func(word string) string {
		n, ok := num.ParseInt(word)
		switch {
		case !ok:
			return "argument couldn't be parsed into an integer"
		case n < least || n > most:
			return "argument must be between " + formatInt(least) + " and " + formatInt(most) + " inclusive"
		}
		*field = toInt(n)
		return ""
	}}
}

// negativeForZero is a numeric setting that stores 0 as -1, because 0 in its field
// means the default.
func negativeForZero(field *int, name string) setting {
	n := max(*field, 0)
	s := number(&n, 0, math.MaxInt32, name)
	parse := s.set
	s.set = func(word string) string {
		complaint := parse(word)
		*field = n
		if n == 0 {
			*field = -1
		}
		return complaint
	}
	return s
}

func memory[N constraints.Signed](field *N, names ...string) setting {
	return setting{names, formatInt(int64(*field)), func(word string) string {
		size, ok := num.ParseSize(word)
		if !ok {
			return "argument must be a memory value"
		}
		if int64(N(size)) != size {
			size = math.MaxInt32 // The field is an int of 32 bits.
		}
		*field = N(size)
		return ""
	}}
}

func policy(field *db.Policy) setting {
	return setting{[]string{"maxmemory-policy"}, field.String(), func(word string) string {
		var err error
		*field, err = db.ParsePolicy(word)
		if err != nil {
			return "argument(s) must be one of the following: volatile-lru, volatile-lfu, volatile-random, " +
				"volatile-ttl, allkeys-lru, allkeys-lfu, allkeys-random, noeviction"
		}
		return ""
	}}
}

// negated is a setting of yes or no, whose field is true for no.
func negated(off *bool, name string) setting {
	value := "yes"
	if *off {
		value = "no"
	}
	return setting{[]string{name}, value, func(word string) string {
		*off = upper(word) == "NO"
		if !*off && upper(word) != "YES" {
			return "argument must be 'yes' or 'no'"
		}
		return ""
	}}
}

func configGet(c *call) replied {
	o := c.tx.Options()
	patterns := make([]string, len(c.words))
	for i, word := range c.words {
		patterns[i] = lower(word)
	}
	var items []Reply
	settings, _ := c.withScriptSettings(c.settings(&o))
	for _, s := range settings {
		for _, name := range s.names {
			i := slices.IndexFunc(patterns, func(pattern string) bool { return glob.Match(pattern, name) })
			if i < 0 {
				continue
			}
			if patterns[i] == name {
				name = c.words[i] // Redis repeats the caller's spelling
			}
			items = append(items, bulk(name), bulk(s.value))
		}
	}
	return c.reply.whole(mapOf(items...))
}

// configSet changes all of the settings or none.
func configSet(c *call) replied {
	failIf(len(c.words)%2 != 0, errSyntax)
	o := c.tx.Options()
	settings, apply := c.withScriptSettings(c.settings(&o))
	var changes []func()
	seen := map[int]bool{}
	for c.more() {
		name, word := c.next(), c.next()
		folded := lower(name)
		i := slices.IndexFunc(settings, func(s setting) bool { return slices.Contains(s.names, folded) })
		failIf(i < 0, "ERR Unknown option or number of arguments for CONFIG SET - '"+cString(name)+"'")
		failIf(seen[i], errConfig(name, "duplicate parameter"))
		seen[i] = true
		changes = append(changes, func() {
			complaint := settings[i].set(word)
			failIf(complaint != "", errConfig(folded, complaint))
		})
	}
	for _, change := range changes {
		change()
	}
	check(c.tx.Configure(o))
	apply()
	return c.reply.ok()
}

func errConfig(name, complaint string) string {
	return "ERR CONFIG SET failed (possibly related to argument '" + name + "') - " + complaint
}
