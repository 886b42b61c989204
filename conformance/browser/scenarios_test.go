package browser

import (
	"net/url"
	"strconv"
	"strings"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

type scenario struct {
	name string
	play func(page)
}

// scenarios run in order, in one tab.
var scenarios = []scenario{
	{"opening", opening},
	{"prompt", prompt},
	{"keyboard", keyboard},
	{"paste", paste},
	{"earlier key", earlierKey},
	{"thresholds", thresholds},
	{"link", link},
	{"times", times},
	{"navigation", navigation},
	{"left out", leftOut},
	{"eras", eras},
	{"mechanisms", mechanisms},
	{"payload", payload},
	{"file", file},
	{"damaged file", damagedFile},
	{"large file", largeFile},
	{"trouble", trouble},
}

// enter starts an empty history, and runs some pasted lines.
func (p page) enter(lines string) {
	p.Helper()
	p.follow("run=PING")
	p.click("#clear")
	p.fill("#command", lines)
	p.press("#command", kb.Enter)
}

func opening(p page) {
	p.until(`document.querySelectorAll("#log li").length >= 2`)
	p.shows("#log", "SADD primes 7")
	p.shows(".hint", "Try")
	p.shows(".canvas", "object: a set")
	p.press("#command", kb.Escape) // any key ends the opening
	p.look("opening")
	p.run(chromedp.EmulateViewport(375, 600))
	p.eval(`scrollTo(0, 0)`)
	p.inView(".canvas")
	p.run(chromedp.EmulateViewport(1280, 800))
}

func prompt(p page) {
	p.enter("127.0.0.1:6379> SADD s 1 2\n(integer) 2\nSADD s 3")
	p.shows(".canvas", "intset: 3 members in 14 bytes")
	if marked := p.eval(`document.querySelectorAll(".canvas .outline.marked").length`); marked != "2" {
		p.Errorf("%s fields are marked, want the count and the new member", marked)
	}
	p.click(`.field[data-offset="12"] .box`)
	p.shows("#pointed", "Bytes 12 to 13, member 2: 3")
	p.click(`.field[data-offset="0"] .label`)
	p.shows(".field.pointed .byte", "02\n00\n00\n00")

	p.fill("#command", "SADD s 张飞 <img>")
	p.click("#run")
	p.shows(".notes", "went from intset to listpack")
	p.shows(".canvas text", `"张飞"`, `"<img>"`)
	p.look("prompt")
	p.click("#back")
	p.shows(".canvas", "intset: 3 members")
	p.click("#forward")
	p.click(`#views [value="dump"]`)
	p.shows(".canvas", "DUMP payload of", "checksum")
	p.click(`#views [value="keyspace"]`)
	p.shows(".canvas", "keyspace: 1 key", "listpack")
}

func keyboard(p page) {
	p.enter("SET greeting hi")
	p.press("#command", "STRL"+kb.Tab)
	p.press("#command", "g"+kb.Tab)
	p.shows("#command", "STRLEN greeting ")
	p.press("#command", kb.Enter)
	p.shows("#log", "(integer) 2")
	p.press("#command", kb.ArrowUp+kb.ArrowUp)
	p.shows("#command", "SET greeting hi")
	p.press(".canvas .picture", kb.ArrowRight+kb.ArrowRight)
	p.shows("#pointed", "Byte 1, alloc")
}

func paste(p page) {
	p.enter("# a set\n> SADD s 1\n(integer) 1\n> SADD s x\n(integer) 1\n// the end")
	p.shows("#position", "2 of 2")
	p.shows(".notes", "went from intset to listpack")
	if p.eval(`document.querySelector(".canvas .outline.marked")`) == "null" {
		p.Error("nothing is marked")
	}
	p.lacks("#log", "the end")
	p.click("#back")
	p.shows("#log [aria-current]", "SADD s 1")
	p.press("#command", "OK"+kb.Enter)
	p.shows("#message", "Nothing ran")

	// A link's step counts every line.
	p.follow("run=SET+a+1%0AOK%0ASET+a+2%0AOK%0ASET+a+3&step=2")
	p.shows("#log [aria-current]", "SET a 2")
}

func earlierKey(p page) {
	p.enter("SET a early\nSET b other\nSET a late")
	p.click("#back")
	p.click(".keys button:first-child")
	for range 2 {
		p.shows(".canvas", "early")
		p.shows("#position", "2 of 3")
		p.do(chromedp.Reload())
	}
}

func thresholds(p page) {
	threshold := func(want string) {
		p.Helper()
		if got := p.eval(`document.querySelector('[name="zset-max-listpack-entries"]').value`); got != want {
			p.Errorf("the threshold shows %s, want %s", got, want)
		}
	}
	p.follow("config=zset-max-listpack-entries+8&run=PING%0ACONFIG+SET+zset-max-listpack-entries+3")
	threshold("3")
	p.click("#back")
	threshold("8")
	p.click("#clear")
	threshold("128")
}

func link(p page) {
	p.enter("RPUSH l \"a&b=c #1\"\nRPUSH l é")
	if hash := p.eval("location.hash"); !strings.Contains(hash, url.QueryEscape("RPUSH l é")) {
		p.Errorf("the link is %s", hash)
	}
	p.do(chromedp.Reload())
	p.shows(".canvas text", `"a&b=c #1"`, `"é"`)

	p.follow("profile=redis-6.2&run=PING")
	p.shows(".pane option:checked", "Redis 6.2")

	// The commands of a link run even if its release or a threshold is refused.
	p.follow("profile=9&run=SET+a+1")
	p.shows("#message", `no profile "9"`, "or valkey-9.1", "uses Redis 7.2")
	p.shows("#log", "SET a 1")
	p.follow("vs=7.4&vsconfig=hash-max-listpack-entries+x&run=SET+b+2")
	p.shows("#message", "hash-max-listpack-entries", "uses Redis 6.2")
	p.shows("#log", "SET b 2")
}

func eras(p page) {
	p.enter("HSET h a 1 b 2")
	p.click("#tab-eras")
	p.shows(".pane:first-child .caption", "listpack", "DUMP")
	p.shows(".pane:last-child .caption", "ziplist")
	p.fill(".pane:last-child select", "valkey-9.1")
	p.fill(`.pane:last-child [name="hash-max-listpack-entries"]`, "1")
	p.shows(".pane:last-child .notes", "hash-max-listpack-entries 1")
	p.shows(".pane:last-child .canvas", "of 7 slots")
	p.shows(".pane:first-child .canvas", "listpack: 4 entries")
	p.shows(".pane:last-child .answer", "replied:(integer) 2")
	p.look("eras")

	const threshold = `.pane:last-child [name="hash-max-listpack-entries"]`
	p.fill(threshold, "-5")
	p.shows("#message", "hash-max-listpack-entries")
	if value := p.eval(`document.querySelector($).value`, threshold); value != "1" {
		p.Errorf("after a refused change the threshold shows %s, want 1", value)
	}

	p.follow("run=16+ZADD+z+{i}+member{i}&config=zset-max-listpack-entries+0&vs=valkey-9.1&vsconfig=zset-max-listpack-entries+0")
	p.shows(".pane:last-child .canvas", "skiplist: 16 elements", "of 7 slots")
	p.look("eras-large")
}

func mechanisms(p page) {
	p.click("#tab-tour")
	topics, _ := strconv.Atoi(p.eval(`document.querySelectorAll("#topics button").length`))
	if topics < 17 {
		p.Errorf("there are %d topics", topics)
	}
	for i := range topics {
		button := "#topics button:nth-child(" + strconv.Itoa(i+1) + ")"
		p.press(button, kb.Enter)
		for p.eval(`document.querySelector("#tour-next").ariaDisabled`) != "true" {
			p.press("#tour-next", kb.Enter)
		}
		p.shows("#lesson", "The lesson:")
	}
	p.follow("tour=rax")
	p.press("#tour-input", "cat car"+kb.Enter)
	p.click("#tour-next")
	p.click("#tour-next")
	p.shows("#lesson", `Add "car"`, `branch "rt"`)
	p.look("mechanisms")
	p.follow("tour=intset&input=many")
	p.shows("#tour-problem", `"many" is not an integer`)
	p.shows(`#topics [aria-pressed="true"]`, "intset")
	p.look("bad-input")
	p.fill("#tour-input", "7")
	p.press("#tour-input", kb.Enter)
	p.shows("#lesson", "intset")
	p.lacks("#tour-problem", "many")
}

func payload(p page) {
	p.click("#tab-bytes")
	p.fill("#dump", `"\x0b\x0c\x02\x00\x00\x00\x02\x00\x00\x00\x01\x00\x02\x00\x0b\x00\x06\xa6\x85\xc2\xc9t\xc9\xa7"`)
	p.click("#explain")
	p.shows("#stored", "DUMP payload of 24 bytes")
	p.shows("#loaded", "intset: 2 members")
	p.follow("dump=0b0c0200000002000000010003000b0006a685c2c974c9a7")
	p.shows("#damage", "offset 12")
	p.look("payload")
}

func trouble(p page) {
	p.enter("NOSUCH\nGET \"open\nSAVE x\nBLPOP nothing 0")
	p.shows("#log", "unknown command", "Invalid argument(s)", "SAVE works only")
	p.shows(".notes", "would block")

	p.enter("10000 RPUSH big" + strings.Repeat(" x", 100) + "\nLRANGE big 0 -1")
	p.shows(".canvas", "quicklist: 1000000 elements")
	p.shows("#log", "(and 999990 more)")

	p.enter("SET kept 1")
	p.fill("#command", "INCR kept\n999999999 PING")
	p.run(chromedp.KeyEvent(kb.Enter))
	p.click("#stop")
	p.shows("#message", "Stopped")
	p.shows("#command", "INCR kept\n999999999 PING")
	p.fill("#command", "INCR kept")
	p.press("#command", kb.Enter)
	p.shows("#log", "(integer) 2")

	const tooLarge = "INCR kept\nSETRANGE s 270000000 x"
	p.fill("#command", tooLarge)
	p.press("#command", kb.Enter)
	p.shows("#message", "more than 256 MiB")
	p.shows("#command", tooLarge)

	if p.eval("document.documentElement.dataset.backend") == "server" {
		p.run(network.Enable(), network.SetBlockedURLs([]string{"*/api"}))
		defer p.run(network.SetBlockedURLs([]string{}))
		p.press("#command", kb.Enter)
		p.shows("#message", "The server does not answer")
		p.shows("#command", tooLarge)
	}
}
