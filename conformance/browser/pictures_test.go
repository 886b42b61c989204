package browser

import (
	"net/url"
	"strings"

	"github.com/chromedp/chromedp/kb"
)

func leftOut(p page) {
	p.follow("run=" + url.QueryEscape("200 SADD ids user:profile:{i}\nSADD ids 北京航空航天大学 北京航空航天学院 a:member:that:is:too:long:to:be:shown:whole"))
	p.shows(".canvas text", "北京航空航天大学", "北京航空航天学院")
	p.eval(`[...document.querySelectorAll(".canvas .node")].find((e) => e.textContent.includes("a:member")).dispatchEvent(new Event("pointerover", {bubbles: true}))`)
	p.shows("#pointed", "a:member:that:is:too:long:to:be:shown:whole")
	p.look("long-members")

	p.follow("run=" + url.QueryEscape("SETBIT k 2000 1\nSETBIT k 1002 1"))
	p.shows(".canvas", "from its byte 120")
	p.look("far-bit")

	p.follow("run=" + url.QueryEscape("200 ZADD z {i} m{i}\nZADD z 100.5 new"))
	p.shows(".canvas", `"new"`)
	p.look("far-member")

	p.follow("run=" + url.QueryEscape("CONFIG SET list-max-listpack-size 3\n30 RPUSH l e{i}\nLSET l 13 new"))
	p.shows(".canvas", "node 4: a listpack")
	p.look("far-node")

	p.follow("view=dump&run=" + url.QueryEscape("30 SADD s {i}\nSCARD s"))
	p.look("left-out")
	if strings.Contains(p.text(".canvas"), "member 15") {
		p.Error("nothing is left out")
	}
	p.eval(`document.querySelector(".canvas .opens").dispatchEvent(new Event("click"))`)
	p.do()
	p.shows(".canvas", "member 15")

	p.follow("tour=adlist&step=8&input=a+b+c+d+e+f+g+h")
	p.press("#lesson .opens", kb.Enter)
	p.shows("#lesson", `"d"`)
}
