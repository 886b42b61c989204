package conformance

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"maps"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/db/script"
	"github.com/redisds/redisds/db/server"
	"github.com/redisds/redisds/db/server/servertest"
)

func withScripts() server.Options { return server.Options{Scripts: script.New(script.Options{})} }

// agree runs a command on both sides. Unlike ask, it lets the test go on after a difference.
func (p *pair) agree(args ...string) {
	p.t.Helper()
	if got, want := p.ours(args...).String(), p.theirs(args...).String(); got != want {
		p.t.Errorf("%s\n got %s\nwant %s", strings.Join(args, " "), got, want)
	}
}

func TestScriptsGiveTheSameReplies(t *testing.T) {
	scripts, err := os.ReadFile("testdata/scripts.lua")
	if err != nil {
		t.Fatal(err)
	}
	const setUp = "FLUSHALL; SET a text; HSET h f v; RPUSH l 1 2; SADD s 7; ZADD z 1.5 m 2 n; XADD x 1-1 f v"
	for _, protocol := range []string{"2", "3"} {
		p := newWirePair(t, "redis-7.2", nil, protocol)
		for source := range strings.SplitSeq(string(scripts), "\n") {
			if source == "" || strings.HasPrefix(source, "--") {
				continue
			}
			for line := range strings.SplitSeq(setUp, "; ") {
				p.agree(strings.Fields(line)...)
			}
			p.agree("EVAL", source, "2", "a", "b", "x", "10", "2.5")
			p.agree("MGET", "a", "b")
		}
	}
}

func TestScriptCommands(t *testing.T) {
	const (
		one   = "e0e1f9fabfc9d4800c877a703b823ac0578ff8db" // the digest of "return 1"
		write = "return redis.call('set', 'k', 'v')"
	)
	p := newWirePair(t, "redis-7.2", nil, "2")
	for line := range strings.SplitSeq(`EVAL|return 1;EVAL|return 1|x;EVAL|return 1|-1;EVAL|return 1|2|a;EVALSHA|`+one+`|0;EVALSHA|x|0;EVALSHA|x|y;
		SCRIPT;SCRIPT|what;SCRIPT|LOAD|return 1;SCRIPT|EXISTS|x|`+one+`;EVALSHA_RO|`+strings.ToUpper(one)+`|0;SCRIPT|KILL;SCRIPT|FLUSH|x;
		SCRIPT|FLUSH|ASYNC;SCRIPT|EXISTS|`+one+`;EVAL|return 1|0;EVALSHA|`+one+`|0;EVAL||0;
		EVAL_RO|`+write+`|0;EVAL_RO|return redis.call('publish', 'a', 'b')|0;EVAL_RO|return redis.call('get', 'k')|0;
		EVAL|local a = 1\n\nlocal b = {}\nreturn a +\n1, b.c.d|0;EVAL|\nlocal function f()\nredis.call('nosuch')\nend\nf()|0;
		EVAL|#!lua\nerror('x')|0;EVAL|#!lua|0;EVAL|#!js\n|0;EVAL|#!lua x=y\n|0;EVAL|#!lua flags=x\n|0;EVAL|#!lua flags=\nreturn 1|0;
		EVAL|#!lua flags=no-writes,allow-stale\n`+write+`|0;EVAL_RO|#!lua\nreturn 1|0;EVAL_RO|#!lua flags=no-writes\nreturn 1|0;
		MULTI;EVAL|`+write+`|0;EVAL|error('x')|0;EVALSHA|x|0;SCRIPT|KILL;EVAL|return {redis.call('get', 'k')}|0;EXEC;
		WATCH|k;EVAL|`+write+`|0;MULTI;EXEC;COMMAND|GETKEYS|EVAL|x|0;COMMAND|GETKEYS|EVAL|x|1|a|b;COMMAND|GETKEYS|EVAL|x|3|a;
		CONFIG|GET|lua-time-limit;CONFIG|SET|busy-reply-threshold|-1;CONFIG|SET|busy-reply-threshold|900;CONFIG|GET|lua-time-limit;
		SETRANGE|big|9000000|x;CONFIG|SET|maxmemory|4mb;EVAL|return redis.call('get', 'k')|0;EVAL|`+write+`|0;EVAL|redis.call('del', 'k') `+write+`|0;
		EVAL|#!lua\nreturn 1|0;EVAL|#!lua flags=no-writes\nreturn 1|0;EVAL|#!lua flags=allow-oom\n`+write+`|0`, ";") {
		p.agree(strings.Split(strings.ReplaceAll(strings.TrimSpace(line), `\n`, "\n"), "|")...)
	}
}

// TestRandomHistoriesInScripts sends every command of a history through redis.pcall, in each pair of
// protocols.
func TestRandomHistoriesInScripts(t *testing.T) {
	protocols := [][2]string{{"2", "2"}, {"3", "3"}, {"2", "3"}, {"3", "2"}}
	for i, name := range slices.Sorted(maps.Keys(topics)) {
		if slices.ContainsFunc(topics[name].templates, func(t template) bool { return !serverHas("redis-7.2", t.traits) }) {
			continue
		}
		t.Run(name, func(t *testing.T) {
			outer, inner := protocols[i%4][0], protocols[i%4][1]
			p := newWirePair(t, "redis-7.2", nil, outer)
			p.ours, p.theirs = throughScript(p.ours, inner), throughScript(p.theirs, inner)
			for seed := *firstSeed; seed < *firstSeed+(*histories+5)/6; seed++ {
				p.play(topics[name], seed)
			}
		})
	}
}

// throughScript returns a side that calls data commands from a script. The order of a table's keys
// is not defined, so the script sorts maps and sets.
func throughScript(s side, protocol string) side {
	source := "redis.setresp(" + protocol + `)
		local function sorted(reply)
			if type(reply) ~= "table" then return reply end
			local keyed, list = reply.map or reply.set, {}
			if not keyed then
				for i, item in ipairs(reply) do reply[i] = sorted(item) end
				return reply
			end
			for key in pairs(keyed) do list[#list + 1] = key end
			table.sort(list)
			local flat = {}
			for _, key in ipairs(list) do
				flat[#flat + 1] = key
				if reply.map then flat[#flat + 1] = sorted(keyed[key]) or false end
			end
			return flat
		end
		return sorted(redis.pcall(unpack(ARGV)))`
	return func(args ...string) reply {
		if slices.Contains([]string{"CONFIG", "MULTI", "EXEC", "DISCARD", "SELECT", "DEBUG"}, args[0]) {
			return s(args...)
		}
		return s(append([]string{"EVAL", source, "0"}, args...)...)
	}
}

func (d *dice) number() string {
	switch d.IntN(5) {
	case 0:
		return d.between(-20, 20)
	case 1:
		return strconv.FormatInt(d.Int64()>>d.IntN(63), 10)
	case 2:
		return fmt.Sprintf("%.*f", d.IntN(7), (d.Float64()-0.3)*math.Pow10(d.IntN(12)))
	case 3:
		return fmt.Sprint((d.Float64() - 0.5) * math.Pow10(d.IntN(80)-40))
	}
	return d.pick(junk...)
}

func (d *dice) join(most int, parts ...string) (text string) {
	for range d.IntN(most + 1) {
		text += d.pick(parts...)
	}
	return text
}

// TestRandomArgumentsOfLibraries compares what scripts make of random numbers, formats and patterns.
func TestRandomArgumentsOfLibraries(t *testing.T) {
	const (
		numbers = `local a, b = tonumber(ARGV[1]), tonumber(ARGV[2])
			local r = {a .. "", cmsgpack.pack(a), struct.pack("dfi4L", a, a, a, a), bit.tobit(a), a, {double = a}, redis.call("echo", a)}
			for _, n in ipairs{ARGV[1] + ARGV[2], a * b, a / b, a % b, math.fmod(a, b), math.floor(a), math.ceil(b), math.sqrt(a)} do
				r[#r + 1] = n == n and n ~= 0 and string.format("%.17g %s", n, n)
			end
			return {r, cjson.encode(a)}`
		formats  = `return string.format(ARGV[1], ARGV[2])`
		patterns = `return {{pcall(string.find, ARGV[1], ARGV[2])}, {pcall(string.gsub, ARGV[1], ARGV[2], "<%1>")}}`
		json     = `local v = cjson.decode(ARGV[1]) return type(v) == "table" and #v or tostring(v)`
		msgpack  = `return select("#", cmsgpack.unpack(ARGV[1]))`
	)
	p := newWirePair(t, "redis-7.2", nil, "2")
	p.begin(*firstSeed)
	d := &p.dice
	for i := uint64(0); i < 40**histories && !t.Failed(); i++ {
		p.agree("EVAL", numbers, "0", d.number(), d.number())
		format := "%" + d.join(2, "-", "+", " ", "0", "#") + d.pick("", "3", "12") + d.pick("", ".0", ".2", ".15") + d.pick(strings.Fields("d i u o x X e E f g G s q")...)
		p.agree("EVAL", formats, "0", format, d.number())
		p.agree("EVAL", patterns, "0", d.join(8, "a", "b", "1", " ", "(", ")", "-", "]"),
			d.join(6, strings.Fields("a b . %a %D %s [ab] [^a] [a-] [ ] ( ) (.) () * + - ? ^ $ %1 %b() %f[%w] %")...))
		p.agree("EVAL", json, "0", d.join(6, strings.Fields(`[ [ ] ] { } , : "a" "\n" " \ 1 -0.5 e3 true null`)...))
		p.agree("EVAL", msgpack, "0", d.join(6, "\x01", "\x81", "\x92", "\xa1", "\xc0", "\xc3", "\xcc", "\xd1", "\xd9", "\xdc", "\x00", "\xff"))
	}
}

// luaGrammar makes programs that use the forms of Lua's syntax together. Each {name} is replaced by one
// of that rule's choices, and only by one of its first three when the program is deep enough.
var luaGrammar = map[string][]string{
	"name":   {"a", "b", "c"},
	"target": {"{name}", "{name}", "t[1]", "t.x", "t[{name} and 1 or 2]"},
	"value": {"{name}", "{number}", "{name}", "nil", "true", "false", "'s'", "t.x", "t[1]", "...", "(...)", "f({values})", "(f({values}))", "t:m({values})",
		"{value} and {value}", "{value} or {value}", "({value} or {value})", "({value} and {value})", "not {value}", "({value}) == ({value})",
		"({value}) ~= ({value})", "{number} < {number}", "{number} >= {number}", "{number} .. {number}", "[[{]] .. {number}", "{table}",
		"(function(...) {block} return {values} end)({values})", "select('#', {values})"},
	"number": {"1", "2", "n({name})", "n({value})", "({number} + {number})", "{number} * {number}", "({number} - {number})", "(- {number})", "{number} % 3"},
	"values": {"{value}", "{value}, {value}", "{value}", "{value}, {value}, {value}"},
	"table": {"{ }", "{ {values} }", "{ x = {value} }", "{ {value}, x = {value} }", "{ x = {value}, {values} }", "{ [1] = {value}, [2] = {value} }",
		"{ " + strings.Repeat("1, ", 49) + "{values} }", "{ " + strings.Repeat("1, ", 49) + "{value}, x = {value}, {value} }"},
	"block": {"{step}", "{step}; {step}", "{step}; show(a, b, c)", "{step}; {step}; {step}"},
	"step": {"{target} = {value}", "show({values})", "{name} = {value}", "{name}, {target} = {values}", "{name} = {values}", "local {name} = {values}",
		"local a, b = {values}", "local {name}", "do {block} end", "if {value} then {block} end", "if {value} then {block} elseif {value} then {block} else {block} end",
		"for i = 1, 2 do {block} end", "for a = 1, 3 do local c = {value}; t.f = function() return a, c end; if {value} then break end; {block} end",
		"for a, b in ipairs{ 5, 6 } do {block} end", "for a in next, { 5 } do {block} end", "while {value} do {block}; break end",
		"do local i = 0; repeat local c = {value}; t.f = function() return c end; i = i + 1 until i > 1 or {value} end", "show(t.f())", "{name} = {value} and {value} or {value}",
		"do local i = 0; while i < 2 and ({value}) do i = i + 1; {block} end end", "repeat if {value} then break end; {block} until true",
		"for i = 1, 2 do if i then local c = {value}; t.f = function() return c end; break end end",
		"show((pcall(function(...) {block}; if {value} then error('x') end end, {values})))", "if {value} then return out end"},
}

func (d *dice) lua(rule string, depth int) string {
	choices := luaGrammar[rule]
	if depth <= 0 {
		choices = choices[:3]
	}
	return luaRule.ReplaceAllStringFunc(d.pick(choices...), func(name string) string { return d.lua(strings.Trim(name, "{}"), depth-1) })
}

var luaRule = regexp.MustCompile(`\{\w+\}`)

// TestRandomPrograms looks for programs that gopher-lua compiles wrongly.
func TestRandomPrograms(t *testing.T) {
	const prelude = `local out, a, b, c = {}, 1, 2, false
		local function f(...) return ... end
		local function n(v) return type(v) == "number" and v % 100 or 3 end
		local function text(v)
			if type(v) ~= "table" then return tostring(v == 0 and 0 or v):gsub("-0", "0") end
			return "{" .. text(v[1]) .. text(v[2]) .. text(v[50]) .. text(v[51]) .. text(v.x) .. "}"
		end
		local function show(...) for i = 1, select("#", ...) do out[#out + 1] = text((select(i, ...))) end end
		local t = {f = f, m = function(_, ...) return ... end}
	`
	p := newWirePair(t, "redis-7.2", nil, "2")
	session := servertest.Start(t, servertest.Options{InMemory: true}).NewSession()
	p.ours = func(args ...string) reply {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second) // a wrong jump can make an endless loop
		defer cancel()
		return readReply(t, bufio.NewReader(bytes.NewReader(session.Do(ctx, args...).AppendRESP(nil))))
	}
	p.begin(*firstSeed)
	for i := uint64(0); i < 50**histories && !t.Failed(); i++ {
		source := prelude + p.dice.lua("block", 2+p.dice.IntN(5)) + "; show(a, b, c, t) return out"
		p.agree("EVAL", source, "0")
	}
}
