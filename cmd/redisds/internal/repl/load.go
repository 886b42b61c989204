package repl

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/redisds/redisds/cmd/redisds/internal/compress"
	"github.com/redisds/redisds/cmd/redisds/internal/profile"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// A start is a keyspace that is ready for the prompt, and what the user should
// know about it.
type start struct {
	db     *db.DB
	losses []*db.Loss
	notes  []string
}

// open makes the keyspace and loads the file, if there is one.
func open(o Options) (start, error) {
	s, err := load(o.Encoding, o)
	if needless := s.needlessLoss(); o.Encoding == nil && needless != nil {
		for _, cfg := range laterProfiles(o.Load) {
			s.close()
			s, err = load(cfg, o)
			s.notes = []string{fmt.Sprintf("using --profile %s, because Redis 7.2 cannot hold %s at key %s", rdb.TargetOf(cfg), needless.What, excerpt(needless.Key))}
			if s.needlessLoss() == nil {
				break
			}
		}
	}
	var loss *db.Loss
	switch {
	case errors.As(err, &loss) && profile.Holding(loss) != 0:
		return s, fmt.Errorf("%w; --profile %v can hold that, and --allow-loss leaves it out", err, profile.Holding(loss))
	case errors.As(err, &loss):
		return s, fmt.Errorf("%w; --allow-loss leaves it out", err)
	case err == nil && len(s.losses) > 0:
		s.describeLosses()
	}
	return s, err
}

func load(cfg *object.Config, o Options) (s start, err error) {
	s.db, err = db.New(db.Options{Encoding: cfg})
	if err != nil || o.Load == "" {
		return s, err
	}
	if o.PartOfLog {
		if !o.AllowLoss {
			return s, fmt.Errorf("%s: %w", o.Load, source.ErrPartOfLog)
		}
		s.losses = append(s.losses, &db.Loss{What: "the other files of the append-only log"})
	}
	var how db.LoadOptions
	if o.AllowLoss {
		how.OnLoss = func(loss *db.Loss) { s.losses = append(s.losses, loss) }
	}
	err = readFile(o.Load, func(file io.Reader) error { return s.db.Load(file, how) })
	var loss *db.Loss
	if errors.As(err, &loss) {
		s.losses = append(s.losses, loss)
	}
	return s, err
}

// readFile gives the uncompressed bytes of a file to read. The empty log of a new server
// has nothing to read.
func readFile(path string, read func(io.Reader) error) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() && info.Size() == 0 && source.IsLogName(path) {
		return nil
	}
	plain, err := compress.NewReader(f)
	if err != nil {
		return err
	}
	return read(plain)
}

func (s start) close() {
	if s.db != nil {
		s.db.Close()
	}
}

// needlessLoss returns the first loss that another profile would avoid, or nil.
func (s start) needlessLoss() *db.Loss {
	for _, loss := range s.losses {
		if profile.Holding(loss) != 0 {
			return loss
		}
	}
	return nil
}

func (s *start) describeLosses() {
	const shown = 10
	for _, loss := range s.losses[:min(shown, len(s.losses))] {
		note := "left out " + loss.What
		if loss.Key != "" {
			note += fmt.Sprintf(" at key %s in database %d", excerpt(loss.Key), loss.Database)
		}
		s.notes = append(s.notes, note)
	}
	if len(s.losses) > shown {
		s.notes = append(s.notes, fmt.Sprintf("left out %d more", len(s.losses)-shown))
	}
	s.notes = append(s.notes, "only SAVE with --force replaces the file, which has more than was loaded")
}

// laterProfiles returns the profiles to try on a file, starting with those
// of the server that wrote it. It returns none for a pipe, which cannot be read again.
func laterProfiles(file string) []*object.Config {
	info, err := os.Stat(file)
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	isValkey := false
	_ = readFile(file, func(f io.Reader) error { // the load reports an error
		r, err := rdb.NewReader(f)
		isValkey = err == nil && r.Version() >= rdb.Valkey91.Version()
		return err
	})
	if isValkey {
		return []*object.Config{object.Valkey91()}
	}
	// Valkey allows later deadlines than Redis does.
	return []*object.Config{object.Redis74(), object.Redis88(), object.Valkey91()}
}
