package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/redisds/redisds/cmd/redisds/internal/compress"
	"github.com/redisds/redisds/cmd/redisds/internal/overwrite"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/convert"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/cmd/redisds/internal/repl"
	"github.com/redisds/redisds/internal/draw"
)

const targetNames = "the server's release, such as redis-5.0, redis-7.2, redis-8.8, valkey-8 or valkey-9.1, or resp"

func newConvert() *cobra.Command {
	var from source.Source
	how := convert.Conversion{Renumber: map[int]int{}}
	var target string
	var force bool
	cmd := &cobra.Command{
		Use:   "convert IN... OUT --to TARGET",
		Short: "Write a file that another server can load, from all or some keys of one or more inputs",
		Long: `Write a file that another server can load, or commands for redis-cli --pipe.

The last file is OUT, which is written completely or not at all. If it has data
already, only --force replaces it. It is compressed if its name ends in .gz, .zst
or .lz4. Several inputs are merged. The filters pick the keys to write.
Whatever the target cannot hold is an error, unless --allow-loss is given.`,
		Example: `  redisds rdb convert valkey.rdb dump.rdb --to redis-7.2
  redisds rdb convert dump.rdb - --to resp --databases 16 | redis-cli --pipe
  redisds rdb convert a.rdb b.rdb all.rdb --to valkey-9.1 --on-duplicate last
  redisds rdb convert cut.rdb users.rdb --to redis-8.8 --salvage --pattern 'user:*'`,
		Args: func(cmd *cobra.Command, args []string) error {
			return needs("IN", "OUT")(cmd, args[:min(len(args), 2)])
		},
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if target == "" {
				return errors.New("--to is needed: " + targetNames)
			}
			how.Target, err = convert.ParseTarget(target)
			if err != nil {
				return errors.New(source.Message(err))
			}
			if cmd.Flags().Changed("databases") && how.Databases < 1 {
				return errors.New("--databases must be at least 1")
			}
			how.AllowLoss = from.AllowLoss
			last := len(args) - 1
			err = runConvert(cmd, args[:last], from, args[last], force, how)
			if errors.Is(err, errors.ErrUnsupported) && !how.AllowLoss {
				err = fmt.Errorf("%w (--allow-loss leaves it out, and lists all that is left out)", err)
			}
			return err
		},
	}
	cmd.Flags().StringVar(&target, "to", "", "the `TARGET`: "+targetNames)
	cmd.Flags().BoolVar(&force, "force", false, "replace OUT if it has data, unless it is also an input or a server is using it")
	addInput(cmd, &from)
	cmd.Flags().Func("renumber", "move the keys of databases, given as `OLD=NEW`, such as 3=0,4=1", func(text string) error { return addRenumbering(how.Renumber, text) })
	cmd.Flags().Func("on-duplicate", "`which` input wins if a key is in two: first or last (default: it is an error)", into(&how.OnDuplicate, convert.ParseWinner))
	cmd.Flags().IntVar(&how.Databases, "databases", 0, "the server has `N` databases: stop before a key in any other (default: 1 for resp, as in a cluster)")
	cmd.Flags().BoolVar(&how.DropModules, "drop-modules", false, "leave out modules' data, for a server without those modules")
	return cmd
}

// addRenumbering adds pairs such as "3=0,4=1" to a map.
func addRenumbering(numbers map[int]int, text string) error {
	for pair := range strings.SplitSeq(text, ",") {
		left, right, _ := strings.Cut(pair, "=")
		from, errFrom := strconv.ParseUint(strings.TrimSpace(left), 10, 31)
		to, errTo := strconv.ParseUint(strings.TrimSpace(right), 10, 31)
		if errFrom != nil || errTo != nil {
			return errors.New("give pairs of database numbers, OLD=NEW, with commas between them")
		}
		if _, seen := numbers[int(from)]; seen {
			return fmt.Errorf("database %d is given twice", from)
		}
		numbers[int(from)] = int(to)
	}
	return nil
}

// checkOutput refuses an output that would replace an input, or send binary data to
// a terminal.
func checkOutput(cmd *cobra.Command, inputs []*inputFile, to string) error {
	stdout, _ := cmd.OutOrStdout().(*os.File)
	if dest := statOf(to, stdout); dest != nil {
		for _, in := range inputs {
			if slices.ContainsFunc(in.files(), func(source fs.FileInfo) bool { return os.SameFile(source, dest) }) {
				return errors.New("IN and OUT are the same file: name another OUT, so that the original is kept")
			}
		}
	}
	if to == "-" && isTerminal(cmd.OutOrStdout()) {
		return errors.New("the output is binary, and standard output is a terminal: name a file, or use a pipe")
	}
	return nil
}

func runConvert(cmd *cobra.Command, paths []string, from source.Source, to string, force bool, how convert.Conversion) error {
	return readAll(cmd, paths, from, func(j job) error {
		if err := checkOutput(cmd, j.inputs, to); err != nil {
			return err
		}
		compressed, err := compress.ForName(to)
		if err != nil {
			return err
		}
		if to == "-" && how.Target == 0 {
			return sendCommands(j, j.out, how)
		}
		if to == "-" {
			_, err := convert.Convert(j.sources, j.out, how, j.note)
			return err
		}
		if dest := statOf(to, nil); how.Target == 0 && dest != nil && dest.Mode()&fs.ModeNamedPipe != 0 {
			return overwrite.Write(to, compressed(func(pipe io.Writer) error { return sendCommands(j, pipe, how) }))
		}
		// If OUT is forgotten, as in "convert *.rdb", the last input is taken for it.
		if err := overwrite.Check(to, force); err != nil {
			return fmt.Errorf("%w; if it is meant as an input, add a name for OUT at the end", err)
		}
		var keys int
		err = writeWhole(to, compressed(func(w io.Writer) (err error) {
			keys, err = convert.Convert(j.sources, w, how, j.note)
			return cmp.Or(err, overwrite.Check(to, force)) // another program may have made it meanwhile
		}))
		if err == nil {
			j.note(fmt.Sprintf("wrote %s to %s", draw.Count(keys, "key"), to))
		}
		return err
	})
}

// sendCommands writes commands to a pipe, where they may take effect at once.
func sendCommands(j job, pipe io.Writer, how convert.Conversion) error {
	err := convert.Verify(j.sources)
	if err == nil {
		for i := range j.sources {
			file, stop := interruptible(j.sources[i].File)
			defer stop()
			j.sources[i].File = file
		}
		_, err = convert.Convert(j.sources, pipe, how, j.note)
	}
	if err != nil {
		convert.SendFailure(pipe)
	}
	return err
}

func catchInterrupts() chan os.Signal {
	interrupts := make(chan os.Signal, 1)
	for _, s := range repl.StopSignals {
		if !signal.Ignored(s) { // as under nohup
			signal.Notify(interrupts, s)
		}
	}
	return interrupts
}

// interruptible turns an interrupt into an error from src, so that the output of
// --to resp ends cleanly, as it does for a damaged file. A second interrupt ends
// the program at once. The caller must call stop.
func interruptible(src io.Reader) (r *io.PipeReader, stop func()) {
	r, w := io.Pipe()
	go func() {
		_, err := io.CopyBuffer(w, src, make([]byte, 256<<10))
		w.CloseWithError(err)
	}()
	interrupts, stopped := catchInterrupts(), make(chan struct{})
	go func() {
		defer signal.Stop(interrupts)
		select {
		case <-interrupts:
			w.CloseWithError(fmt.Errorf("%w: the keys that were read completely have been sent", source.ErrInterrupted))
		case <-stopped:
			r.Close()
		}
	}()
	return r, func() { close(stopped) }
}

// writeWhole writes a file with overwrite.Write. After an interrupt it removes the
// unfinished file, even if fill is still waiting for input.
func writeWhole(path string, fill func(io.Writer) error) error {
	interrupts := catchInterrupts()
	defer signal.Stop(interrupts)
	return overwrite.Write(path, func(w io.Writer) error {
		done := make(chan error, 1)
		go func() { done <- fill(w) }()
		select {
		case err := <-done:
			return err
		case <-interrupts:
			return fmt.Errorf("interrupted: %s was not written", path)
		}
	})
}
