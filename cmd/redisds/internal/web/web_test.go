package web

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestOnlyItsOwnPageIsAnswered(t *testing.T) {
	handler := newHandler()
	for _, c := range []struct {
		host, header, value string
		want                int
	}{
		{"127.0.0.1:8379", "", "", http.StatusOK},
		{"localhost:8379", "Origin", "http://localhost:8379", http.StatusOK},
		{"localhost:8379", "Sec-Fetch-Site", "none", http.StatusOK},
		{"localhost.example:8379", "", "", http.StatusForbidden},
		{"localhost:8379", "Origin", "http://site.example", http.StatusForbidden},
		{"localhost:8379", "Origin", "http://localhost:3000", http.StatusForbidden},
		{"localhost:8379", "Origin", "null", http.StatusForbidden},
		{"localhost:8379", "Sec-Fetch-Site", "cross-site", http.StatusForbidden},
	} {
		for _, r := range []*http.Request{
			httptest.NewRequest("GET", "/", nil),
			httptest.NewRequest("POST", "/api", strings.NewReader(`{"Op":"start"}`)),
		} {
			r.Host = c.host
			r.Header.Set(c.header, c.value)
			w := httptest.NewRecorder()
			handler.ServeHTTP(w, r)
			if w.Code != c.want {
				t.Errorf("%s with %+v gave %d: %.100s", r.Method, c, w.Code, w.Body)
			}
		}
	}
}

func TestASiteReplacesNoFile(t *testing.T) {
	for _, name := range []string{"index.html", "wasm_exec.js"} {
		dir := t.TempDir()
		os.WriteFile(filepath.Join(dir, name), []byte("mine"), 0o600)
		err := WriteSite(t.Context(), dir, false)
		files, _ := os.ReadDir(dir)
		data, _ := os.ReadFile(filepath.Join(dir, name))
		if err == nil || !strings.Contains(err.Error(), "--force") || len(files) != 1 || string(data) != "mine" {
			t.Errorf("%s: error = %v, %d files, and it holds %.20q", name, err, len(files), data)
		}
	}
}
