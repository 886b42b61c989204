package command_test

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/object"
)

// play runs a script with a line "command -> reply" for each step. A reply's line
// breaks are written as " | ". If a reply ends in "...", only its start is compared.
func play(t *testing.T, s *command.Session, script string) {
	t.Helper()
	for line := range strings.Lines(strings.TrimSpace(script)) {
		words, want, _ := strings.Cut(strings.TrimSpace(line), " -> ")
		got := strings.ReplaceAll(s.Do(t.Context(), strings.Fields(words)...).String(), "\n", " | ")
		if start, open := strings.CutSuffix(want, "..."); got != want && !(open && strings.HasPrefix(got, start)) {
			t.Errorf("%s\n got %s\nwant %s", words, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	s := command.NewSession(newDB(t, db.Options{}))
	play(t, s, `
		nosuch a b -> (error) ERR unknown command 'nosuch', with args beginning with: 'a' 'b'...
		ſet k v -> (error) ERR unknown command 'ſet'...
		object|encoding k -> (error) ERR unknown command 'object|encoding'...
		fcall x 0 -> (error) ERR unknown command 'fcall', with args beginning with: 'x' '0' (Redis has this command, but it is outside the scope of redisds)
		Config Rewrite -> (error) ERR unknown subcommand 'Rewrite'. Try CONFIG HELP. (Redis has this command...
		object what -> (error) ERR unknown subcommand 'what'. Try OBJECT HELP.
		object -> (error) ERR wrong number of arguments for 'object' command
		object encoding -> (error) ERR wrong number of arguments for 'object|encoding' command
		sadd s a -> (integer) 1
		srandmember s -3 -> 1) "a" | 2) "a" | 3) "a"
		srandmember s -9999999999 -> (error) ERR value is out of range
		spop s 9999999999 -> 1) "a"`)
	if reply := s.Do(t.Context()); reply.Err() == nil {
		t.Errorf("no words gave %v", reply)
	}

	s.Do(t.Context(), "HSET", "h", "f", strings.Repeat("v", 1<<20))
	play(t, s, "HRANDFIELD h -1000 WITHVALUES -> (error) ERR value is out of range")
}

func TestAnErrorCannotCarryControlBytes(t *testing.T) {
	reply := command.NewSession(newDB(t, db.Options{})).Do(t.Context(), "a\x1b[2J\r\n+OK")
	if got, want := reply.String(), `(error) ERR unknown command 'a\x1b[2J  +OK'`; !strings.HasPrefix(got, want) {
		t.Errorf("shown as %q, want %q", got, want)
	}
	if resp := string(reply.AppendRESP(nil)); strings.Count(resp, "\n") != 1 {
		t.Errorf("%q is not one line", resp)
	}
}

func TestReplyAccessors(t *testing.T) {
	s := command.NewSession(newDB(t, db.Options{}))
	for _, line := range []string{"MULTI", "INCR n", "GET n", "GET none", "LPOP none 1"} {
		s.Do(t.Context(), strings.Fields(line)...)
	}
	reply := s.Do(t.Context(), "EXEC")
	if got, want := string(reply.AppendRESP(nil)), "*4\r\n:1\r\n$1\r\n1\r\n$-1\r\n*-1\r\n"; got != want {
		t.Fatalf("RESP is %q, want %q", got, want)
	}
	items, isArray := reply.Array()
	n, isInt := items[0].Int()
	text, isText := items[1].Text()
	if !isArray {
		t.Error("the reply of EXEC is not an array")
	}
	if n != 1 || !isInt {
		t.Errorf("Int gave %d, %t; want 1, true", n, isInt)
	}
	if text != "1" || !isText {
		t.Errorf("Text gave %q, %t; want \"1\", true", text, isText)
	}
	for i, want := range []bool{false, false, true, true} {
		if items[i].IsNil() != want {
			t.Errorf("IsNil of item %d is %t", i, !want)
		}
	}
	if _, ok := items[0].Text(); ok {
		t.Error("an integer claims to be text")
	}
}

func TestDeadlinesFollowTheClock(t *testing.T) {
	now := time.UnixMilli(1_000_000_000_000)
	s := command.NewSession(newDB(t, db.Options{Now: func() time.Time { return now }, Interval: -1}))
	play(t, s, `
		SET k v EX 10 -> OK
		SET idle v -> OK
		PEXPIRETIME k -> (integer) 1000000010000
		TIME -> 1) "1000000000" | 2) "0"
		SET far v PXAT 9223372036854775807 -> OK
		EXPIRETIME far -> (integer) 9223372036854776
		EXPIRE far -18446744073709552 -> (error) ERR invalid expire time in 'expire' command
		WATCH k -> OK`)
	now = now.Add(8500 * time.Millisecond)
	play(t, s, `
		TTL k -> (integer) 2
		OBJECT IDLETIME idle -> (integer) 8`)
	now = now.Add(1500 * time.Millisecond)
	play(t, s, "PTTL k -> (integer) 0")
	now = now.Add(time.Millisecond)
	play(t, s, `
		MULTI -> OK
		EXEC -> (nil)
		GET k -> (nil)
		INFO keyspace -> # Keyspace | db0:keys=2,expires=1,avg_ttl=0
		INFO STATS -> # Stats | expired_keys:1 | evicted_keys:0 | keyspace_hits:5 | keyspace_misses:1`)
}

func TestRestoredValueInheritsNoUsage(t *testing.T) {
	s := command.NewSession(newDB(t, db.Options{Policy: db.AllKeysLFU, Now: func() time.Time { return time.Unix(0, 0) }, Interval: -1}))
	play(t, s, "SET k v -> OK")
	payload, _ := s.Do(t.Context(), "DUMP", "k").Text()
	if err := s.Do(t.Context(), "RESTORE", "k", "0", payload, "REPLACE").Err(); err != nil {
		t.Fatal(err)
	}
	play(t, s, "OBJECT FREQ k -> (integer) 5")
}

func TestTransactions(t *testing.T) {
	s := command.NewSession(newDB(t, db.Options{}))
	play(t, s, `
		MULTI -> OK
		SET k v -> QUEUED
		INCR k -> QUEUED
		BLPOP none 0 -> QUEUED
		SELECT 1 -> QUEUED
		DBSIZE -> QUEUED
		EXEC -> 1) OK | 2) (error) ERR value is not an integer or out of range | 3) (nil) | 4) OK | 5) (integer) 0
		MULTI -> OK
		SET k v -> QUEUED
		GET -> (error) ERR wrong number of arguments for 'get' command
		EXEC -> (error) EXECABORT Transaction discarded because of previous errors.
		EXISTS k -> (integer) 0
		WATCH k -> OK
		SET k v -> OK`)
	s.Close()
	play(t, s, `
		MULTI -> OK
		EXEC -> (empty array)`)
}

func TestSettingsOfAProfile(t *testing.T) {
	cfg := object.Redis30()
	play(t, command.NewSession(newDB(t, db.Options{Encoding: cfg})), `
		CONFIG SET list-max-ziplist-entries 1 maxmemory 0 -> (error) ERR wrong number of arguments...
		CONFIG GET list-max-ziplist-e* -> 1) "list-max-ziplist-entries" | 2) "512"
		CONFIG SET list-max-ziplist-entries 1 -> OK
		CONFIG SET lfu-decay-time 0 -> OK
		CONFIG GET lfu-decay-time -> 1) "lfu-decay-time" | 2) "0"
		CONFIG GET maxmemory-polİcy -> (empty array)
		RPUSH l a b -> (integer) 2
		OBJECT ENCODING l -> "linkedlist"
		CONFIG SET maxmemory 1 -> OK
		RPUSH l c -> (error) OOM command not allowed when used memory > 'maxmemory'.
		LPOP l -> "a"`)
	if cfg.ListMaxEntries != 512 {
		t.Error("CONFIG SET changed the caller's Config")
	}
}

func TestHelp(t *testing.T) {
	s := command.NewSession(newDB(t, db.Options{}))
	play(t, s, `
		HELP -> HELP <command> shows its arguments...
		help get -> GET key
		help object freq -> OBJECT FREQ key
		help @transactions -> DISCARD | EXEC | MULTI | UNWATCH | WATCH key ...
		OBJECT HELP -> 1) OBJECT ENCODING key | 2) OBJECT FREQ key...
		help what -> (error) ERR no help for 'WHAT'. Try HELP.`)
	for _, name := range command.Names() {
		if err := s.Do(t.Context(), "HELP", name).Err(); err != nil {
			t.Error(err)
		}
	}
}

func TestScanMissesNoKeyWhileTheTableGrows(t *testing.T) {
	s := command.NewSession(newDB(t, db.Options{}))
	unseen := map[string]bool{}
	for i := range 500 {
		unseen["old"+strconv.Itoa(i)] = true
		s.Do(t.Context(), "SET", "old"+strconv.Itoa(i), "v")
	}
	calls := 0
	for cursor := "0"; calls == 0 || cursor != "0"; calls++ {
		reply, _ := s.Do(t.Context(), "SCAN", cursor, "MATCH", "old*").Array()
		cursor, _ = reply[0].Text()
		keys, _ := reply[1].Array()
		for _, key := range keys {
			text, _ := key.Text()
			delete(unseen, text)
		}
		for i := range 8 {
			s.Do(t.Context(), "SET", "new"+strconv.Itoa(8*calls+i), "v")
		}
	}
	if len(unseen) > 0 {
		t.Errorf("the scan missed %d keys", len(unseen))
	}
	if calls < 25 { // about 50 are usual, and the number depends on the hash seed
		t.Errorf("the scan took only %d calls, so the table hardly grew during it", calls)
	}
}

func TestWaitsEnd(t *testing.T) {
	d := newDB(t, db.Options{})
	s := command.NewSession(d)
	if got := string(s.Do(t.Context(), "BLPOP", "q", "0.001").AppendRESP(nil)); got != "*-1\r\n" {
		t.Errorf("a timeout gave %q", got)
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	if err := s.Do(ctx, "BLPOP", "q", "100").Err(); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("the end of the context gave %v", err)
	}
	go d.Close()
	if err := s.Do(t.Context(), "BZPOPMIN", "z", "0").Err(); !errors.Is(err, db.ErrClosed) {
		t.Errorf("Close gave %v", err)
	}
}

func TestEachElementIsDeliveredOnce(t *testing.T) {
	const producers, consumers, each = 3, 5, 400
	d := newDB(t, db.Options{})
	delivered := make(chan int, 2*producers*each)
	ctx, stop := context.WithCancel(t.Context())
	var wg sync.WaitGroup
	for id := range consumers {
		wg.Add(1)
		go func() {
			defer wg.Done()
			for s := command.NewSession(d); ctx.Err() == nil; {
				brief, cancel := context.WithTimeout(ctx, time.Duration(1+id)*20*time.Microsecond)
				if items, ok := s.Do(brief, "BLPOP", "a", "b", "0").Array(); ok {
					text, _ := items[1].Text()
					n, _ := strconv.Atoi(text)
					delivered <- n
				}
				cancel()
			}
		}()
	}
	for id := range producers {
		go func() {
			s := command.NewSession(d)
			for i := range each {
				s.Do(ctx, "RPUSH", "ab"[i%2:][:1], strconv.Itoa(id*each+i))
				runtime.Gosched()
			}
		}()
	}
	var got []int
	for giveUp := time.After(time.Minute); len(got) < producers*each; {
		select {
		case n := <-delivered:
			got = append(got, n)
		case <-giveUp:
			t.Fatalf("only %d elements arrived", len(got))
		}
	}
	stop()
	wg.Wait()
	slices.Sort(got)
	if distinct := len(slices.Compact(got)); distinct != producers*each || len(delivered) > 0 {
		t.Errorf("%d distinct elements arrived, and %d more after them; want %d and 0", distinct, len(delivered), producers*each)
	}
}

// The figures are those of Redis 7.2.
func TestWhatCountsAsAHit(t *testing.T) {
	for script, want := range map[string][2]int64{
		"EXISTS k no": {1, 1}, "TTL k": {1, 0}, "PTTL no": {0, 1}, "OBJECT IDLETIME k": {1, 0},
		"GETSET k 1": {1, 0}, "SET k 1 XX GET": {1, 0}, "SET k 1 NX": {}, "COPY k new": {1, 0},
		"LPOP l": {}, "BLPOP l 0": {}, "HDEL no f": {}, "EXPIRE k 9": {}, "RENAMENX k new": {},
		"BITOP OR new k no": {1, 1}, "SUNIONSTORE new no": {0, 1},
		"MULTI,SET k 1,GET k,GET no,EXEC": {1, 1}, "MULTI,LPOP no,EXEC": {},
	} {
		d := newDB(t, db.Options{})
		s := command.NewSession(d)
		for line := range strings.SplitSeq("SET k v,RPUSH l a,"+script, ",") {
			s.Do(t.Context(), strings.Fields(line)...)
		}
		_ = d.View(func(tx *db.Tx) error {
			if got := [2]int64{tx.Stats().Hits, tx.Stats().Misses}; got != want {
				t.Errorf("%s: hits and misses are %d, want %d", script, got, want)
			}
			return nil
		})
	}
}

// If an object outlived its command, the second command would not count as a use of the
// key.
func TestEachQueuedCommandStartsAfresh(t *testing.T) {
	play(t, command.NewSession(newDB(t, db.Options{Policy: db.AllKeysLFU, LFULogFactor: -1, LFUDecayMinutes: -1})), `
		MULTI -> OK
		SET k v -> QUEUED
		EXPIRE k 100 -> QUEUED
		OBJECT FREQ k -> QUEUED
		EXEC -> 1) OK | 2) (integer) 1 | 3) (integer) 6`)
}
