package main

import (
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/algo/slot"
)

// addFilter gives a command the flags that pick keys. All commands have the same
// ones.
func addFilter(cmd *cobra.Command, f *source.Filter) {
	flags := cmd.Flags()
	flags.StringArrayVar(&f.Patterns, "pattern", nil, "only keys that match this `glob`, as in KEYS; it can be repeated")
	flags.StringArrayVar(&f.Excludes, "exclude", nil, "leave out keys that match this `glob`; it can be repeated")
	flags.StringSliceVar(&f.Types, "type", nil, "only keys of these `types`, such as hash,zset")
	flags.Func("db", "only keys in these `databases`, such as 0,2", func(text string) error {
		databases, err := parseDatabases(text)
		f.Databases = append(f.Databases, databases...)
		return err
	})
	flags.Func("slots", "only keys in these cluster `slots`, such as 0-5460,8000", func(text string) error {
		ranges, err := parseSlots(text)
		f.Slots = append(f.Slots, ranges...)
		return err
	})
	flags.Func("min-size", "only keys that take at least this `size` in the file, such as 10kb", into(&f.MinSize, parseSize))
	flags.Func("max-size", "only keys that take at most this `size` in the file", into(&f.MaxSize, parseSize))
	flags.BoolVar(&f.Volatile, "volatile", false, "only keys that have a deadline")
	flags.BoolVar(&f.Persistent, "persistent", false, "only keys that have no deadline")
	flags.Func("expires-after", "only keys that still exist after this `time`: now, 24h, 7d or 2030-01-31", into(&f.ExpiresAfter, parseTime))
	flags.Func("expires-before", "only keys with a deadline before this `time`", into(&f.ExpiresBefore, parseTime))
	cmd.PreRunE = func(*cobra.Command, []string) error { return f.Validate() }
}

// into returns a function for flags.Func that parses the flag's text into a
// variable.
func into[T any](variable *T, parse func(string) (T, error)) func(string) error {
	return func(text string) (err error) {
		*variable, err = parse(text)
		return err
	}
}

func parseDatabases(text string) (databases []int, err error) {
	for part := range strings.SplitSeq(text, ",") {
		number, err := strconv.Atoi(strings.TrimSpace(part))
		if err != nil {
			return nil, errors.New("databases are numbers, with commas between them")
		}
		databases = append(databases, number)
	}
	return databases, nil
}

func parseSlots(text string) (ranges []source.SlotRange, err error) {
	for part := range strings.SplitSeq(text, ",") {
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		first, errFirst := strconv.Atoi(strings.TrimSpace(from))
		last, errLast := strconv.Atoi(strings.TrimSpace(to))
		if errFirst != nil || errLast != nil || first > last || last >= slot.Count {
			return nil, errors.New("slots are numbers or ascending ranges within 0-16383, with commas between them")
		}
		ranges = append(ranges, source.SlotRange{First: first, Last: last})
	}
	return ranges, nil
}

func parseSize(text string) (int64, error) {
	size, ok := num.ParseSize(text)
	if !ok || size == 0 {
		return 0, errors.New("a size is a positive whole number of bytes, or has a unit, as in 10kb, 500mb or 1gb")
	}
	return size, nil
}

// parseTime takes a date or a time, in UTC unless it has a zone, or a span from now.
func parseTime(text string) (time.Time, error) {
	text = strings.TrimSpace(text)
	if strings.EqualFold(text, "now") {
		return time.Now(), nil
	}
	if span, err := time.ParseDuration(text); err == nil && text != "0" {
		return time.Now().Add(span), nil
	}
	if digits, ok := strings.CutSuffix(text, "d"); ok {
		if days, err := strconv.ParseInt(digits, 10, 20); err == nil {
			return time.Now().UTC().AddDate(0, 0, int(days)), nil
		}
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", time.DateTime, time.DateOnly} {
		if t, err := time.Parse(layout, text); err == nil {
			return t, nil
		}
	}
	return time.Time{}, errors.New("a time is now, a span from now such as 90m, 24h or 7d, or a date such as 2030-01-31 or 2030-01-31T12:00:00Z")
}
