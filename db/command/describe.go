package command

import (
	"slices"
	"strings"

	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/internal/algo/glob"
)

// This file has COMMAND, which describes the table to clients.

// offers reports whether a command exists for this call's session.
func (c *call) offers(cmd *command) bool {
	return cmd != nil && c.session.has(cmd) && c.session.mayHave(cmd)
}

// below returns the subcommands of a command. For "" it returns the commands.
func (c *call) below(parent string) (found []*command) {
	for _, g := range groups() {
		for i := range g.commands {
			if cmd := &g.commands[i]; cmd.parent() == parent && c.offers(cmd) {
				found = append(found, cmd)
			}
		}
	}
	return found
}

// named returns the commands that the remaining words name, with nil for an
// unknown name. Without words it returns every command.
func (c *call) named() (found []*command) {
	if !c.more() {
		return c.below("")
	}
	for _, name := range c.rest() {
		cmd := lookup(name)
		if !c.offers(cmd) {
			cmd = nil
		}
		found = append(found, cmd)
	}
	return found
}

func (c *call) subcommands(cmd *command) []*command {
	if !cmd.hasSubcommands() {
		return nil
	}
	return c.below(cmd.name)
}

func commandCount(c *call) replied { return c.reply.int(len(c.below(""))) }

func commandList(c *call) replied {
	wanted := func(*command) bool { return true }
	if c.accept("FILTERBY") {
		filter, word := c.keyword(), lower(c.next())
		failIf(filter != "PATTERN" && filter != "ACLCAT" && filter != "MODULE", errSyntax)
		wanted = func(cmd *command) bool {
			return filter == "PATTERN" && glob.Match(word, cmd.name) || filter == "ACLCAT" && slices.Contains(cmd.categories(), "@"+word)
		}
	}
	c.end()
	var names []Reply
	for _, parent := range c.below("") {
		for _, cmd := range append(c.subcommands(parent), parent) {
			if wanted(cmd) {
				names = append(names, bulk(cmd.name))
			}
		}
	}
	return c.reply.whole(array(names...))
}

func commandGetKeys(c *call) replied {
	args := c.rest()
	cmd, _ := find(args)
	failIf(!c.offers(cmd), "ERR Invalid command specified")
	failIf(!cmd.hasKeys(), "ERR The command has no key arguments")
	failIf(!c.session.takes(cmd, len(args)), "ERR Invalid number of arguments specified for command")
	keys, ok := cmd.keys.appendKeys(nil, args)
	failIf((!ok || len(keys) == 0) && cmd.flags&runsScript == 0, "ERR Invalid arguments specified for command")
	return each(c.reply, keys, c.reply.bulk)
}

// commandInfo is COMMAND INFO, and COMMAND without a subcommand.
func commandInfo(c *call) replied { return c.reply.whole(arrayOf(c.named(), c.infoOf)) }

func (c *call) infoOf(cmd *command) Reply {
	if cmd == nil {
		return Reply{}
	}
	// Old clients find keys from these three numbers. New clients use the keySpecs.
	var first, last, step int
	if len(cmd.keys) > 0 && !cmd.keys[:1].movable() {
		first, last, step = cmd.keys[0].first, cmd.keys[0].last, cmd.keys[0].step
		if last >= 0 {
			last += first
		}
	}
	subcommands := arrayOf(c.subcommands(cmd), c.infoOf)
	if !cmd.hasSubcommands() {
		subcommands = subcommands.as(resp.Set) // Redis sends "no subcommands" as an empty set
	}
	return array(bulk(cmd.name), integer(c.session.arity(cmd)), statuses(cmd.flagNames()), integer(first), integer(last), integer(step),
		statuses(cmd.categories()), statuses(nil), arrayOf(cmd.keys, cmd.specReply).as(resp.Set), subcommands)
}

func statuses(names []string) Reply { return arrayOf(names, status).as(resp.Set) }

// hasKeys reports whether the command's row locates keys. The row of a command such as SPUBLISH
// locates shard channels instead, which have slots as keys do.
func (cmd *command) hasKeys() bool { return len(cmd.keys) > 0 && cmd.flags&noTx == 0 }

// readOnly reports whether the command reads keys and writes none.
func (cmd *command) readOnly() bool {
	return !cmd.flags.writes() && !cmd.mayWriteByScript() && cmd.flags&immediate == 0 && (cmd.hasKeys() || cmd.flags&allKeysRead != 0)
}

// A trait is a name that COMMAND INFO lists if it applies.
type trait struct {
	name    string
	applies bool
}

func namesOf(traits ...trait) (names []string) {
	for _, t := range traits {
		if t.applies {
			names = append(names, t.name)
		}
	}
	return names
}

func (cmd *command) flagNames() []string {
	return namesOf(
		trait{"write", cmd.flags.writes()},
		trait{"readonly", cmd.readOnly()},
		trait{"denyoom", cmd.flags&grows != 0},
		trait{"blocking", cmd.flags&blocks != 0},
		trait{"no_auth", cmd.flags&noAuth != 0},
		trait{"no_multi", cmd.flags&noMulti != 0},
		trait{"movablekeys", cmd.keys.movable()})
}

// categoryNames turns the name of a group into its ACL category, where the two differ.
var categoryNames = strings.NewReplacer("sorted-set", "sortedset", "generic", "keyspace", "transactions", "transaction")

func (cmd *command) categories() []string {
	group := groupOf(cmd)
	return namesOf(
		trait{"@read", cmd.readOnly()},
		trait{"@write", cmd.flags.writes()},
		trait{"@" + categoryNames.Replace(group), group != "server" && cmd.run != nil},
		trait{"@blocking", cmd.flags&blocks != 0})
}

func groupOf(cmd *command) string {
	for _, g := range groups() {
		for i := range g.commands {
			if cmd == &g.commands[i] {
				return g.name
			}
		}
	}
	panic("command: " + cmd.name + " is not in the table")
}

func (cmd *command) specReply(spec keySpec) Reply {
	typed := func(name string, fields ...Reply) Reply {
		return mapOf(bulk("type"), bulk(name), bulk("spec"), mapOf(fields...))
	}
	limit := 0
	if spec.half {
		limit = 2
	}
	begin := typed("index", bulk("index"), integer(spec.first))
	keys := typed("range", bulk("lastkey"), integer(spec.last), bulk("keystep"), integer(spec.step), bulk("limit"), integer(limit))
	switch {
	case spec.parse != nil:
		begin, keys = typed("unknown"), typed("unknown")
	case spec.keyword != "":
		begin = typed("keyword", bulk("keyword"), bulk(spec.keyword), bulk("startfrom"), integer(spec.first))
	case spec.counted:
		keys = typed("keynum", bulk("keynumidx"), integer(0), bulk("firstkey"), integer(1), bulk("keystep"), integer(spec.step))
	}
	access := namesOf(trait{"RW", cmd.flags.writes()}, trait{"RO", !cmd.flags.writes() && cmd.hasKeys()}, trait{"not_key", !cmd.hasKeys()})
	return mapOf(bulk("flags"), statuses(access), bulk("begin_search"), begin, bulk("find_keys"), keys)
}

func commandDocs(c *call) replied { return c.reply.whole(c.docsOf(c.named())) }

func (c *call) docsOf(cmds []*command) Reply {
	var items []Reply
	for _, cmd := range cmds {
		if cmd == nil {
			continue
		}
		docs := []Reply{bulk("summary"), bulk(c.synopsis(cmd)), bulk("group"), bulk(groupOf(cmd))}
		if cmd.usage != "" {
			docs = append(docs, bulk("arguments"), arrayOf(c.argumentsOf(cmd), argument.reply))
		}
		if cmd.hasSubcommands() {
			docs = append(docs, bulk("subcommands"), c.docsOf(c.subcommands(cmd)))
		}
		items = append(items, bulk(cmd.name), mapOf(docs...))
	}
	return mapOf(items...)
}
