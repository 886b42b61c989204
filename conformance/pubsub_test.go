package conformance

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"net"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/db/server"
	"github.com/redisds/redisds/internal/testkit/oracle"
)

// A step is commands with semicolons between them. Each word with bars is a choice, in which _
// is nothing, and @n is the ID of client n.
var (
	pubsubSteps = strings.Split(`SUBSCRIBE a|b|ab|"" _|a|b
		PSUBSCRIBE a*|*b|?|a _|*
		SSUBSCRIBE a|b _|ab
		UNSUBSCRIBE|PUNSUBSCRIBE|SUNSUBSCRIBE _|a|b|a*|* _|_|ab
		PUBLISH|PUBLISH|SPUBLISH a|b|ab|"" x|""
		PUBLISH a|b 1 ; PUBLISH a|ab 2 ; PING
		PUBSUB CHANNELS|SHARDCHANNELS|NUMSUB|SHARDNUMSUB|NUMPAT|what _|a|a*|* _|_|b
		HELLO 2|3|3
		RESET|PING|ECHO|GET|what|EXEC|SUBSCRIBE _|_|x
		MULTI ; PUBLISH a 1 ; SUBSCRIBE|PSUBSCRIBE|SSUBSCRIBE|ECHO a ; PING ; PUBLISH a 2 ; EXEC
		EVAL "return{redis.call(ARGV[1],ARGV[2],1)}" 0 PUBLISH|SPUBLISH a|b
		CLIENT REPLY OFF ; SUBSCRIBE|UNSUBSCRIBE|ECHO a ; PUBLISH a 1 ; RESET
		CLIENT INFO
		CONFIG SET notify-keyspace-events ""|Ex|xK|KEe|e|?x ; CONFIG GET notify-keyspace-events`, "\n")

	// Redis remembers the keys of a client that has stopped tracking, until a flush.
	trackingSteps = strings.Split(`CLIENT TRACKING ON _|_|_|OPTIN|OPTOUT _|_|_|NOLOOP|OPTIN|what
		CLIENT TRACKING ON BCAST|BCAST|_ PREFIX a|b|ab _|_|NOLOOP|OPTIN|PREFIX
		CLIENT TRACKING ON BCAST PREFIX a PREFIX b|ab
		CLIENT TRACKING ON REDIRECT @0|@0|@1|0|x _|_|BCAST|NOLOOP
		CLIENT TRACKING OFF|OFF|what ; CLIENT TRACKINGINFO ; FLUSHALL|FLUSHDB
		CLIENT GETREDIR|TRACKINGINFO|INFO
		CLIENT CACHING YES|NO|what ; CLIENT TRACKINGINFO ; GET a|b ; GET ab
		CLIENT CACHING YES|NO ; MULTI ; PTTL a|b ; GET ab ; EXEC ; GET b
		GET|EXISTS|TYPE|LLEN|STRLEN|TOUCH|GETDEL|GETEX|PERSIST a|b|ab
		MGET a|b ab|b
		LRANGE a|b 0 -1
		SET|RPUSH|APPEND|SETNX|SADD a|b|ab 1
		DEL|INCR|LPOP a|b|ab
		MSET a 1 b|ab 2
		RENAME|COPY a|b b|ab
		MULTI ; GET a|b ; SET a|b 1 ; GET a|b ; EXEC
		EVAL "return{redis.pcall(ARGV[1],ARGV[2]),redis.pcall(ARGV[3],ARGV[4])}" 0 GET|DEL a|b GET|INCR a|b|ab
		CLIENT CACHING YES|NO ; EVAL "return{redis.pcall('GET','a')}" 0|1 b
		SELECT 0|1
		HELLO 3|3|3|2`, "\n")
)

// A talker is a connection that may be sent messages.
type talker struct {
	net.Conn
	in *bufio.Reader
}

// say sends some lines, and returns all that arrives until they have run.
func (c talker) say(t *testing.T, lines string) (arrived []reply) {
	const end = "the-end"
	c.SetDeadline(time.Now().Add(time.Minute))
	fmt.Fprintf(c, "%s\r\nPING %s\r\n", strings.ReplaceAll(lines, ";", "\r\n"), end)
	for {
		r := readReply(t, c.in)
		if strings.Contains(r.String(), end) {
			return arrived
		}
		arrived = append(arrived, r)
	}
}

// gather connects three clients, whose IDs begin at 20 on any server.
func gather(t *testing.T, socket string) (clients []talker) {
	for len(clients) < 3 {
		conn, err := net.Dial("unix", socket)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { conn.Close() })
		c := talker{conn, bufio.NewReader(conn)}
		if c.say(t, "CLIENT ID")[0].int() >= 20 {
			clients = append(clients, c)
		}
	}
	return clients
}

var listenerFields = regexp.MustCompile(` (flags|sub|psub|ssub|redir|resp)=\S+`)

// heard runs a step on one client, and returns what every client got. It removes the orders that
// come from Redis's hash tables, and the grouping of invalidations.
func heard(t *testing.T, clients []talker, speaker int, step string) string {
	arrived := make([][]reply, len(clients))
	arrived[speaker] = clients[speaker].say(t, step)
	var text strings.Builder
	for i, c := range clients {
		var ordered, unordered []string
		invalid := map[string]bool{}
		for _, r := range append(arrived[i], c.say(t, "")...) {
			switch s := r.String(); {
			case strings.Contains(s, `invalidate" `):
				keys := r.items[len(r.items)-1]
				invalid[r.head+" all"] = invalid[r.head+" all"] || keys.items == nil
				for _, key := range keys.items {
					invalid[r.head+key.text] = true
				}
				continue
			case strings.Contains(s, `["pmessage"`):
				unordered, r.items[1] = append(unordered, s), reply{}
			case strings.Contains(s, `unsubscribe" `) && len(strings.Fields(step)) == 1:
				unordered, r.items[1] = append(unordered, r.items[1].String()), reply{}
			case strings.Contains(step, "CHANNELS"):
				slices.SortFunc(r.items, func(a, b reply) int { return strings.Compare(a.text, b.text) })
			case strings.Contains(s, `"proto"`):
				r.items[3] = reply{} // the version
			case strings.Contains(s, "laddr="):
				r.text = fmt.Sprint(listenerFields.FindAllString(r.text, -1))
			}
			ordered = append(ordered, r.String())
		}
		slices.Sort(unordered)
		fmt.Fprintln(&text, "client", i, ordered, unordered, invalid)
	}
	return text.String()
}

func TestHistoriesOfMessages(t *testing.T) {
	ids := strings.NewReplacer("@0", "20", "@1", "21", "_", "")
	for name, steps := range map[string][]string{"pubsub": pubsubSteps, "tracking": trackingSteps} {
		t.Run(name, func(t *testing.T) {
			_, socket := serve(t, nil, withScripts())
			ours, theirs := gather(t, socket), gather(t, oracle.Start(t, "redis-7.2").Socket)
			for seed := *firstSeed; seed < *firstSeed+*histories; seed++ {
				random, log := rand.New(rand.NewPCG(seed, 0)), ""
				play := func(speaker int, step string) {
					log += fmt.Sprintln(speaker, step)
					if got, want := heard(t, ours, speaker, step), heard(t, theirs, speaker, step); got != want {
						t.Fatalf("-seed %d:\n%s\ngot\n%swant\n%s", seed, log, got, want)
					}
				}
				for i := range ours {
					play(i, "RESET")
				}
				play(0, `FLUSHALL ; CONFIG SET notify-keyspace-events ""`)
				if name == "tracking" && seed%2 == 0 {
					play(0, "SUBSCRIBE __redis__:invalidate")
				}
				for range historySteps {
					words := strings.Fields(steps[random.IntN(len(steps))])
					for i, word := range words {
						choices := strings.Split(word, "|")
						words[i] = ids.Replace(choices[random.IntN(len(choices))])
					}
					play(random.IntN(len(ours)), strings.Join(words, " "))
				}
			}
		})
	}
}

func TestABrokenRedirect(t *testing.T) {
	var said []string
	_, socket := serve(t, nil, server.Options{})
	for _, socket := range []string{socket, oracle.Start(t, "redis-7.2").Socket} {
		clients := gather(t, socket)[:2]
		heard(t, clients, 0, "HELLO 3 ; CLIENT TRACKING ON REDIRECT 22 ; GET k ; CLIENT KILL ID 22")
		said = append(said, heard(t, clients, 1, "SET k v")+heard(t, clients, 0, "CLIENT TRACKINGINFO ; CLIENT INFO"))
	}
	if said[0] != said[1] {
		t.Errorf("got\n%swant\n%s", said[0], said[1])
	}
}
