package playground

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/redisds/redisds/cmd/redisds/internal/profile"
	"github.com/redisds/redisds/cmd/redisds/internal/repl"
	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/object"
)

const (
	maxSessions = 4
	maxLines    = 2000
	maxMemory   = 256 << 20
)

// A setup is the state of a keyspace before the first line.
type setup struct {
	Profile  string
	Settings []setting // the settings that differ from the profile's defaults
}

// config returns the profile's defaults, with nothing left to chance, so that a link always
// gives the same picture. Its error names no flag, because the page has none.
func (o setup) config() (*object.Config, error) {
	config, err := profile.Parse(o.Profile)
	if err != nil {
		return nil, fmt.Errorf("there is no profile %q: want %s", o.Profile, profile.Names)
	}
	config.Rand, config.HashSeed = rand.New(rand.NewPCG(263, 0)), 1
	return config, nil
}

// A setting is a parameter of CONFIG.
type setting struct{ Name, Value string }

// A line is what the reader typed, and when. A keyspace's clock shows that time while
// the line runs, so that a history gives the same results each time that it is run.
type line struct {
	Text string
	At   int64 // in Unix milliseconds
}

// A session is a keyspace, and the lines that have run on it.
type session struct {
	setup
	release string // the profile's name in the page's menu, however the setup spells it
	db      *db.DB
	admin   *command.Session // for CONFIG, even while the prompt is in a transaction
	prompt  *repl.Prompt
	now     time.Time

	lines   []line
	results []*repl.Result // nil for a line that is not a step
	frames  []frame        // frames[0] is from before the first line
}

func newSession(ctx context.Context, o setup) (*session, error) {
	config, err := o.config()
	if err != nil {
		return nil, err
	}
	s := &session{setup: o, release: profile.NameOf(config), results: []*repl.Result{}}
	config.Now = func() time.Time { return s.now }
	s.db, err = db.New(db.Options{Encoding: config, Now: config.Now, Interval: -1})
	if err != nil {
		return nil, err
	}
	s.admin = command.NewSession(s.db)
	for _, c := range o.Settings {
		if err := s.admin.Do(ctx, "CONFIG", "SET", c.Name, c.Value).Err(); err != nil {
			s.db.Close()
			return nil, err
		}
	}
	s.prompt = repl.NewPrompt(s.db, maxMemory)
	s.prompt.Inspect(func(tx *db.Tx) { s.frames = []frame{newFrame(tx, nil, changes{}, nil)} })
	s.frames[0].thresholds = s.thresholds()
	return s, nil
}

// thresholds returns the settings that decide encodings, under the names that the
// release has for them.
func (s *session) thresholds() (all []setting) {
	foreign := []string{"ziplist"}
	switch s.release {
	case "3.0":
		foreign = []string{"listpack", "stream", "ziplist-size"}
	case "6.2":
		foreign = []string{"listpack"}
	}
	pairs, _ := s.admin.Do(context.Background(), "CONFIG", "GET", "*-max-*").Array()
	for pair := range slices.Chunk(pairs, 2) {
		name, _ := pair[0].Text()
		value, _ := pair[1].Text()
		if !slices.ContainsFunc(foreign, func(word string) bool { return strings.Contains(name, word) }) {
			all = append(all, setting{name, value})
		}
	}
	return all
}

// runLine runs one more line. If drawn is set, it keeps the pictures of what the line did.
func (s *session) runLine(ctx context.Context, l line, drawn bool) error {
	parsed, previous := s.prompt.Parse(l.Text), s.frames[len(s.frames)-1]
	if parsed.IsEmpty() {
		s.lines, s.results, s.frames = append(s.lines, l), append(s.results, nil), append(s.frames, previous)
		return nil
	}
	candidates := append(slices.Clone(parsed.Words), previous.named...)
	var keyspace layout.Diagram
	var before map[string]*wholes
	if drawn {
		s.prompt.Inspect(func(tx *db.Tx) { keyspace = keyspaceView(tx).whole() })
	}
	s.now = time.UnixMilli(l.At)
	s.db.Maintain()
	if drawn {
		s.prompt.Inspect(func(tx *db.Tx) { before = wholesBefore(tx, candidates) })
	}
	database := s.prompt.Database()
	result, err := s.prompt.Run(ctx, parsed)
	if err != nil {
		return err
	}
	var next frame
	s.prompt.Inspect(func(tx *db.Tx) {
		named := firstKey(tx, candidates)
		switch {
		case !drawn:
		case s.prompt.Database() != database: // how two databases differ is not a change
			next = newFrame(tx, named, changes{}, nil)
		default:
			key, c := pick(tx, candidates, before)
			c.keyspace = draw.Compare(keyspace, keyspaceView(tx).whole())
			next = newFrame(tx, key, c, nil)
		}
		next.named = named
	})
	next.thresholds = s.thresholds()
	s.lines, s.results, s.frames = append(s.lines, l), append(s.results, &result), append(s.frames, next)
	return nil
}

// frameAt returns the frame of the request's step in s. If the step was not drawn when it
// ran, frameAt runs the history again up to that line. h.mu must be held.
func (h *Handler) frameAt(ctx context.Context, s *session, r request) (frame, error) {
	for r.Step >= 0 && s.results[r.Step] == nil {
		r.Step--
	}
	if !s.frames[r.Step+1].drawn {
		r.Lines = r.Lines[:r.Step+1]
		then, err := h.sessionFor(ctx, r)
		if err != nil {
			return frame{}, err
		}
		for i, f := range then.frames {
			if f.drawn {
				s.frames[i] = f
			}
		}
	}
	return s.frames[r.Step+1], nil
}

// frameOf draws a key as it is after the last line.
func (s *session) frameOf(key []string, c changes, open []layout.Span) (f frame) {
	s.prompt.Inspect(func(tx *db.Tx) { f = newFrame(tx, key, c, open) })
	f.thresholds = s.thresholds()
	return f
}

// sessionFor returns a session that has run exactly the request's lines. If a cached
// session has run a prefix of those lines, it is reused. h.mu must be held.
func (h *Handler) sessionFor(ctx context.Context, r request) (s *session, err error) {
	if len(r.Lines) > maxLines {
		return nil, fmt.Errorf("a history can have at most %d lines", maxLines)
	}
	best := -1
	for i, old := range h.sessions {
		fits := old.Profile == r.Profile && slices.Equal(old.Settings, r.Settings) &&
			slices.Equal(old.lines, r.Lines[:min(len(old.lines), len(r.Lines))])
		if fits && (best < 0 || len(old.lines) > len(h.sessions[best].lines)) {
			best = i
		}
	}
	if best >= 0 {
		s = h.sessions[best]
		h.sessions = slices.Delete(h.sessions, best, best+1)
	} else {
		s, err = newSession(ctx, r.setup)
		if err != nil {
			return nil, err
		}
	}
	for _, l := range r.Lines[len(s.lines):] {
		// Comparing pictures is slow, so only the last line and those just before the step are drawn.
		const nearby = 4
		i := len(s.lines)
		if err := s.runLine(ctx, l, i == len(r.Lines)-1 || r.Step-nearby < i && i <= r.Step); err != nil {
			s.db.Close() // the line may have run in part
			return nil, fmt.Errorf("%.60q was not run: %w", l.Text, err)
		}
	}
	if len(h.sessions) == maxSessions {
		h.sessions[0].db.Close()
		h.sessions = slices.Delete(h.sessions, 0, 1)
	}
	h.sessions = append(h.sessions, s)
	return s, nil
}

// A scene is what one pane of the page shows.
type scene struct {
	Release    string
	Results    []*repl.Result // of every line; nil for a comment or a pasted reply
	Thresholds []setting
	Keys       []keyButton
	Caption    string
	SVG        string
}

func (h *Handler) run(ctx context.Context, r request) (scene, error) {
	if r.Step < -1 || r.Step >= len(r.Lines) {
		return scene{}, fmt.Errorf("bad request: no step %d", r.Step)
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	s, err := h.sessionFor(ctx, r)
	if err != nil {
		return scene{}, err
	}
	f, err := h.frameAt(ctx, s, r)
	if err != nil {
		return scene{}, err
	}
	key, err := strconv.Unquote(r.Key)
	isOther := err == nil && !slices.Contains(f.key, key)
	if isOther {
		f.key, f.changes = []string{key}, changes{keyspace: f.changes.keyspace}
	}
	if isOther || len(r.Open) > 0 {
		r.Lines = r.Lines[:r.Step+1]
		then, err := h.sessionFor(ctx, r)
		if err != nil {
			return scene{}, err
		}
		f = then.frameOf(f.key, f.changes, r.Open)
	}
	return scene{s.release, s.results, f.thresholds, f.buttons, f.caption, f.picture(r.View).SVGWithin(r.Width)}, nil
}

// complete returns the first few words that the last word of a line could become.
func (h *Handler) complete(ctx context.Context, r request) ([]string, error) {
	const most = 40
	h.mu.Lock()
	defer h.mu.Unlock()
	s, err := h.sessionFor(ctx, r)
	if err != nil {
		return nil, err
	}
	choices := s.prompt.Completions(r.Text)
	return choices[:min(len(choices), most)], nil
}
