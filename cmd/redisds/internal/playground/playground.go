// Package playground answers the requests of the playground's page. Everything that
// the page shows is computed here, from the library's real structures.
//
// It does not use net/http. Package web calls it for "redisds web", and the program in
// the folder wasm calls it inside a browser. The types of web/page/api.js mirror the
// requests and replies.
package playground

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"sync"

	"github.com/redisds/redisds/cmd/redisds/internal/profile"
	"github.com/redisds/redisds/cmd/redisds/internal/tour"
	"github.com/redisds/redisds/layout"
)

// A Handler answers requests. The zero Handler is ready to use, and it is safe for
// concurrent use.
//
// Each request holds everything that its answer depends on. The Handler caches a few
// keyspaces, but only to avoid running a whole history again for each new command.
type Handler struct {
	mu       sync.Mutex
	sessions []*session // the most recently used is last
}

// A request has the fields of every operation. Each operation reads some of them.
type request struct {
	Op    string
	Width int           // of the pictures, in pixels
	Open  []layout.Span // what the reader has opened in a picture

	setup
	Lines []line
	Step  int // the index of the line after which to draw
	View  string
	Key   string // a keyButton's Key, to draw in place of the key that the line names

	Topic   string
	Text    string // a line to complete, a topic's input, a payload, or part of a key
	FileKey fileKey
}

// Handle answers one request. A request is a line of JSON, followed by the bytes of a
// file if it needs one. The answer is JSON, with either a Result or an Error.
func (h *Handler) Handle(ctx context.Context, message []byte) []byte {
	answer, err := h.dispatch(ctx, message)
	if err != nil {
		answer, _ = json.Marshal(struct{ Error string }{err.Error()}) // a string always marshals
	}
	return answer
}

func (h *Handler) dispatch(ctx context.Context, message []byte) ([]byte, error) {
	header, file, _ := bytes.Cut(message, []byte("\n"))
	var r request
	if err := json.Unmarshal(header, &r); err != nil {
		return nil, fmt.Errorf("bad request: %w", err)
	}
	if err := cmp.Or(checkOpen(r.Open), checkSize(file)); err != nil {
		return nil, err
	}
	switch r.Op {
	case "start":
		return result(catalogue{profile.All, tour.All()}, nil)
	case "run":
		return result(h.run(ctx, r))
	case "complete":
		return result(h.complete(ctx, r))
	case "tour":
		return result(tourSteps(r))
	case "dump":
		return result(explainPayload(r))
	case "report":
		return result(reportOn(file))
	case "keys":
		return result(listKeys(r, file))
	case "key":
		return result(drawKey(r, file))
	}
	return nil, fmt.Errorf("bad request: no operation %q", r.Op)
}

func result[T any](value T, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	return json.Marshal(struct{ Result T }{value})
}

// A catalogue is what the page offers in its menus.
type catalogue struct {
	Profiles []profile.Profile
	Topics   []tour.Topic
}
