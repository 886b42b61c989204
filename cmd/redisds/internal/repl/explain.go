package repl

import (
	"fmt"
	"slices"
	"strings"

	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// A change is a command, and one of its keys before and after.
type change struct {
	args    words
	reply   command.Reply
	cfg     *object.Config
	value   object.Value
	old     shape
	existed bool // the key existed before, with the same type
}

// explain says how and why the encoding changed, or returns "" if it did not.
// A new collection that skips its compact encoding counts as a change.
func (c change) explain() string {
	now, moved := c.value.Encoding(), c.args.is("RENAME", "RENAMENX", "COPY", "SWAPDB")
	switch {
	case c.existed && now != c.old.encoding && moved:
		return fmt.Sprintf("went from %v to %v: %s put another value there", c.old.encoding, now, c.args.name())
	case c.existed && now != c.old.encoding:
		return fmt.Sprintf("went from %v to %v: %s", c.old.encoding, now, c.cause())
	case !c.existed && !moved && c.isLarge():
		return fmt.Sprintf("starts as %v: %s", now, c.cause())
	}
	return ""
}

// isRelease reports whether the profile is that of the given server.
func (c change) isRelease(server rdb.Target) bool { return rdb.TargetOf(c.cfg) == server }

// hasListpacks reports whether the profile is that of Redis 7.2 or later. Such a
// server also packs small sets, and converts early when given many arguments.
func (c change) hasListpacks() bool { return !c.isRelease(rdb.Redis30) && !c.isRelease(rdb.Redis62) }

// isLarge reports whether the value is a collection in a large encoding.
func (c change) isLarge() bool {
	switch c.value.Encoding() {
	case object.EncodingHashtable, object.EncodingSkiplist, object.EncodingBTree, object.EncodingLinkedlist:
		return true
	case object.EncodingQuicklist:
		return !c.isRelease(rdb.Redis62) // where every list is a quicklist
	}
	return false
}

// A limit is a threshold. It prints as a line of redis.conf.
type limit struct {
	name  string
	value int
}

func (l limit) String() string { return fmt.Sprintf("%s %d", l.name, l.value) }

// limit returns a threshold with the name that it has in the profile's release.
func (c change) limit(what string, value int) limit {
	form := "listpack"
	if !c.hasListpacks() {
		form = "ziplist"
	}
	return limit{fmt.Sprintf("%v-max-%s-%s", c.value.Type(), form, what), value}
}

func (c change) cause() string {
	switch c.value.Type() {
	case object.TypeString:
		return c.stringCause()
	case object.TypeHash:
		return c.hashCause()
	case object.TypeZSet:
		return c.packedCause("member", c.cfg.ZSetMaxEntries, c.cfg.ZSetMaxValue)
	case object.TypeSet:
		return c.setCause()
	}
	if !c.isRelease(rdb.Redis30) {
		return c.quicklistCause()
	}
	return c.packedCause("element", c.cfg.ListMaxEntries, c.cfg.ListMaxValue)
}

func (c change) stringCause() string {
	now, size := c.value.Encoding(), draw.Count(shapeOf(c.value).len, "byte")
	switch {
	case now == object.EncodingInt:
		return "it is now an integer that fits 64 bits"
	case c.args.is("APPEND", "SETRANGE", "SETBIT", "BITFIELD", "BITOP"):
		return c.args.name() + " works on the bytes in place, which only raw allows, at any length"
	case now == object.EncodingRaw && c.isRelease(rdb.Valkey91):
		return fmt.Sprintf("%s, the key, and 8 bytes for any deadline are together over embstr's fixed limit of %d", size, c.cfg.EmbstrMaxBytes)
	case now == object.EncodingRaw && c.isRelease(rdb.Redis88):
		return fmt.Sprintf("%s and the key are together over embstr's fixed limit of %d", size, c.cfg.EmbstrMaxBytes)
	case now == object.EncodingRaw:
		return fmt.Sprintf("%s is over embstr's fixed limit of %d", size, c.cfg.EmbstrMaxBytes)
	case c.args.is("INCRBYFLOAT"):
		return "INCRBYFLOAT stores its result as text"
	}
	return fmt.Sprintf("it is now text of %s, within embstr's fixed limit of %d", size, c.cfg.EmbstrMaxBytes)
}

func (c change) hashCause() string {
	switch {
	case c.value.Encoding() == object.EncodingListpackEx:
		return "each field now has a third entry, for its deadline"
	case c.isRelease(rdb.Valkey91) && c.isLarge() && hasFieldDeadline(c.value.(*object.Hash)):
		return "Valkey's listpack has no place for a field's deadline"
	}
	return c.packedCause("field", c.cfg.HashMaxEntries, c.cfg.HashMaxValue)
}

func hasFieldDeadline(h *object.Hash) bool {
	for field := range h.All() {
		if deadline, _ := h.Deadline(field); !deadline.IsZero() {
			return true
		}
	}
	return false
}

// packedCause explains the change for a type whose compact form has a limit on the
// count of its elements and one on their length.
func (c change) packedCause(noun string, maxEntries, maxValue int) string {
	entries, length := c.limit("entries", maxEntries), c.limit("value", maxValue)
	if !c.isLarge() {
		return fmt.Sprintf("%s rebuilt it, within %v", c.args.name(), entries)
	}
	longest := 0
	for _, element := range c.incoming() {
		longest = max(longest, len(element))
	}
	var causes []string
	if n := shapeOf(c.value).len; n > maxEntries {
		causes = append(causes, fmt.Sprintf("%s is over %v", draw.Count(n, noun), entries))
	}
	if longest > maxValue {
		causes = append(causes, fmt.Sprintf("a length of %s is over %v", draw.Count(longest, "byte"), length))
	}
	if causes == nil {
		return c.lookAhead(noun, entries)
	}
	return strings.Join(causes, ", and ")
}

// lookAhead explains a conversion that was caused by the number of arguments,
// although the value itself is within its limits.
func (c change) lookAhead(noun string, l limit) string {
	return fmt.Sprintf("%s was given more %ss than %v, and converts before it looks at them", c.args.name(), noun, l)
}

func (c change) setCause() string {
	ints := limit{"set-max-intset-entries", c.cfg.SetMaxIntsetEntries}
	if c.value.Encoding() == object.EncodingIntset {
		return fmt.Sprintf("%s rebuilt it, of integers only and within %v", c.args.name(), ints)
	}
	members, n := c.incoming(), shapeOf(c.value).len
	text := slices.IndexFunc(members, func(member string) bool {
		_, isInt := num.ParseInt(member)
		return !isInt
	})
	wasIntset := c.existed && c.old.encoding == object.EncodingIntset || !c.existed && (text != 0 || !c.hasListpacks())
	packedCause := func() string { return c.packedCause("member", c.cfg.SetMaxEntries, c.cfg.SetMaxValue) }
	switch {
	case !wasIntset && c.hasListpacks():
		return packedCause()
	case n > ints.value && (text < 0 || c.old.len+text > ints.value):
		return fmt.Sprintf("%s is over %v", draw.Count(n, "member"), ints)
	case text < 0 || c.hasListpacks() && len(members) > ints.value:
		return c.lookAhead("member", ints)
	case c.hasListpacks() && c.isLarge():
		return excerpt(members[text]) + notInteger + ", and " + packedCause()
	}
	return excerpt(members[text]) + notInteger
}

func (c change) quicklistCause() string {
	fill := c.limit("size", c.cfg.ListFill)
	maxSize, maxCount := packed.Limits(fill.value)
	count := len(c.incoming())
	if c.existed && !c.args.is("RESTORE") {
		count += c.old.len
	}
	switch {
	case c.args.is("RESTORE"):
		return fmt.Sprintf("RESTORE keeps the nodes of its payload, and only one within %v is a listpack", fill)
	case !c.isLarge() && fill.value >= 0:
		return fmt.Sprintf("it is down to one node of %s, within half of %v", draw.Count(shapeOf(c.value).len, "element"), fill)
	case !c.isLarge():
		return fmt.Sprintf("it is down to one node, within half of the %d bytes of %v", maxSize, fill)
	case count > maxCount && c.args.is("LSET"):
		return fmt.Sprintf("LSET counts its value as new, and %s is over %v", draw.Count(count, "element"), fill)
	case count > maxCount:
		return fmt.Sprintf("%s is over %v", draw.Count(count, "element"), fill)
	case fill.value >= 0:
		return fmt.Sprintf("it would pass 8192 bytes, the fixed limit when the setting is a count, as in %v", fill)
	}
	return fmt.Sprintf("it would pass the %d bytes of %v", maxSize, fill)
}

// incoming returns the strings that the command tested against the limits. Those
// already there are not tested again, even if a limit has been lowered since.
func (c change) incoming() []string {
	result, _ := c.reply.Text()
	switch c.args.name() {
	case "HSET", "HMSET", "HSETNX", "SADD", "LPUSH", "RPUSH", "LPUSHX", "RPUSHX":
		return c.args[2:]
	case "LINSERT", "LSET", "SMOVE", "ZINCRBY":
		return c.args[len(c.args)-1:]
	case "LMOVE", "BLMOVE", "RPOPLPUSH", "BRPOPLPUSH":
		return []string{result}
	case "HINCRBY", "HINCRBYFLOAT":
		stored, _ := c.value.(*object.Hash).Get(c.args[2])
		return []string{c.args[2], stored}
	case "ZADD", "GEOADD":
		return slices.DeleteFunc(slices.Clone(c.args[2:]), func(arg string) bool {
			_, isMember := c.value.(*object.ZSet).Score(arg)
			return !isMember
		})
	}
	return contents(c.value) // the command rebuilt the whole value
}

func contents(v object.Value) (all []string) {
	switch v := v.(type) {
	case *object.List:
		return slices.Collect(v.All())
	case *object.Set:
		return slices.Collect(v.All())
	case *object.Hash:
		for field, value := range v.All() {
			all = append(all, field, value)
		}
	case *object.ZSet:
		for member := range v.All() {
			all = append(all, member)
		}
	}
	return all
}

const notInteger = " is not a plain 64-bit integer"
