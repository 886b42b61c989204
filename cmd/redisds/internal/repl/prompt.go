package repl

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
)

// A Prompt runs lines for a caller that shows the results itself, as the playground
// does. It parses a line as [Run] does, but it never waits and never touches a
// file.
type Prompt struct {
	client      *client
	maxMemory   int64
	lastCommand string
}

// NewPrompt returns a prompt on d. A line fails if d grows past maxMemory bytes.
func NewPrompt(d *db.DB, maxMemory int64) *Prompt {
	return &Prompt{client: newClient(d), maxMemory: maxMemory}
}

// A Line is a line of input that has been parsed.
type Line struct {
	// Words are the words that may be keys: the command's arguments, or for EXEC the
	// words of the queued commands.
	Words []string

	parsed line
}

// A Result is the result of running a line.
type Result struct {
	Reply  string // as redis-cli shows it, shortened if it is long
	Failed bool
	Notes  []string // such as why an encoding changed
}

// counter is replaced by 1, 2, 3 and so on in a command that is repeated.
const counter = "{i}"

// Parse parses one line. A comment or a pasted reply gives an empty Line.
func (p *Prompt) Parse(text string) Line {
	text = withoutColours(text)
	if isPastedReply(text, p.lastCommand) {
		return Line{}
	}
	l := Line{parsed: parseLine(text)}
	if args := l.parsed.numbered(l.parsed.repeat); args.is("EXEC") {
		l.Words = slices.Concat(p.client.queue...)
	} else if len(args) > 0 {
		l.Words = args[1:]
	}
	return l
}

// IsEmpty reports whether the line has nothing to run and nothing to say.
func (l Line) IsEmpty() bool { return len(l.parsed.args) == 0 && len(l.parsed.notes) == 0 }

// numbered returns the words for the nth run of a repeated command.
func (l line) numbered(n int) words {
	if l.repeat == 1 {
		return l.args
	}
	args := slices.Clone(l.args)
	for i, arg := range args {
		args[i] = strings.ReplaceAll(arg, counter, strconv.Itoa(n))
	}
	return args
}

// Run runs a line. It returns an error only if ctx ends or the memory limit is
// passed, and the line may then have been partly run.
func (p *Prompt) Run(ctx context.Context, l Line) (Result, error) {
	args, notes := l.parsed.args, l.parsed.notes
	if len(args) > 0 {
		p.lastCommand = args.name()
	}
	switch {
	case l.parsed.invalid:
		return Result{"Invalid argument(s)", true, notes}, nil
	case len(args) == 0:
		return Result{Notes: notes}, nil
	case args.is("EXPLAIN"):
		return p.explain(args), nil
	case args.is(ownCommands...), args.is("BGSAVE", "SHUTDOWN"):
		return Result{Reply: "(error) ERR " + args.name() + " works only at the prompt of a terminal", Failed: true}, nil
	}

	// Observing a command costs more than running it, so after the first runs only
	// the keys that every run names are observed.
	const watched, checkEvery, mostNotes = 2000, 256, 8
	noWait, observe := withoutWaiting(), p.client.observe
	var last outcome
	for n := 1; n <= l.parsed.repeat && last.reply.Err() == nil; n++ {
		if n == watched+1 {
			observe = p.client.observeRepeats(args[1:])
		}
		last = observe(noWait, l.parsed.numbered(n))
		notes = append(notes, last.notes...)
		notes = notes[:min(len(notes), mostNotes)]
		if n > watched && n%checkEvery != 0 {
			continue
		}
		if err := p.checkLimits(ctx); err != nil {
			return Result{}, err
		}
	}
	if wasCancelled(last.reply.Err()) {
		return Result{Reply: "(nil)", Notes: append(notes, args.name()+" would block, and there is no other client to wake it; treated as a timeout")}, nil
	}
	return Result{shortened(last.reply), last.reply.Err() != nil, notes}, nil
}

func (p *Prompt) checkLimits(ctx context.Context) error {
	if p.client.stats().Memory > p.maxMemory {
		return fmt.Errorf("the keys would take more than %d MiB", p.maxMemory>>20)
	}
	return ctx.Err()
}

// explain answers EXPLAIN. The caller draws the key, which is among the line's words.
func (p *Prompt) explain(args words) Result {
	if len(args) != 2 {
		return Result{Reply: "(error) ERR wrong number of arguments for 'explain' command", Failed: true}
	}
	result := Result{Reply: "(error) ERR no such key", Failed: true}
	p.Inspect(func(tx *db.Tx) {
		if _, found := tx.Peek(args[1]); found {
			result = Result{Reply: "OK"}
		}
	})
	return result
}

// shortened returns a reply as redis-cli shows it, without the end of a long one.
func shortened(reply command.Reply) string {
	const mostItems, mostBytes = 300, 16 << 10
	if text, _ := reply.Text(); len(text) > mostBytes {
		return fmt.Sprintf("%s (%d bytes in all)", excerpt(text), len(text))
	}
	items, _ := reply.Array()
	if len(items) <= mostItems {
		text := reply.String()
		if len(text) > mostBytes {
			return text[:mostBytes] + "\n(and more)"
		}
		return text
	}
	const first = 10
	var b strings.Builder
	for i, item := range items[:first] {
		fmt.Fprintf(&b, "%2d) %s\n", i+1, strings.ReplaceAll(shortened(item), "\n", "\n    "))
	}
	return fmt.Sprintf("%s(and %d more)", &b, len(items)-first)
}

// Inspect runs look on the selected database, and leaves its statistics as they are.
func (p *Prompt) Inspect(look func(*db.Tx)) { p.client.inspect(p.client.database, look) }

// Completions returns, sorted, what the last word of a line could become.
func (p *Prompt) Completions(line string) []string { return p.client.completions(line) }
