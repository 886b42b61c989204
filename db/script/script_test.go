package script_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/db/script"
	"github.com/redisds/redisds/object"
)

func newDB(t testing.TB) *db.DB {
	d, err := db.New(db.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := d.Close(); err != nil {
			t.Error(err)
		}
	})
	return d
}

// sessions returns a function that makes sessions, which share their keys and their scripts.
func sessions(t testing.TB, o script.Options) func() *command.Session {
	d, scripts := newDB(t), script.New(o)
	return func() *command.Session {
		s := command.NewSession(d)
		s.UseScripts(scripts)
		return s
	}
}

// expect checks that the reply to a command contains a text.
func expect(t *testing.T, s *command.Session, want string, args ...string) {
	t.Helper()
	if got := s.Do(t.Context(), args...).String(); !strings.Contains(got, want) {
		t.Errorf("%.200q\n got %.300s\nwant %s", args, got, want)
	}
}

// The module conformance compares many more scripts with a live server.
func TestResults(t *testing.T) {
	s := sessions(t, script.Options{})()
	for source, want := range map[string]string{
		`return {1.9, "a", true, false, {ok = "OK"}}`:                                                                           "1) (integer) 1\n2) \"a\"\n3) (integer) 1\n4) (nil)\n5) OK",
		`return 1e15 .. " " .. 0.1 + 0.2 .. " " .. "010" + 0`:                                                                   `"1e+15 0.3 10"`,
		`local a, b = 0, 1 for i = 1, "10" do a, b = b, a + b end return a`:                                                     "(integer) 55",
		`local n = 0 local function f() n = n + 1 end pcall(error) f() return n`:                                                "(integer) 1",
		`return cjson.encode(cmsgpack.unpack(cmsgpack.pack(cjson.decode("[1.5]"))))`:                                            `"[1.5]"`,
		`return bit.tohex((struct.unpack(">I", "\1\2\3\4")))`:                                                                   `"01020304"`,
		`return (("a=1"):gsub("(%a)=(%d)", function(k, v) return k:upper() .. v end))`:                                          `"A1"`,
		`local f = coroutine.wrap(function() return coroutine.yield(tostring((coroutine.yield()))) end) f() return f() .. f(5)`: `"nil5"`,
		`local f = coroutine.wrap(function() local a, b = coroutine.yield() return a .. tostring(b) end) f() return f(1)`:       `"1nil"`,
		`coroutine.wrap(function() ("a"):gsub(".", coroutine.yield) end)()`:                                                     "attempt to yield across",
		`local t, n = {1, 2, x = 3}, 0 for k in pairs(t) do n = n + 1 if k == 2 then table.remove(t) end end return n`:          "(integer) 3",
		"local t = {}\nreturn t.x.y": "ERR user_script:2: attempt to index field 'x' (a nil value) script: ",
		"\nreturn +":                 "ERR Error compiling script (new function): user_script:2: syntax error near '+'",
		`redis.call("set", "k", 1) redis.call("lpush", "k", 1)`: "(error) WRONGTYPE",
	} {
		expect(t, s, want, "EVAL", source, "0")
	}
}

func TestScriptsAreOffByDefault(t *testing.T) {
	err := command.NewSession(newDB(t)).Do(t.Context(), "EVAL", "return 1", "0").Err()
	if !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), "db/script") {
		t.Errorf("EVAL gave %v", err)
	}
}

func TestNothingIsLeftBehind(t *testing.T) {
	s := sessions(t, script.Options{})()
	const describe = `local seen, text = {}, {}
		local function walk(t)
			if type(t) ~= "table" or seen[t] then return end
			seen[t] = true
			for k, v in pairs(t) do text[#text + 1] = k .. type(v) walk(v) end
			walk(getmetatable(t))
		end
		walk(_G) walk(getmetatable(""))
		return table.concat(text) .. cjson.encode(1/3) .. tostring(redis.call("get", "none")) .. redis.call("dbsize") .. ("a"):upper()`
	before := s.Do(t.Context(), "EVAL", describe, "0").String()
	if !strings.HasSuffix(before, `0.33333333333333false0A"`) {
		t.Fatal(before)
	}
	for _, source := range []string{
		"x = 1", "redis = nil", "_G.type = nil", "string.upper = nil", "rawset(math, 'x', 1)", "table.insert(cjson, 1)", "setmetatable(_G, {})",
		"getmetatable('').__index = {}", "getmetatable('').__index.upper = nil", "getmetatable(_G).__index = {}", "getmetatable(1).x = 1",
		"local _, t = pairs(math) t.x = 1", "loadstring('x = 1')()", "KEYS[1] = 1", "cjson.encode_number_precision(2)", "redis.setresp(3)",
		"redis.call('select', 1) redis.call('set', 'k', 'v')", "coroutine.wrap(function() x = 1 end)()",
	} {
		s.Do(t.Context(), "EVAL", source, "0")
		expect(t, s, before, "EVAL", describe, "0")
	}
}

func TestNothingOutsideIsReached(t *testing.T) {
	s := sessions(t, script.Options{})()
	for name := range strings.FieldsSeq("os io debug package require module dofile loadfile print channel getfenv setfenv newproxy _printregs") {
		expect(t, s, "nonexistent global variable '"+name+"'", "EVAL", "return "+name, "0")
	}
}

func TestValkeyGivesTheVersionOfRedisThatItCameFrom(t *testing.T) {
	d, err := db.New(db.Options{Encoding: object.Valkey91(), Interval: -1})
	if err != nil {
		t.Fatal(err)
	}
	s := command.NewSession(d)
	s.UseScripts(script.New(script.Options{}))
	expect(t, s, "7.2.4", "EVAL", "return redis.REDIS_VERSION", "0")
}

func TestLimitsAreErrors(t *testing.T) {
	s := sessions(t, script.Options{MaxMemory: 8 << 20})()
	const megabyte = `local s = ("x"):rep(2^20) `
	for source, want := range map[string]string{
		`local function f() return 1 + f() end f()`:                                          "stack overflow",
		`return setmetatable({}, {__index = function(t, k) return t[k] + 1 end}).x`:          "stack overflow",
		`local function f() error(select(2, pcall(f)), 0) end f()`:                           "C stack overflow",
		`local function f() coroutine.wrap(f)() end f()`:                                     "C stack overflow",
		`local seen = {} seen[tonumber("50000000")] = true`:                                  "use tostring(key)",
		`return unpack({}, 1, 1e9)`:                                                          "too many results",
		`return ("x"):rep(2^40)`:                                                             "longer than 512 MiB",
		megabyte + `return s` + strings.Repeat(" .. s", 99):                                  "not enough memory",
		`local s = "x" while true do s = s .. s end`:                                         "not enough memory",
		`local t = {} while true do t = {t} end`:                                             "not enough memory",
		`local t = {} for i = 1, 1000 do t[i] = {[5e5] = 1} end`:                             "not enough memory",
		megabyte + `local t = {} while true do pcall(function() t = {t, s:upper()} end) end`: "not enough memory",
		megabyte + `return s:gsub(".", s)`:                                                   "not enough memory",
		`local t = {} t[1] = t return t`:                                                     "reached lua stack limit",
		`cjson.decode_max_depth(1e9) return cjson.decode(("["):rep(1e6))`:                    "too many nested",
		`return cmsgpack.unpack(("\145"):rep(1e6))`:                                          "too many nested",
		"return {" + strings.Repeat("1,", 30_001) + "}":                                      "user_script:1: chunk has more than 30000 constants",
		"return 1" + strings.Repeat(" ", 1<<20):                                              "chunk is longer than 1 MiB",
		`return ("a"):find(("b?"):rep(1e5))`:                                                 "pattern too complex",
		"return " + strings.Repeat("{", 1e4) + strings.Repeat("}", 1e4):                      "too many syntax levels",
	} {
		runtime.GC() // or the garbage of the last script would add to the limit
		expect(t, s, want, "EVAL", source, "0")
		expect(t, s, "(integer) 1", "EVAL", "return 1", "0")
	}
	expect(t, s, "(integer) 1", "EVAL", megabyte+"for i = 1, 50 do local garbage = s .. i end return 1", "0")
}

// An instruction may copy a long string, so the limits must be checked more often once there is one.
func TestCopiesOfALongStringAreNoticed(t *testing.T) {
	for _, copies := range []string{"assert(false, s)", "return _G[s]"} {
		runtime.GC()
		s := sessions(t, script.Options{MaxMemory: 32 << 20})()
		expect(t, s, "not enough memory", "EVAL", `local s, t = ("x"):rep(2^24)
			while true do t = {t, pcall(function() `+copies+` end)} redis.call("incr", "copies") end`, "0")
		if n, _ := s.Do(t.Context(), "INCR", "copies").Int(); n > 8 {
			t.Errorf("%s made %d copies of 16 MiB", copies, n)
		}
	}
}

// runUntilBusy starts a script on one session, and returns once the other gets BUSY.
func runUntilBusy(ctx context.Context, runner, other *command.Session, source string) <-chan command.Reply {
	done := make(chan command.Reply, 1)
	go func() { done <- runner.Do(ctx, "EVAL", source, "0") }()
	for other.Do(ctx, "PING").Err() == nil && len(done) == 0 {
	}
	return done
}

func TestAnEndlessScriptCanBeKilled(t *testing.T) {
	session := sessions(t, script.Options{BusyAfter: time.Millisecond})
	runner, other := session(), session()
	for _, source := range []string{
		`while true do redis.call("get", "k") end`,
		`while true do pcall(function() while true do end end) end`,
		`local function f() while true do end end while true do xpcall(f, f) end`,
		`while true do coroutine.resume(coroutine.create(function() while true do end end)) end`,
		`local function f() return f() end f()`,
		`return ("a"):rep(60):find(("a*"):rep(30) .. "b")`,
	} {
		done := runUntilBusy(t.Context(), runner, other, source)
		expect(t, other, "BUSY Redis is busy", "GET", "k")
		expect(t, other, "BUSY Redis is busy", "EVAL", "return 1", "0")
		expect(t, other, "OK", "MULTI")
		expect(t, other, "EXECABORT", "EXEC")
		expect(t, other, "OK", "SCRIPT", "KILL")
		if got := (<-done).String(); !strings.Contains(got, "ERR Script killed by user") {
			t.Errorf("%s gave %s", source, got)
		}
		expect(t, other, "NOTBUSY", "SCRIPT", "KILL")
		expect(t, other, "(integer) 1", "EVAL", "return 1", "0")
	}
}

func TestOnlyItsContextEndsAScriptThatHasWritten(t *testing.T) {
	session := sessions(t, script.Options{BusyAfter: time.Millisecond})
	other := session()
	ctx, cancel := context.WithCancel(t.Context())
	done := runUntilBusy(ctx, session(), other, `redis.call("set", "k", "v") while true do end`)
	expect(t, other, "UNKILLABLE", "SCRIPT", "KILL")
	cancel()
	if err := (<-done).Err(); !errors.Is(err, context.Canceled) {
		t.Errorf("the script gave %v", err)
	}
	expect(t, other, `"v"`, "GET", "k")
}

func TestAScriptIsAtomic(t *testing.T) {
	session := sessions(t, script.Options{})
	const move = `redis.call("set", "from", (redis.call("get", "from") or 0) - 1) redis.call("set", "to", (redis.call("get", "to") or 0) + 1)`
	var group sync.WaitGroup
	for range 4 {
		group.Add(1)
		go func() {
			defer group.Done()
			s := session()
			for range 500 {
				expect(t, s, "(nil)", "EVAL", move, "0")
				both, _ := s.Do(t.Context(), "MGET", "from", "to").Array()
				if both[0].String() != `"-`+both[1].String()[1:] {
					t.Errorf("a script was seen half done: %v", both)
				}
			}
		}()
	}
	group.Wait()
	expect(t, session(), `"2000"`, "GET", "to")
}

func TestLogQuotesItsText(t *testing.T) {
	var logged bytes.Buffer
	s := sessions(t, script.Options{Log: log.New(&logged, "", 0)})()
	expect(t, s, "(nil)", "EVAL", `redis.log(redis.LOG_VERBOSE, "quiet") redis.log(redis.LOG_WARNING, "a\nb", 1)`, "0")
	if got, want := logged.String(), `script: "a\nb 1"`+"\n"; got != want {
		t.Errorf("logged %q, want %q", got, want)
	}
}

const release = `if redis.call("get", KEYS[1]) == ARGV[1] then return redis.call("del", KEYS[1]) else return 0 end`

func TestARunMakesNoInterpreterAndCompilesNothing(t *testing.T) {
	s := sessions(t, script.Options{})()
	if got := testing.AllocsPerRun(100, func() { s.Do(t.Context(), "EVAL", release, "1", "lock", "token") }); got > 12 {
		t.Errorf("a run makes %v allocations", got)
	}
}

func BenchmarkLock(b *testing.B) {
	s := sessions(b, script.Options{})()
	sha, _ := s.Do(b.Context(), "SCRIPT", "LOAD", release).Text()
	b.ReportAllocs()
	for b.Loop() {
		s.Do(b.Context(), "SET", "lock", "token", "NX", "PX", "8000")
		s.Do(b.Context(), "EVALSHA", sha, "1", "lock", "token")
	}
}

// A session needs no server to run scripts.
func Example() {
	d, err := db.New(db.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer d.Close()
	s := command.NewSession(d)
	s.UseScripts(script.New(script.Options{}))

	const unlock = `return redis.call("GET", KEYS[1]) == ARGV[1] and redis.call("DEL", KEYS[1]) or 0`
	ctx := context.Background()
	s.Do(ctx, "SET", "lock", "ada")
	fmt.Println(s.Do(ctx, "EVAL", unlock, "1", "lock", "bob"))
	fmt.Println(s.Do(ctx, "EVAL", unlock, "1", "lock", "ada"))
	// Output:
	// (integer) 0
	// (integer) 1
}
