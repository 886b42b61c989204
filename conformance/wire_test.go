package conformance

import (
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/server"
	"github.com/redisds/redisds/object"
)

// serve runs our server on a Unix socket, for the length of a test.
func serve(t *testing.T, cfg *object.Config, o server.Options) (s *server.Server, socket string) {
	d, err := db.New(db.Options{Encoding: cfg})
	if err != nil {
		t.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "ours") // a socket's path must be short
	if err != nil {
		t.Fatal(err)
	}
	s, socket = server.New(d, o), filepath.Join(dir, "socket")
	t.Cleanup(func() {
		s.Close()
		d.Close()
		os.RemoveAll(dir)
	})
	l, err := net.Listen("unix", socket)
	if err != nil {
		t.Fatal(err)
	}
	go s.Serve(l)
	return s, socket
}

// newWirePair is like newPair, but our side is reached through a socket too.
func newWirePair(t *testing.T, name string, cfg *object.Config, protocol string) *pair {
	p := newPair(t, name, cfg)
	_, socket := serve(t, cfg, withScripts())
	p.ours = dialSocket(t, socket)
	p.theirs("HELLO", protocol)
	p.ours("HELLO", protocol)
	return p
}

func TestRandomHistoriesInRESP3(t *testing.T) {
	for server, profile := range liveProfiles {
		for _, name := range topicsOf(server) {
			t.Run(server+"/"+name, func(t *testing.T) {
				t.Parallel()
				p := newWirePair(t, server, profile(), "3")
				for seed := *firstSeed; seed < *firstSeed+(*histories+11)/12; seed++ {
					p.play(topics[name], seed)
				}
			})
		}
	}
}

func TestConnectionCommands(t *testing.T) {
	for _, protocol := range []string{"2", "3"} {
		p := newWirePair(t, "redis-7.2", nil, protocol)
		for line := range strings.SplitSeq(`HELLO 4,HELLO x,HELLO 2 what,HELLO 2 AUTH a,HELLO 2 AUTH bob x,HELLO 2 SETNAME é,
			AUTH,AUTH x,AUTH default x,AUTH bob x,AUTH a b c,CLIENT,CLIENT what,CLIENT GETNAME,CLIENT SETNAME é,CLIENT SETNAME a,CLIENT GETNAME,
			CLIENT SETINFO what x,CLIENT SETINFO Lib-Name é,CLIENT SETINFO lib-ver 1,CLIENT LIST TYPE what,CLIENT LIST TYPE pubsub,
			CLIENT LIST ID x,CLIENT LIST ID 0,CLIENT LIST ID,CLIENT LIST what,CLIENT KILL what,CLIENT KILL ID 0,CLIENT KILL ID 999,
			CLIENT KILL ID 999 SKIPME x,CLIENT KILL TYPE what,CLIENT KILL USER bob,CLIENT KILL ID 1 ID,CLIENT KILL ADDR x,CLIENT UNBLOCK x,
			CLIENT UNBLOCK 999,CLIENT UNBLOCK 999 what,CLIENT UNBLOCK 999 ERROR x,BGSAVE x,BGSAVE SCHEDULE x,SAVE x,MULTI,SAVE,EXEC,
			CONFIG GET save,CONFIG GET appendonly,CONFIG GET maxmemory,INFO cluster,INFO what,
			COMMAND what,COMMAND INFO what,COMMAND DOCS what,COMMAND LIST what,COMMAND LIST FILTERBY PATTERN XADD,COMMAND GETKEYS what,
			COMMAND GETKEYS GET,COMMAND GETKEYS PING a,COMMAND GETKEYS ZUNION 3 a,COMMAND GETKEYS XREAD COUNT 1 a b,
			COMMAND GETKEYS SORT a BY store GET b,COMMAND GETKEYS SORT a STORE b STORE c,
			BLPOP none 0.01,BLMOVE none b LEFT LEFT 0.01,XREAD BLOCK 1 STREAMS none $,WATCH k,SET k v,MULTI,EXEC,
			SELECT 1,MULTI,RESET,GET k,GET none,CLIENT GETNAME,QUIT now`, ",") {
			p.ask(strings.Fields(line)...)
		}
	}
}

// TestCommandTable compares what COMMAND says with what the servers say.
func TestCommandTable(t *testing.T) {
	samples, err := os.ReadFile("../db/command/testdata/samples.txt")
	if err != nil {
		t.Fatal(err)
	}
	older := map[string]bool{"help": true} // HELP is our own
	for _, server := range []struct {
		name string
		cfg  *object.Config
	}{{"redis-7.2", nil}, {"valkey-9.1", object.Valkey91()}} {
		p := newWirePair(t, server.name, server.cfg, "3")
		for _, item := range p.ours("COMMAND", "LIST").items {
			name := item.text
			if older[name] {
				continue
			}
			older[name] = true
			got, want := p.ours("COMMAND", "INFO", name).items[0], p.theirs("COMMAND", "INFO", name).items[0]
			if got, want := essentials(got), essentials(want); got != want {
				t.Errorf("COMMAND INFO on %s:\n got %s\nwant %s", server.name, got, want)
			}
			for line := range strings.Lines(string(samples)) {
				if strings.HasPrefix(line, strings.ToUpper(strings.ReplaceAll(name, "|", " "))+" ") && got.items[8].items != nil {
					p.ask(append([]string{"COMMAND", "GETKEYS"}, strings.Fields(line)...)...)
				}
			}
		}
	}
}

// essentials returns a command's name, arity and key positions, and those of its flags
// that we support.
func essentials(info reply) string {
	if info.items == nil {
		return "unknown"
	}
	flags := &info.items[2]
	flags.head = "~"
	flags.items = slices.DeleteFunc(flags.items, func(flag reply) bool {
		// Redis flags SORT_RO as movablekeys only because its patterns name keys that a
		// client cannot find.
		return !slices.Contains(strings.Fields("+write +readonly +denyoom +blocking +no_auth +no_multi +movablekeys"), flag.head) ||
			flag.head == "+movablekeys" && info.items[0].text == "sort_ro"
	})
	if len(flags.items) == 0 {
		flags.items = nil
	}
	return reply{items: info.items[:6]}.String()
}
