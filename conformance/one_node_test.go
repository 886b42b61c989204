package conformance

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/redis/rueidis"

	"github.com/redisds/redisds/db/script"
	"github.com/redisds/redisds/db/server"
	"github.com/redisds/redisds/db/server/servertest"
	"github.com/redisds/redisds/object"
)

// askEach sends commands that are separated by commas or lines, and compares the replies.
func (p *pair) askEach(commands string) {
	p.t.Helper()
	for _, line := range strings.FieldsFunc(commands, func(r rune) bool { return r == ',' || r == '\n' }) {
		p.ask(strings.Fields(line)...)
	}
}

func TestAClusterOfOneNode(t *testing.T) {
	port, bus := twoFreePorts(t, "127.0.0.1")
	node, live := start(t, "redis-7.2", "--bind", "127.0.0.1", "--port", port, "--cluster-enabled", "yes", "--cluster-port", bus)
	_, socket := serve(t, nil, server.Options{Cluster: true, Scripts: script.New(script.Options{})})
	p := &pair{t: t, theirs: dial(t, live), ours: dialSocket(t, socket)}
	p.theirs("CLUSTER", "ADDSLOTSRANGE", "0", "16383")
	pollUntil(t, func() bool { return strings.Contains(node.ClusterInfo(t.Context()).Val(), "cluster_state:ok") })

	identity := regexp.MustCompile(`[0-9a-f]{40}|:\d+@\d+|:` + port + `\b`)
	for _, protocol := range []string{"2", "3"} {
		mode := func(s side) reply { return s("HELLO", protocol).items[9] }
		p.same("HELLO", mode(p.ours), mode(p.theirs))
		for _, sub := range []string{"SLOTS", "SHARDS", "NODES", "MYID"} {
			got, want := p.ours("CLUSTER", sub).String(), p.theirs("CLUSTER", sub).String()
			if identity.ReplaceAllString(got, ":0") != identity.ReplaceAllString(want, ":0") {
				t.Errorf("CLUSTER %s:\n got %s\nwant %s", sub, got, want)
			}
		}
		p.askEach(`CLUSTER,CLUSTER what,CLUSTER INFO,CLUSTER KEYSLOT,INFO cluster,CONFIG GET databases,CONFIG GET cluster-enabled
			READONLY,READWRITE,ASKING,SELECT 0,SELECT 1,SELECT 99,SELECT -1,SELECT x,SELECT 99999999999,SWAPDB 0 0,SWAPDB x 0,MOVE a 0,MOVE a x
			COPY {a}1 {a}2 DB 0,COPY {a}1 {a}2 DB 1,SORT a BY w*,SORT a BY nosort,SORT a GET #,SORT_RO a GET w*,SORT a STORE b,SORT a STORE {a}
			MSET a 1 b 2,MSET {a}1 1 {a}2 2,MGET {a}1 a {a}2,MGET a a b,ZUNION 3 a b,ZUNION x a b,WATCH a b,BLPOP a b 0,SSUBSCRIBE a b,SUNSUBSCRIBE a b
			MULTI,SPUBLISH a x,GET b,EXEC
			MULTI,SET a 1,PING,SET b 1,EXEC,EXEC,EXISTS a,MULTI,MGET a b,EXEC,MULTI,GET a,GET b,GET,EXEC,MULTI,SELECT 1,GET a,EXEC
			WATCH a,MULTI,GET b,EXEC,WATCH a,MULTI,GET a,GET b,EXEC,SET a 1,MULTI,DEL a,EXEC`)
	}
	for _, key := range []string{"", "123456789", "{}", "{}a", "a{}{b}", "{{a}}", "a{b}{c}", "}a{", "}{a}", "{a", "a}", "\xff\x00{\x80}", "é"} {
		p.ask("CLUSTER", "KEYSLOT", key)
	}

	for _, flags := range []string{"", "#!lua\n", "#!lua flags=allow-cross-slot-keys\n", "#!lua flags=no-cluster\n"} {
		for _, body := range []string{
			"return redis.call('get', 'b')", "redis.call('get', 'a') redis.call('ping') return redis.call('get', 'b')",
			"return redis.call('mget', 'a', 'b')", "return redis.pcall('mget', 'a', 'b')", "return redis.call('select', 1)",
			"return redis.call('cluster', 'keyslot', 'a')", "return redis.call('wait', 1, 0)",
		} {
			p.ask("EVAL", flags+body, "0")
			p.ask("EVAL", flags+body, "1", "a")
			p.ask("EVAL", flags+body, "2", "b", "{b}")
			p.ask("EVAL", flags+body, "2", "a", "b")
		}
	}

	// Queueing a command checks its slots, and does not run it.
	samples, err := os.ReadFile("../db/command/testdata/samples.txt")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(samples)) {
		args := strings.Fields(line)
		if len(args) < 3 || args[0] == "#" || args[0] == "WATCH" || p.theirs("COMMAND", "INFO", args[0]).items[0].items == nil {
			continue
		}
		p.ask("MULTI")
		p.ask(args...)
		p.ask("DISCARD")
	}
}

func TestClusterClients(t *testing.T) {
	ctx := t.Context()
	plain := redis.NewClient(&redis.Options{Addr: servertest.Start(t, servertest.Options{}).Addr(), ReadTimeout: time.Minute})
	defer plain.Close()
	want := shop(ctx, plain)
	for name, o := range map[string]servertest.Options{"port": {}, "memory": {InMemory: true}, "tls": {TLS: true}} {
		o.Cluster, o.Username, o.Password = true, "shop", "secret"
		for _, protocol := range []int{2, 3} {
			s := servertest.Start(t, o)
			options := &redis.ClusterOptions{
				Addrs: []string{s.Addr()}, Username: "shop", Password: "secret", TLSConfig: s.TLSConfig(),
				Protocol: protocol, ReadOnly: protocol == 3, ReadTimeout: time.Minute,
			}
			if o.InMemory {
				options.Dialer = s.Dial
			}
			c := redis.NewClusterClient(options)
			defer c.Close()
			if got := shop(ctx, c); !slices.Equal(got, want) {
				t.Errorf("%s, RESP%d:\n got %q\nwant %q", name, protocol, got, want)
			}
			if err := c.MGet(ctx, "a", "b").Err(); !redis.HasErrorPrefix(err, "CROSSSLOT") {
				t.Errorf("%s: MGET gave %v", name, err)
			}
			if n, err := redis.NewScript("return redis.call('incr', KEYS[1])").Run(ctx, c, []string{"n"}).Int(); n != 1 {
				t.Errorf("%s: a script gave %d, %v", name, n, err)
			}
			if shards, err := c.ClusterShards(ctx).Result(); err != nil || len(shards) != 1 || shards[0].Slots[0].End != 16383 {
				t.Errorf("%s: CLUSTER SHARDS gave %v, %v", name, shards, err)
			}
			s.Restart()
			if got, err := c.Get(ctx, "session:ada").Result(); got != "token" {
				t.Errorf("%s: after a restart, GET gave %q, %v", name, got, err)
			}
		}
	}

	for _, cfg := range []*object.Config{object.Redis72(), object.Valkey91()} {
		o := servertest.Options{Cluster: true}
		o.DB.Encoding = cfg
		c, err := rueidis.NewClient(rueidis.ClientOption{
			InitAddress: []string{servertest.Start(t, o).Addr()}, DisableCache: true, ClientNoTouch: true, ClientNoEvict: true,
		})
		if err != nil {
			t.Fatal(err)
		}
		defer c.Close()
		if n, err := c.Do(ctx, c.B().Incr().Key("n").Build()).AsInt64(); n != 1 || c.Mode() != rueidis.ClientModeCluster {
			t.Errorf("rueidis in mode %s gave %d, %v", c.Mode(), n, err)
		}
	}
}
