package repl

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/internal/mem/footprint"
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

const mostQueued = 2000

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

// Run runs a line. It returns an error only if ctx ends or a limit is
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
	case args.is("EXEC") && p.client.inMulti:
		if err := p.rehearse(ctx); err != nil {
			return Result{}, err
		}
	case p.client.inMulti && !args.is("DISCARD") && len(p.client.queue)+l.parsed.repeat > mostQueued:
		return Result{}, fmt.Errorf("a transaction can have at most %d commands", mostQueued)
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
		if err := p.checkLimits(ctx, p.client.stats().Memory); err != nil {
			return Result{}, err
		}
	}
	if wasCancelled(last.reply.Err()) {
		return Result{Reply: "(nil)", Notes: append(notes, args.name()+" would block, and there is no other client to wake it; treated as a timeout")}, nil
	}
	return Result{shortened(last.reply), last.reply.Err() != nil, notes}, nil
}

// rehearse runs the queued commands on a copy of their keys, because no limit can be checked
// inside a transaction. The replies count as memory too, since EXEC holds them all at once.
func (p *Prompt) rehearse(ctx context.Context) error {
	sandbox, err := p.client.sandbox(distinct(slices.Concat(p.client.queue...)))
	if err != nil {
		return err
	}
	defer sandbox.db.Close()
	rest := p.client.stats().Memory - sandbox.stats().Memory
	for _, args := range p.client.queue {
		rest += sizeOf(sandbox.do(withoutWaiting(), args))
		if err := p.checkLimits(ctx, rest+sandbox.stats().Memory); err != nil {
			return err
		}
	}
	return nil
}

// sizeOf estimates the bytes that a reply takes.
func sizeOf(reply command.Reply) int64 {
	text, _ := reply.Text()
	items, _ := reply.Array()
	size := int64(footprint.Of(&reply) + len(text))
	for _, item := range items {
		size += sizeOf(item)
	}
	return size
}

func (p *Prompt) checkLimits(ctx context.Context, memory int64) error {
	if memory > p.maxMemory {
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

// Database returns the index of the selected database.
func (p *Prompt) Database() int { return p.client.database }

// Inspect runs look on the selected database, and leaves its statistics as they are.
func (p *Prompt) Inspect(look func(*db.Tx)) { p.client.inspect(p.client.database, look) }

// Completions returns, sorted, what the last word of a line could become.
func (p *Prompt) Completions(line string) []string { return p.client.completions(line) }
