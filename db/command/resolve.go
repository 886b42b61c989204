package command

import (
	"slices"
	"strings"
	"sync"
)

// A command is a row of the table.
type command struct {
	name  string // in lower case; a subcommand is "object|freq"
	arity int    // the words, the name included; -n is n or more
	flags flags
	run   func(*call) Reply // nil if it only has subcommands
	usage string
}

type flags uint8

const (
	grows     flags = 1 << iota // it may need memory, so it is refused at the limit
	immediate                   // MULTI does not queue it
	edits                       // it writes, but only takes away or rearranges
	reads                       // it grows, but the keys that it looks up are its sources
)

// counted reports whether the command's lookups are hits and misses. In Redis
// those of a key that is about to be written are not.
func (f flags) counted() bool { return f&(grows|edits) == 0 || f&reads != 0 }

type group struct {
	name     string
	commands []command
}

// depth returns the number of words in the command's name.
func (cmd *command) depth() int { return 1 + strings.Count(cmd.name, "|") }

// index maps each name to its command, in both upper and lower case.
var index = sync.OnceValue(func() map[string]*command {
	byName := map[string]*command{}
	for _, g := range table() {
		for i, cmd := range g.commands {
			byName[cmd.name], byName[upper(cmd.name)] = &g.commands[i], &g.commands[i]
		}
	}
	return byName
})

func lookup(name string) *command {
	if cmd := index()[name]; cmd != nil {
		return cmd
	}
	return index()[upper(name)]
}

// Names returns the name of every command in upper case, sorted. A subcommand
// follows its command and a space, as in "OBJECT ENCODING". The slice is the
// caller's own, and is made anew at each call.
func Names() (names []string) {
	for _, g := range table() {
		for _, cmd := range g.commands {
			names = append(names, cmd.title())
		}
	}
	slices.Sort(names)
	return names
}

func (cmd *command) title() string { return strings.ReplaceAll(upper(cmd.name), "|", " ") }

const quoteLimit = 128 // of what an error repeats

// resolve returns the command that args call for, or else why there is none.
func resolve(args []string) (*command, Reply) {
	if len(args) == 0 {
		return nil, failure("ERR empty command", nil)
	}
	name := args[0]
	cmd := lookup(name)
	if cmd != nil && cmd.run == nil && len(args) > 1 {
		name += "|" + args[1]
		cmd = lookup(name)
	} else if cmd != nil && cmd.depth() > 1 {
		cmd = nil
	}
	switch {
	case cmd == nil:
		return nil, failure(errUnknown(name, args), nil)
	case cmd.arity >= 0 && len(args) != cmd.arity || len(args) < -cmd.arity:
		return nil, failure(errArity(cmd.name), nil)
	}
	return cmd, null
}

func errUnknown(name string, args []string) string {
	if slices.Contains(strings.Fields(outOfScope), upper(name)) {
		return "ERR '" + lower(name) + "' is a Redis command that is outside the scope of redisds. Try HELP."
	}
	if name != args[0] {
		return "ERR unknown subcommand '" + clipped(args[1], quoteLimit) + "'. Try " + upper(args[0]) + " HELP."
	}
	quoted := ""
	for _, arg := range args[1:] {
		if len(quoted) < quoteLimit {
			quoted += "'" + clipped(arg, quoteLimit-len(quoted)) + "' "
		}
	}
	return "ERR unknown command '" + clipped(name, quoteLimit) + "', with args beginning with: " + quoted
}

// outOfScope names the rest of Redis 7.2's commands.
const outOfScope = `
	ACL ASKING AUTH BGREWRITEAOF BGSAVE CLIENT CLUSTER COMMAND DEBUG EVAL EVALSHA
	EVALSHA_RO EVAL_RO FAILOVER FCALL FCALL_RO FUNCTION HELLO LASTSAVE LATENCY LCS
	LOLWUT MIGRATE MODULE MONITOR PFADD PFCOUNT PFDEBUG PFMERGE PFSELFTEST PSUBSCRIBE
	PSYNC PUBLISH PUBSUB PUNSUBSCRIBE QUIT READONLY READWRITE REPLCONF REPLICAOF RESET
	RESTORE-ASKING ROLE SAVE SCRIPT SHUTDOWN SLAVEOF SLOWLOG SORT SORT_RO SPUBLISH
	SSUBSCRIBE SUBSCRIBE SUNSUBSCRIBE SYNC UNSUBSCRIBE WAIT WAITAOF
	CONFIG|RESETSTAT CONFIG|REWRITE
	MEMORY|DOCTOR MEMORY|MALLOC-STATS MEMORY|PURGE MEMORY|STATS`
