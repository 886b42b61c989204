package command

import (
	"errors"
	"slices"
	"strings"
	"sync"

	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/robj"
)

// A command is a row of the table.
type command struct {
	name  string // in lower case; a subcommand is "object|freq"
	arity int    // the number of words, with the name; -n means n or more
	flags flags
	keys  keySpecs
	run   func(*call) replied // nil if it only has subcommands
	usage string              // the arguments, for HELP and COMMAND DOCS
}

type flags uint64

const (
	grows       flags = 1 << iota // it writes and may need memory, so it is refused at the limit
	edits                         // it writes, and runs at the memory limit too
	reads                         // its lookups count as hits and misses, although it writes
	blocks                        // it may wait for a key
	anyKey                        // it may use keys that its row does not locate, or other databases
	immediate                     // MULTI does not queue it
	served                        // only a session of package server has it
	scripted                      // only a session with scripts has it
	runsScript                    // it runs a script, which may call other commands
	noAuth                        // a client may run it before it has authenticated
	noTx                          // it uses nothing of the keyspace, and so takes no lock
	noMulti                       // it cannot run inside a Tx, so MULTI refuses it
	allKeysRead                   // it reads a whole database
	runsQueue                     // it runs what MULTI has queued, and so writes if that does
	healthCheck                   // it fails whenever writes do because a save has failed
	family                        // it has subcommands, although it also runs without one

	// These flags say which release added the command, and so which profiles have it. A row
	// with none is in Redis 3.0. A row has the last two if Redis and Valkey each added it.
	since62     // it came after 3.0
	since72     // it came after 6.2
	since74     // Valkey has it too
	since88     // Valkey lacks it
	sinceValkey // Redis lacks it

	// Before these releases, the command takes only the least number of words.
	longerSince62
	longerSince72

	// These flags are not written in the table. load derives them from the other
	// columns.
	subcommand   // its name has two words
	keywordKeys  // some of its keys follow a keyword
	firstKeyOnly // its only key is the word after its name, as for most commands
)

// rowShift is the position in a command's flags of the number of its row, which load adds.
const rowShift = 48

func (cmd *command) row() uint { return uint(cmd.flags >> rowShift) }

// writes reports whether the command may change a key.
func (f flags) writes() bool { return f&(grows|edits) != 0 }

// since returns the releases that added the command. The flags are in their order.
func (f flags) since() robj.CommandSet { return robj.CommandSet(f % (2 * sinceValkey) / since62) }

// counted reports whether the command's lookups count as hits and misses. Redis does
// not count the lookup of a key that is about to be written.
func (f flags) counted() bool { return !f.writes() || f&reads != 0 }

type group struct {
	name     string
	commands []command
}

// depth returns the number of words in the command's name.
func (cmd *command) depth() int {
	if cmd.flags&subcommand != 0 {
		return 2
	}
	return 1
}

// parent returns the name of a subcommand's command, or else "".
func (cmd *command) parent() string { return cmd.name[:max(strings.IndexByte(cmd.name, '|'), 0)] }

func (cmd *command) hasSubcommands() bool { return cmd.run == nil || cmd.flags&family != 0 }

// The table and its index are made on first use. Commands such as HELP read them,
// and Go does not allow a variable's initializer to refer to the variable.
var (
	loadOnce  sync.Once
	allGroups []group
)

func load() {
	allGroups = table()
	var row flags
	for _, g := range allGroups {
		for i := range g.commands {
			cmd := &g.commands[i]
			vocabulary.add(cmd.name).command = cmd
			addKeywords(cmd)
			cmd.flags |= row << rowShift
			row++
			if cmd.parent() != "" {
				cmd.flags |= subcommand
			}
			if slices.ContainsFunc(cmd.keys, func(spec keySpec) bool { return spec.keyword != "" }) {
				cmd.flags |= keywordKeys
			}
			if len(cmd.keys) == 1 && &cmd.keys[0] == &oneKey[0] && cmd.flags&anyKey == 0 {
				cmd.flags |= firstKeyOnly
			}
		}
	}
}

func groups() []group {
	loadOnce.Do(load)
	return allGroups
}

func lookup(name string) *command {
	if t := vocabulary.find(name); t != nil {
		return t.command
	}
	return nil
}

// sub returns a subcommand of cmd, or nil.
func (cmd *command) sub(name string) *command {
	full := append(append(make([]byte, 0, 32), cmd.name...), '|')
	return lookup(view.String(append(full, name[:min(len(name), quoteLimit)]...)))
}

// Names returns the name of every command in upper case, sorted. A subcommand follows
// its command and a space, as in "OBJECT ENCODING". Each call returns a new slice. The
// commands that need a connection to package server, such as HELLO, are left out, as are
// those of scripts.
func Names() (names []string) {
	for _, g := range groups() {
		for _, cmd := range g.commands {
			if cmd.flags&(served|scripted) == 0 {
				names = append(names, cmd.title())
			}
		}
	}
	slices.Sort(names)
	return names
}

func (cmd *command) title() string { return strings.ReplaceAll(upper(cmd.name), "|", " ") }

// quoteLimit is the most bytes of the caller's words that an error quotes.
const quoteLimit = 128

// resolve returns the command that args name, and an error if it cannot run with these
// args. The command is nil if the session does not have it.
func (s *Session) resolve(args []string) (*command, *replyError) {
	if len(args) == 0 {
		return nil, newError("ERR empty command", nil)
	}
	cmd, depth := find(args)
	switch {
	case cmd != nil && cmd.flags&served != 0 && s.client() == nil:
		return nil, newError(errUnknown(1, args)+noteNeedsServer, errors.ErrUnsupported)
	case cmd != nil && cmd.flags&scripted != 0 && s.scripts == nil:
		return nil, newError(errUnknown(1, args)+noteNeedsScripts, errors.ErrUnsupported)
	case cmd == nil && slices.Contains(strings.Fields(outOfScope), upper(strings.Join(args[:depth], "|"))):
		return nil, newError(strings.TrimSpace(errUnknown(depth, args))+noteOutOfScope, errors.ErrUnsupported)
	case cmd == nil && typeLeftOut(args[0]) != "":
		note := " (it is a command on " + typeLeftOut(args[0]) + ", which are outside the scope of redisds)"
		return nil, newError(strings.TrimSpace(errUnknown(depth, args))+note, errors.ErrUnsupported)
	case cmd == nil:
		return nil, newError(errUnknown(depth, args), nil)
	case !s.has(cmd):
		return nil, newError(errUnknown(depth, args), robj.NeedsProfile{Since: cmd.flags.since()})
	case !s.takes(cmd, len(args)):
		return cmd, newError(errArity(cmd.name), nil)
	}
	return cmd, nil
}

// mayHave reports whether the session has the connection or the scripts that a command needs.
func (s *Session) mayHave(cmd *command) bool {
	return (cmd.flags&served == 0 || s.client() != nil) && (cmd.flags&scripted == 0 || s.scripts != nil)
}

// find returns the command that the first one or two words name, or nil, and the
// number of those words.
func find(args []string) (cmd *command, depth int) {
	cmd = lookup(args[0])
	switch {
	case cmd == nil || cmd.depth() > 1:
		return nil, 1
	case cmd.hasSubcommands() && len(args) > 1:
		return cmd.sub(args[1]), 2
	}
	return cmd, 1
}

// errUnknown returns Redis's text for a command or a subcommand that it does not
// know. Clients test how this text begins.
func errUnknown(depth int, args []string) string {
	if depth > 1 {
		return "ERR unknown subcommand '" + clipped(args[1], quoteLimit) + "'. Try " + upper(args[0]) + " HELP."
	}
	quoted := ""
	for _, arg := range args[1:] {
		if len(quoted) < quoteLimit {
			quoted += "'" + clipped(arg, quoteLimit-len(quoted)) + "' "
		}
	}
	return "ERR unknown command '" + clipped(args[0], quoteLimit) + "', with args beginning with: " + quoted
}

const (
	noteOutOfScope  = " (Redis has this command, but it is outside the scope of redisds)"
	noteNeedsServer = "(it needs a connection to a server, so it is outside the scope of a plain session)"
)

// outOfScope names the rest of Redis 7.2's commands.
const outOfScope = `
	BGREWRITEAOF DEBUG FAILOVER FCALL FCALL_RO FUNCTION LATENCY
	LOLWUT MIGRATE MODULE MONITOR PFDEBUG PFSELFTEST PSYNC REPLCONF REPLICAOF
	RESTORE-ASKING ROLE SLAVEOF SLOWLOG SYNC WAITAOF
	CLIENT|PAUSE CLIENT|UNPAUSE COMMAND|GETKEYSANDFLAGS CONFIG|REWRITE
	MEMORY|DOCTOR MEMORY|MALLOC-STATS MEMORY|PURGE MEMORY|STATS SCRIPT|DEBUG
	ACL|CAT ACL|DELUSER ACL|DRYRUN ACL|GENPASS ACL|GETUSER ACL|LIST ACL|LOAD ACL|LOG ACL|SAVE ACL|SETUSER ACL|USERS
	CLUSTER|ADDSLOTS CLUSTER|ADDSLOTSRANGE CLUSTER|BUMPEPOCH CLUSTER|COUNT-FAILURE-REPORTS CLUSTER|COUNTKEYSINSLOT
	CLUSTER|DELSLOTS CLUSTER|DELSLOTSRANGE CLUSTER|FAILOVER CLUSTER|FLUSHSLOTS CLUSTER|FORGET CLUSTER|GETKEYSINSLOT
	CLUSTER|LINKS CLUSTER|MEET CLUSTER|MYSHARDID CLUSTER|REPLICAS CLUSTER|REPLICATE CLUSTER|RESET CLUSTER|SAVECONFIG
	CLUSTER|SET-CONFIG-EPOCH CLUSTER|SETSLOT CLUSTER|SLAVES`
