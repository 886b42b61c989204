package repl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/redisds/redisds/cmd/redisds/internal/compress"
	"github.com/redisds/redisds/cmd/redisds/internal/overwrite"
	"github.com/redisds/redisds/internal/draw"
)

const defaultFile = "dump.rdb"

// save runs SAVE [file] [--force].
func (r *repl) save(ctx context.Context, args words) {
	if r.inMulti {
		r.do(ctx, args) // the session refuses it, which aborts the transaction, as in Redis
	}
	args, force := cutForce(args)
	file, err := r.fileFor(args)
	if err == nil {
		err = overwrite.Check(file, force || r.owns(file))
	}
	if err == nil {
		err = r.saveFile(file)
	}
	if err != nil {
		r.saveFailed = true
		r.reply("(error) ERR " + printable(err.Error()))
		return
	}
	r.use(file)
	r.unsaved = false
	r.reply("OK")
	if r.interactive {
		r.note(fmt.Sprintf("saved %s to %q", draw.Count(r.keyCount(), "key"), file))
	}
}

// saveFile compresses the file if its name asks for that.
func (r *repl) saveFile(file string) error {
	compressed, err := compress.ForName(file)
	if err != nil {
		return err
	}
	return overwrite.Write(file, compressed(r.db.Save))
}

// cutForce returns the words of a SAVE without a final --force, and whether it was there.
func cutForce(args words) (rest words, force bool) {
	last := len(args) - 1
	if args[last] == "--force" {
		return args[:last], true
	}
	return args, false
}

// use records that file has just been loaded or saved.
func (r *repl) use(file string) {
	r.file = file
	if info, err := os.Stat(file); err == nil {
		r.used = append(r.used, info)
	}
}

// owns reports whether file is still as this run loaded or saved it. Any other file,
// such as a real server's dump.rdb, has data that the user has not seen here.
func (r *repl) owns(file string) bool {
	now, err := os.Stat(file)
	return err == nil && slices.ContainsFunc(r.used, func(then os.FileInfo) bool {
		return os.SameFile(then, now) && then.Size() == now.Size() && then.ModTime().Equal(now.ModTime())
	})
}

func (r *repl) fileFor(args words) (string, error) {
	switch {
	case len(args) > 2:
		return "", errors.New("wrong number of arguments for 'save' command")
	case r.inMulti:
		//lint:ignore ST1005 it is Redis's text
		return "", errors.New("Command not allowed inside a transaction")
	case len(args) == 2 && args[1] == "":
		return "", errors.New("the file name is empty")
	case len(args) == 2:
		return expandHome(args[1])
	}
	return cmp.Or(r.file, defaultFile), nil
}

func expandHome(file string) (string, error) {
	rest, ok := strings.CutPrefix(file, "~/")
	if !ok {
		return file, nil
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, rest), err
}

// mayLeave reports whether QUIT may exit. If a file is in use and there are unsaved
// changes, it refuses the first QUIT. Without a file, it only notes that the keys
// are not saved.
func (r *repl) mayLeave() bool {
	switch {
	case !r.unsaved || r.warned:
	case r.file != "":
		r.warned = true
		r.note(fmt.Sprintf("there are unsaved changes: SAVE writes them to %q; QUIT or Ctrl-D again drops them", r.file))
		return false
	case r.keyCount() > 0:
		r.note(draw.Count(r.keyCount(), "key") + " not saved; next time, SAVE [file] keeps them")
	}
	return true
}
