// Package profile names the releases that the tool can behave as. They come from the
// table of releases in package rdb.
package profile

import (
	"fmt"
	"strings"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// A Profile is one release.
type Profile struct {
	Name  string // the shorter of its spellings, such as "7.2"
	Title string
}

// All lists the profiles, from the oldest, and Names lists them for a message.
var All, Names = list()

// Usage describes a --profile flag.
var Usage = "use the encodings and commands of this `release`: " + Names

func list() (all []Profile, sentence string) {
	var names []string
	for _, t := range rdb.Targets() {
		if rdb.TargetOf(t.Config()) == t {
			name := t.String()
			names = append(names, name)
			all = append(all, Profile{NameOf(t.Config()), strings.ToUpper(name[:1]) + strings.Replace(name[1:], "-", " ", 1)})
		}
	}
	last := len(names) - 1
	return all, strings.Join(names[:last], ", ") + " or " + names[last]
}

// Parse returns a new Config for the profile of a release, which is named as for
// [rdb.ParseTarget]. A release that is only near to a profile is an error.
func Parse(name string) (*object.Config, error) {
	t, err := rdb.ParseTarget(name)
	_, number, _ := strings.Cut(t.String(), "-")
	given := name[strings.LastIndex(name, "-")+1:]
	if err != nil || rdb.TargetOf(t.Config()) != t || !strings.HasPrefix(given+".", number+".") {
		return nil, fmt.Errorf("--profile %q: want %s", name, Names)
	}
	return t.Config(), nil
}

// NameOf returns the Name of a Config's profile.
func NameOf(config *object.Config) string {
	return strings.TrimPrefix(rdb.TargetOf(config).String(), "redis-")
}

// Holding returns a release whose profile can hold what another profile lost, or 0.
func Holding(loss *db.Loss) rdb.Target {
	switch {
	case strings.Contains(loss.What, "field deadline"):
		return rdb.Valkey91 // which allows the latest deadlines
	case strings.HasSuffix(loss.What, "released by XNACK"), strings.HasPrefix(loss.What, "the idempotency keys"):
		return rdb.Redis88
	}
	return 0
}
