// Package browser drives both forms of the playground in headless Chromium.
package browser

import (
	"bufio"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/redisds/redisds/internal/testkit/oracle"
)

var screenshots = flag.String("screenshots", "", "save a picture of each screen in this `directory`")

const (
	repository = "../.."
	patience   = 3 * time.Minute
	siteLimit  = 4_000_000 // bytes

	phone, desktop = 375, 1280 // widths, in pixels
)

func TestPlayground(t *testing.T) {
	chromium := oracle.Browser(t)
	tool := filepath.Join(t.TempDir(), "redisds.exe")
	run(t, "go", "build", "-o", tool, "./cmd/redisds")
	book := scenario{"book", samePictures()}
	all := append(slices.Clone(scenarios), book)
	for _, form := range []struct {
		name      string
		start     func(t *testing.T, tool string) (address string)
		scenarios []scenario
	}{
		{"server", startServer, all},
		{"static", startStaticSite, all},
		{"another server", startServer, []scenario{book}},
		{"report", writeReport, []scenario{{"treemap", treemap}}},
	} {
		t.Run(form.name, func(t *testing.T) {
			address := form.start(t, tool)
			ctx := startBrowser(t, chromium)
			if err := chromedp.Run(ctx, chromedp.EmulateViewport(1360, 800), chromedp.Navigate(address)); err != nil {
				t.Fatal(err)
			}
			for _, s := range form.scenarios {
				t.Run(s.name, func(t *testing.T) {
					ctx, cancel := context.WithTimeout(ctx, patience)
					defer cancel()
					p := page{t, ctx}
					p.failOnExceptions()
					s.play(p)
				})
			}
		})
	}
}

func run(t *testing.T, program string, args ...string) (output string) {
	t.Helper()
	cmd := exec.Command(program, args...)
	cmd.Dir = repository
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd, err, out)
	}
	return string(out)
}

func startServer(t *testing.T, tool string) string {
	cmd := exec.CommandContext(t.Context(), tool, "web", "--port", "0")
	out, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() }) // the process is always killed
	greeting, _ := bufio.NewReader(out).ReadString('\n')
	address := regexp.MustCompile(`http://127\.0\.0\.1:\d+/`).FindString(greeting)
	if address == "" {
		t.Fatalf("no loopback address in %q", greeting)
	}
	return address
}

// startStaticSite serves the site from a subdirectory, as GitHub Pages does.
func startStaticSite(t *testing.T, tool string) string {
	dir := t.TempDir()
	out := run(t, tool, "web", "--static", filepath.Join(dir, "redisds"))
	if !strings.HasPrefix(out, "Compiling") || !strings.Contains(out, "The site is in") {
		t.Errorf("the build printed %q", out)
	}
	files, _ := filepath.Glob(filepath.Join(dir, "redisds", "*"))
	var size int64
	for _, file := range files {
		info, err := os.Stat(file)
		if err != nil {
			t.Fatal(err)
		}
		size += info.Size()
	}
	t.Logf("the site is %d bytes", size)
	if size > siteLimit {
		t.Errorf("the site is over its limit of %d bytes", siteLimit)
	}
	server := httptest.NewServer(http.FileServer(http.Dir(dir)))
	t.Cleanup(server.Close)
	return server.URL + "/redisds/"
}

func startBrowser(t *testing.T, path string) context.Context {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WSURLReadTimeout(patience),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")) // so the page can load nothing from elsewhere
	allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stop)
	ctx, closeTab := chromedp.NewContext(allocator, chromedp.WithErrorf(func(string, ...any) {})) // chromedp logs an error for each kind of event that it does not know
	t.Cleanup(closeTab)
	return ctx
}

// A page is the playground in a tab. Its methods wait until the page has done its work.
type page struct {
	*testing.T
	ctx context.Context
}

func (p page) failOnExceptions() {
	chromedp.ListenTarget(p.ctx, func(event any) {
		if e, ok := event.(*runtime.EventExceptionThrown); ok {
			p.Error(e.ExceptionDetails)
		}
	})
}

func (p page) run(actions ...chromedp.Action) {
	p.Helper()
	if err := chromedp.Run(p.ctx, actions...); err != nil {
		p.Fatal(err)
	}
}

// eval returns the value of a script, as text. Each $ in the script is replaced by the
// next argument.
func (p page) eval(script string, args ...string) (result string) {
	p.Helper()
	parts := strings.Split(script, "$")
	for i, arg := range args {
		quoted, _ := json.Marshal(arg)
		parts[i] += string(quoted)
	}
	p.run(chromedp.Evaluate("(async () => String(await ("+strings.Join(parts, "")+")))()", &result,
		func(e *runtime.EvaluateParams) *runtime.EvaluateParams { return e.WithAwaitPromise(true) }))
	return result
}

// until waits for a condition.
func (p page) until(condition string, args ...string) {
	p.Helper()
	for p.eval(condition, args...) != "true" {
		time.Sleep(10 * time.Millisecond)
	}
}

func (p page) do(actions ...chromedp.Action) {
	p.Helper()
	p.run(actions...)
	p.until(`document.body?.ariaBusy === "false"`)
}

// follow follows a link within the page. It adds a field that the page ignores, so that the address always changes.
func (p page) follow(link string) {
	p.Helper()
	p.eval(`new Promise((done) => { addEventListener("hashchange", done, {once: true}); location.hash = $ + "&new" })`, link)
	p.do()
}

func (p page) click(selector string) {
	p.Helper()
	// The page may draw the element again at any time, so the click goes to a place and not to a node.
	p.until(`document.querySelector($)?.getClientRects().length > 0`, selector)
	place := p.eval(`((e) => {
		e.scrollIntoView({block: "center", inline: "center"})
		const r = e.getClientRects()[0]
		return [r.x + r.width / 2, r.y + r.height / 2].join(" ")
	})(document.querySelector($))`, selector)
	var x, y float64
	if _, err := fmt.Sscan(place, &x, &y); err != nil {
		p.Fatal(err)
	}
	p.do(chromedp.MouseClickXY(x, y))
}

// press focuses an element, and presses keys.
func (p page) press(selector, keys string) {
	p.Helper()
	p.eval(`document.querySelector($).focus()`, selector)
	p.do(chromedp.KeyEvent(keys))
}

// fill sets the value of a field at once, as a paste or a menu does.
func (p page) fill(selector, value string) {
	p.Helper()
	p.eval(`Object.assign(document.querySelector($), {value: $}).dispatchEvent(new Event("change"))`, selector, value)
	p.do()
}

// drop drags a file from outside the browser, and drops it on the page.
func (p page) drop(path string) {
	p.Helper()
	data := &input.DragData{Items: []*input.DragDataItem{}, Files: []string{path}, DragOperationsMask: 1}
	for _, event := range []input.DispatchDragEventType{input.DragEnter, input.DragOver, input.Drop} {
		p.run(input.DispatchDragEvent(event, 300, 300, data))
	}
}

// text returns the text of all the elements that match a selector.
func (p page) text(selector string) string {
	p.Helper()
	return p.eval(`[...document.querySelectorAll($)].filter((e) => !e.closest("[hidden]")).map((e) => e.matches("textarea") ? e.value : e.textContent).join("\n")`, selector)
}

func (p page) shows(selector string, wanted ...string) {
	p.Helper()
	text := p.text(selector)
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			p.Errorf("%s lacks %q. It has %.1500q, and the page's message is %q", selector, want, text, p.text("#message"))
		}
	}
}

func (p page) lacks(selector, unwanted string) {
	p.Helper()
	if text := p.text(selector); strings.Contains(text, unwanted) {
		p.Errorf("%s has %q in %.1500q", selector, unwanted, text)
	}
}

// inView checks that the top of an element is in the upper two thirds of the window.
func (p page) inView(selector string) {
	p.Helper()
	top := p.eval(`document.querySelector($).getBoundingClientRect().top / innerHeight`, selector)
	if share, _ := strconv.ParseFloat(top, 64); share < 0 || share > 2.0/3 {
		p.Errorf("%s starts at %s of the window's height", selector, top)
	}
}

// back presses the browser's Back.
func (p page) back() {
	p.Helper()
	p.eval(`new Promise((done) => { addEventListener("hashchange", done, {once: true}); history.back() })`)
	p.do()
}

// eachScreen shows the page on a phone and in a wide window, each in dark and in light mode.
// It checks that the page fits, and calls check.
func (p page) eachScreen(name string, check func(width int64, scheme string)) {
	p.Helper()
	for _, width := range []int64{phone, desktop} {
		p.run(chromedp.EmulateViewport(width, 800))
		p.eval(`new Promise((done) => requestAnimationFrame(() => setTimeout(done, 200)))`) // the page draws again after 150 ms
		for _, scheme := range []string{"dark", "light"} {
			p.run(emulation.SetEmulatedMedia().WithFeatures([]*emulation.MediaFeature{
				{Name: "prefers-color-scheme", Value: scheme}, {Name: "prefers-reduced-motion", Value: "reduce"},
			}))
			check(width, scheme)
			if p.eval(`document.documentElement.scrollWidth <= innerWidth`) != "true" {
				p.Errorf("%s is wider than %d pixels", name, width)
			}
			p.saveScreenshot(name + "-" + strconv.FormatInt(width, 10) + "-" + scheme)
		}
	}
}

// look checks the playground's pictures on each screen.
func (p page) look(name string) {
	p.Helper()
	papers := map[string]string{"dark": "rgb(13, 17, 23)", "light": "rgb(255, 255, 255)"}
	p.eachScreen(name, func(width int64, scheme string) {
		p.do()
		scrolls := p.eval(`[...document.querySelectorAll(".picture")].some((e) => e.scrollWidth > e.clientWidth + 1)`)
		if width == desktop && scrolls == "true" {
			p.Errorf("a picture in %s scrolls sideways at %d pixels", name, width)
		}
		colours := p.eval(`getComputedStyle(document.body).backgroundColor + getComputedStyle(document.querySelector(".paper")).fill`)
		if colours != papers[scheme]+papers[scheme] {
			p.Errorf("in %s mode, the page and its picture are %s", scheme, colours)
		}
	})
}

func (p page) saveScreenshot(name string) {
	p.Helper()
	if *screenshots == "" {
		return
	}
	var image []byte
	p.run(chromedp.FullScreenshot(&image, 100))
	if err := os.WriteFile(filepath.Join(*screenshots, name+".png"), image, 0o666); err != nil {
		p.Fatal(err)
	}
}
