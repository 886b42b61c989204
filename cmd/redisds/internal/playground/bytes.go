package playground

import (
	"time"

	"github.com/redisds/redisds/cmd/redisds/internal/explain"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/rdb"
)

// An explanation is a stored value, drawn as it is stored and as it is once loaded.
type explanation struct {
	Stored, Loaded string // SVG; Loaded is empty if the value cannot be loaded
	Problem        string
}

// explainPayload explains a payload that was pasted as text.
func explainPayload(r request) (explanation, error) {
	payload, err := explain.FromText(r.Text)
	if err != nil {
		return explanation{}, err
	}
	return drawPayload(r, payload, func(*layout.Diagram) {})
}

// drawPayload draws a payload. It lets edit change the diagram of the stored bytes.
func drawPayload(r request, payload []byte, edit func(*layout.Diagram)) (explanation, error) {
	config, err := r.config()
	if err != nil {
		return explanation{}, err
	}
	config.Now = func() time.Time { return time.UnixMilli(0) } // so that no field has expired
	stored, damage := rdb.Explain(payload, layout.Options{Open: r.Open})
	edit(&stored)
	e := explanation{Stored: stored.SVGWithin(r.Width)}
	if damage != nil {
		e.Problem = "The payload is damaged. Reading it failed at " + source.Message(damage)
		return e, nil
	}
	v, err := rdb.Restore(payload, config)
	if err != nil {
		e.Problem = "This release cannot load it: " + source.Message(err)
	} else {
		e.Loaded = memoryView(v).picture(layout.Options{Open: r.Open}).SVGWithin(r.Width)
	}
	return e, nil
}
