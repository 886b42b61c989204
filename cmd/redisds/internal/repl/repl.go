// Package repl is a command prompt with its own keyspace. Commands can be pasted
// into it from a Redis tutorial without editing.
//
// Lines come from a script (script.go) or from a terminal (terminal.go,
// keyboard.go, complete.go). The prompts and comments that a tutorial puts around a
// command are removed (line.go, comment.go), and the command is run (client.go,
// block.go, save.go, picture.go). On a terminal, a change of encoding is noticed
// (observe.go) and explained (explain.go). Some replies get a note too (remark.go).
// load.go opens the file to start from.
package repl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"golang.org/x/term"

	"github.com/redisds/redisds/object"
)

// Options set up a run.
type Options struct {
	// Encoding is the profile. Nil means that of Redis 7.2, or a later one if the
	// file to load needs it.
	Encoding  *object.Config
	Load      string // an RDB file to start from, if any
	PartOfLog bool   // that file is the base of an append-only log, and lacks the later changes
	AllowLoss bool   // leave out whatever in that file the keyspace cannot hold
}

// Run reads commands from in until it ends or says QUIT, and prints the replies to
// out. If both are a terminal, notes go there too, and otherwise to errOut. An
// error reply is not an error of Run, but a failed SAVE in a script is.
func Run(in io.Reader, out, errOut io.Writer, o Options) error {
	s, err := open(o)
	defer s.close()
	if err != nil {
		return errors.New(printable(err.Error()))
	}
	for _, note := range s.notes {
		fmt.Fprintln(errOut, "redisds:", printable(note))
	}
	r := &repl{client: newClient(s.db), out: out}
	if len(s.losses) == 0 {
		r.use(o.Load)
	}
	keys, _ := in.(*os.File)
	screen, _ := out.(*os.File)
	if isTerminal(keys) && isTerminal(screen) {
		return r.runTerminal(keys, screen)
	}
	return r.runScript(in, out, errOut)
}

func isTerminal(f *os.File) bool { return f != nil && term.IsTerminal(int(f.Fd())) }

// A console is where a repl's output goes.
type console interface {
	reply(text string)
	note(text string)
	// interruptible runs something that may take long, such as a wait.
	interruptible(ctx context.Context, run func(context.Context))
}

type repl struct {
	*client
	console
	interactive bool
	out         io.Writer // the final destination of replies; colour is used if it is a terminal

	lastCommand string
	skipNoted   bool // the user has been told that pasted replies are skipped

	file       string        // the last one loaded or saved
	used       []os.FileInfo // each file, as it was when it was loaded or saved
	saveFailed bool
	warned     bool // the last command was a QUIT that was refused because of unsaved changes
}

// handle runs one line of input, and reports whether it asks to leave.
func (r *repl) handle(ctx context.Context, text string) (leave bool) {
	text = withoutColours(text)
	if isPastedReply(text, r.lastCommand) {
		if !r.skipNoted {
			r.note(fmt.Sprintf("skipping what looks like pasted output, such as %s", excerpt(text)))
		}
		r.skipNoted = true
		return false
	}
	l := parseLine(text)
	switch {
	case l.invalid:
		r.reply("Invalid argument(s)")
	case len(l.args) == 0:
	case l.args.is("QUIT", "EXIT"):
		return r.mayLeave()
	case l.repeat == 1 && !mayBlock(l.args):
		r.run(ctx, l.args)
	default:
		r.interruptible(ctx, func(ctx context.Context) {
			for i := 0; i < l.repeat && (i == 0 || ctx.Err() == nil); i++ {
				r.run(ctx, l.args)
			}
		})
	}
	for _, note := range l.notes {
		r.note(note)
	}
	return false
}

const ownHelp = `EXPLAIN key [DOT]  draws how the value is stored, as text or for Graphviz
SAVE [file]        writes every database to an RDB file; add --force to replace
                   a file that was not loaded or saved here
CLEAR              clears the screen
QUIT, EXIT         leave, as Ctrl-D does`

func (r *repl) run(ctx context.Context, args words) {
	r.lastCommand, r.warned = args.name(), false
	switch {
	case args.is("SAVE"):
		r.save(ctx, args)
	case args.is("EXPLAIN"):
		r.reply(r.picture(args))
	case args.is("CLEAR") && len(args) == 1:
		if t, ok := r.console.(*terminal); ok {
			t.clear()
		}
	case args.is("HELP") && len(args) == 1:
		r.reply(r.do(ctx, args).String() + "\n" + ownHelp)
	case args.is("HELP") && args[1:].is(ownCommands...):
		r.reply(ownHelp)
	case mayBlock(args) && !r.inMulti:
		r.runBlocking(ctx, args)
	default:
		r.show(r.send(ctx, args))
	}
}

var ownCommands = []string{"CLEAR", "EXIT", "EXPLAIN", "QUIT", "SAVE"}

// send runs a command of the keyspace. It observes the encodings only on a
// terminal, because that is slow.
func (r *repl) send(ctx context.Context, args words) outcome {
	if r.interactive {
		return r.observe(ctx, args)
	}
	reply := r.do(ctx, args)
	return outcome{reply, r.remarks(args, reply)}
}

func (r *repl) show(o outcome) {
	r.reply(o.reply.String())
	for _, note := range o.notes {
		r.note(note)
	}
}

// excerpt quotes the start of some text for a note.
func excerpt(text string) string {
	const most = 60
	if short := fmt.Sprintf("%.*s", most, text); short != text {
		return strconv.Quote(short) + "..."
	}
	return strconv.Quote(text)
}

// printable escapes control characters and other unprintable characters.
func printable(text string) string {
	var b strings.Builder
	for _, r := range text {
		if strconv.IsPrint(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return b.String()
}
