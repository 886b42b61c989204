package browser

import (
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// bookLinks returns the part after the # of each of the book's links to the playground.
func bookLinks(p page) (links []string) {
	toPlayground := regexp.MustCompile(`github\.io/redisds/#([^\s)]+)`)
	files, _ := filepath.Glob(filepath.Join(repository, "docs/book/*.md"))
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			p.Fatal(err)
		}
		for _, m := range toPlayground.FindAllSubmatch(text, -1) {
			links = append(links, string(m[1]))
		}
	}
	if len(links) < 20 {
		p.Fatalf("found only %d links in the book", len(links))
	}
	return links
}

// byChance are links whose pictures would otherwise depend on a seed or on the clock.
var byChance = []string{
	"run=100+SET+k{i}+v%0ARANDOMKEY&view=keyspace",
	"run=600+SADD+s+a-member-whose-name-has-more-than-32-bytes-{i}%0ASPOP+s+9&vs=valkey-9.1&view=dump",
	"run=XADD+s+*+a+1",
	"dump=020301610162016309000000000000000000&profile=6.2",
}

// samePictures returns a scenario that opens each link. Every run must show what the first did.
func samePictures() func(page) {
	first := map[string]string{}
	return func(p page) {
		p.do(chromedp.EmulateViewport(1280, 800))
		for _, link := range append(bookLinks(p), byChance...) {
			p.follow(link)
			shown := p.eval(`[...document.querySelectorAll("#log, .notes, .caption, .picture svg")].filter((e) => !e.closest("[hidden]")).map((e) => e.innerHTML).join("\n")`)
			if problem := p.text(".problem, .failed"); problem != "" || !strings.Contains(shown, "<text") {
				p.Errorf("%s has no picture, or the problem %q", link, problem)
			}
			if _, seen := first[link]; !seen {
				first[link] = shown
			} else if shown != first[link] {
				p.Errorf("%s shows another picture than it did before", link)
			}
		}
	}
}

func times(p page) {
	p.enter("set age 18 NX PX 1000")
	p.eval(`((real) => { Date.now = () => real() + 60000 })(Date.now)`)
	p.press("#command", "get age"+kb.Enter)
	p.shows("#log", "(nil)")
	link := p.eval("location.hash.slice(1)")
	p.do(chromedp.Reload()) // which restores the clock
	p.shows("#log", "(nil)")
	p.click("#clear")
	p.follow(link)
	p.shows("#log", "(nil)")

	// The clock goes on from the last command of a link.
	p.follow("run=" + url.QueryEscape("SET k kept EX 3600"))
	p.press("#command", "GET k"+kb.Enter)
	p.shows("#log", `"kept"`)

	p.follow("run=PING&at=noon")
	p.shows("#message", `"at"`)
	p.shows("#log", "PONG")
}

func navigation(p page) {
	const tab = `nav [aria-pressed="true"]`
	p.enter("SET mine 1")
	p.click("#tab-tour")
	p.click("#tour-next")
	position := p.text("#tour-position")
	p.click("#tab-bytes")
	p.do(chromedp.Reload())
	p.shows(tab, "Your bytes")
	p.click("#tab-prompt")
	p.shows("#log", "SET mine 1")

	p.back()
	p.shows(tab, "Your bytes")
	p.back()
	p.shows("#tour-position", position)
	p.back()
	p.shows(tab, "Prompt")
	p.click("#clear")
	p.do(chromedp.Reload())
	p.shows("#position", "0 of 0")
	p.back()
	p.shows("#log", "SET mine 1")
}
