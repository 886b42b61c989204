package browser

import (
	"bytes"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// crowdedDump returns a file of many similar keys. The two largest come last.
func crowdedDump(t *testing.T) []byte {
	var file bytes.Buffer
	w := rdb.NewWriter(&file, rdb.Options{})
	write := func(key, value string) {
		if err := w.Write(&rdb.Record{Key: key, Value: object.NewString(nil, value)}); err != nil {
			t.Fatal(err)
		}
	}
	for i := range 5000 {
		write(fmt.Sprint("user:", i), "small")
	}
	write("user", strings.Repeat("largest ", 100))
	write("\xff\x00", strings.Repeat("binary ", 100))
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func writeFile(t *testing.T, path string, data []byte) string {
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func (p page) awaitFile(path string) {
	p.Helper()
	p.until(`document.querySelector("#file-name").textContent === ` + strconv.Quote(filepath.Base(path)))
	p.do()
}

func (p page) choose(name string, data []byte) (path string) {
	p.Helper()
	path = writeFile(p.T, filepath.Join(p.TempDir(), name), data)
	p.run(chromedp.SetUploadFiles("#file", []string{path}, chromedp.ByQuery))
	p.awaitFile(path)
	return path
}

func file(p page) {
	good, _ := filepath.Abs(filepath.Join(repository, "db/testdata/release/redis-7.2.rdb"))
	p.click("#tab-prompt") // a drop works in any tab
	p.drop(good)
	p.awaitFile(good)
	p.shows("#report", "listpack")
	p.press("#key-filter", "set:ints"+kb.Enter)
	p.shows("#loaded", "encoded as intset")
	p.fill("#key-filter", "")
	p.press("#key-filter", kb.Enter)
	p.click("#explain")
	p.inView("#stored")
	p.click("#file-keys button:last-child")
	if hash := p.eval("location.hash"); hash != "#dump=" {
		p.Errorf("a file is shown, but the link is %s", hash)
	}
	_, kind, _ := strings.Cut(p.text("#file-keys button:last-child"), `" (`)
	kind, _, _ = strings.Cut(kind, ",")
	p.shows("#loaded", "object: a "+kind)
	p.look("file")

	// This file has no key to draw, and the last file's key must not come back.
	p.choose("bad.rdb", []byte("REDIS0011\x00\x05ab"))
	p.click("#tab-prompt")
	p.click("#tab-bytes")
	p.shows("#file-problem", "offset")
	p.lacks("#explanation", "object")
}

func damagedFile(p page) {
	p.choose("damaged.rdb", bytes.Replace(crowdedDump(p.T), []byte("small"), []byte("smell"), 1))
	p.click("#file-keys button:first-child")
	p.shows("#stored", "smell")
	p.shows("#file-problem", "wrong checksum")
	p.shows("#damage", "wrong checksum")
	p.lacks("#stored", "CRC")
	p.look("damaged-file")
}

func largeFile(p page) {
	path := p.choose("large.rdb", crowdedDump(p.T))
	p.lacks("#file-problem, #damage", "checksum")
	p.shows("#more-keys", "first 100")
	writeFile(p.T, path, []byte("changed"))
	p.click("#report button")
	p.shows("#loaded", "largest")
	p.inView("#stored")
	p.click("#report button + button")
	p.shows("#loaded", "binary")
	p.press("#key-filter", "user"+kb.Enter)
	p.shows("#loaded", "largest")
	p.look("large-file")
}

// writeReport serves the HTML report of a file.
func writeReport(t *testing.T, tool string) string {
	dir := t.TempDir()
	dump := writeFile(t, filepath.Join(dir, "dump.rdb"), crowdedDump(t))
	writeFile(t, filepath.Join(dir, "index.html"), []byte(run(t, tool, "rdb", "report", dump, "--html")))
	server := httptest.NewServer(http.FileServer(http.Dir(dir)))
	t.Cleanup(server.Close)
	return server.URL
}

func treemap(p page) {
	p.run(chromedp.Click(`.tile[title^="user:*"]`, chromedp.ByQuery))
	p.shows("#left-out", "Only the 8 largest keys are drawn", "4,992 keys")
	if named := strings.Count(p.text(".tile"), "user:"); named != 8 {
		p.Errorf("%d keys are large enough to have their names, want 8", named)
	}
	p.eachScreen("treemap", func(int64, string) { p.shows(".tile", "user:") })
	p.run(chromedp.KeyEvent(kb.Escape))
	p.lacks("#left-out", "Only")
}
