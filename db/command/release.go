package command

import (
	"slices"
	"strings"

	"github.com/redisds/redisds/internal/robj"
)

// This file decides what a profile has of the table.

// rules returns the ways in which the profile's server differs from others.
func (c *call) rules() *robj.Rules { return c.session.rules }

// has reports whether the profile has a command.
func (s *Session) has(cmd *command) bool { return s.rules.Commands.Has(cmd.flags.since()) }

// arity returns the arity that a command has under the profile.
func (s *Session) arity(cmd *command) int {
	if !s.rules.Commands.Has(robj.CommandSet(cmd.flags % (2 * longerSince72) / longerSince62)) {
		return -cmd.arity
	}
	return cmd.arity
}

// takes reports whether a command's arity allows that many words.
func (s *Session) takes(cmd *command, words int) bool {
	arity := s.arity(cmd)
	return words == arity || arity < 0 && words >= -arity
}

// knows reports whether the profile has a keyword of the command.
func (c *call) knows(keyword string) bool {
	return c.rules().Commands.Has(vocabulary.addedIn(c.command, keyword))
}

// option reads a keyword. If the command's usage gives it to other profiles only, option fails
// with a syntax error, as this profile's server would.
func (c *call) option() string {
	keyword := c.keyword()
	if !c.knows(keyword) {
		panic(abort{newError(errSyntax, robj.NeedsProfile{Since: vocabulary.addedIn(c.command, keyword)})})
	}
	return keyword
}

// acceptOption reads the next word if it is the given keyword, and the profile has that.
func (c *call) acceptOption(keyword string) bool {
	return c.more() && is(c.words[0], keyword) && c.knows(keyword) && c.accept(keyword)
}

// releaseInfo returns the lines of INFO that name the release.
func (c *call) releaseInfo() string {
	r := c.rules()
	if r.RedisVersion == "" {
		return "redis_version:" + r.Version + "\nredis_mode:" + c.session.mode() + "\n"
	}
	return "redis_version:" + r.RedisVersion + "\nserver_name:" + r.Server + "\n" + r.Server + "_version:" + r.Version + "\nserver_mode:" + c.session.mode() + "\n"
}

// typeLeftOut returns the type of Redis 8 that a command is for, if it is one that this package
// leaves out.
func typeLeftOut(name string) string {
	const (
		arrays = `ARCOUNT ARDEL ARDELRANGE ARGET ARGETRANGE ARGREP ARINFO ARINSERT ARLASTITEMS ARLEN ARMGET ARMSET
			ARNEXT AROP ARRING ARSCAN ARSEEK ARSET`
		vectorSets = `VADD VCARD VDIM VEMB VGETATTR VINFO VISMEMBER VLINKS VRANDMEMBER VRANGE VREM VSETATTR VSIM`
	)
	switch {
	case slices.Contains(strings.Fields(arrays), upper(name)):
		return "arrays"
	case slices.Contains(strings.Fields(vectorSets), upper(name)):
		return "vector sets"
	}
	return ""
}
