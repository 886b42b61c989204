package rdb

import (
	"fmt"
	"math"
)

// Some kinds of value are opaque, which means that they cannot be loaded. A module's
// value can be understood only by that module, and package object has no type for
// Valkey's path hashes, or for Redis's arrays, compressed bitmaps and rate limiters.
// All can still be named, and their outer structure can be checked.

// opaque reads an opaque value, and returns how many elements it has, if that is
// known.
func (d *decoder) opaque(t valueType) int {
	switch t {
	case typeArray:
		return d.array()
	case typePathHash:
		return d.pathHash(nil)
	case typeBitmap:
		d.asSize("length in bytes").length()
		d.as("roaring bitmap").chunk()
		return 1
	case typeRateLimiter:
		d.asTime("arrival time").length()
		return 1
	}
	at, name := d.offset(), moduleName(d.as("module").length())
	if t == typeModuleDraft {
		d.failf(at, "a value of module %s is in the form of Redis 4.0's release candidates, whose end cannot be found", name)
	}
	d.moduleItems()
	return 0
}

// peekModule returns the name of the module whose ID comes next.
func (d *decoder) peekModule() string {
	ahead := decoder{source: source{buf: d.peek(1 + 8)}}
	return moduleName(ahead.length())
}

// moduleName returns the name in a module's ID. The ID has nine letters of 6 bits
// each, and then a version of 10 bits.
func moduleName(id uint64) string {
	const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_"
	var name [9]byte
	for i := range name {
		name[i] = letters[id>>(58-6*i)&63]
	}
	return string(name[:])
}

// The codes that come before each item that a module has saved.
const (
	moduleEnd = iota
	moduleInt
	moduleUint
	moduleFloat
	moduleDouble
	moduleString
)

func (d *decoder) moduleItems() {
	for i, more := 0, true; more; i++ {
		d.enter("item", i, math.MaxInt) // their number is not stored
		more = d.moduleItem()
		d.leave()
	}
}

func (d *decoder) moduleItem() (more bool) {
	at, code := d.offset(), d.asKind("code").length()
	switch code {
	case moduleEnd: // after an error, every read gives this too
		return false
	case moduleInt, moduleUint:
		d.as("integer").length()
	case moduleFloat:
		d.take(4)
		d.as("float").saw("IEEE 754, little-endian")
	case moduleDouble:
		d.take(8)
		d.as("double").saw("IEEE 754, little-endian")
	case moduleString:
		d.as("").chunk()
	default:
		d.failf(at, "unknown code %d in a module's data", code)
	}
	return true
}

const metadataName = "a module's metadata of class "

// metadata reads what modules have attached to a key, and names each class.
func (d *decoder) metadata() (classes []string) {
	d.each("metadata", func() {
		classes = append(classes, fmt.Sprintf("%x", d.take(4)))
		d.asKind("class").saw(classes[len(classes)-1])
		d.moduleItems()
	})
	return classes
}

// The tags of an array's elements.
const (
	arrayString = iota
	arrayInt
	arrayFloat
	arrayShortString
)

func (d *decoder) array() int {
	n := d.count("element")
	at, hasCursor := d.offset(), d.as("has cursor").length()
	if hasCursor == 1 {
		d.as("cursor").length()
	} else if hasCursor != 0 {
		d.failf(at, "unknown flag %d in an array", hasCursor)
	}
	d.repeat("element", n, func() {
		d.as("index").length()
		at, tag := d.offset(), d.asKind("tag").length()
		switch tag {
		case arrayString, arrayShortString:
			d.as("").chunk()
		case arrayInt, arrayFloat:
			d.take(8)
			d.as("number").saw("an integer after tag 1, a double after tag 2")
		default:
			d.failf(at, "unknown tag %d in an array", tag)
		}
	})
	return n
}

// pathHash reads a path hash, and returns its number of paths. If visit is not nil, it
// gets each field of each path.
func (d *decoder) pathHash(visit func(*Element)) int {
	var e Element
	n := d.count("path")
	d.repeat("path", n, func() {
		e.Path = append(e.Path[:0], d.as("path").chunk().data...)
		d.each("pair", func() {
			e.Text = append(e.Text[:0], d.as("field").chunk().data...)
			e.Value = d.as("value").chunk().data
			if visit != nil && d.err == nil {
				visit(&e)
			}
		})
	})
	return n
}

func describeOpaque(t valueType, module string) string {
	switch t {
	case typeArray:
		return "an array"
	case typePathHash:
		return "a path hash"
	case typeBitmap:
		return "a compressed bitmap"
	case typeRateLimiter:
		return "a rate limiter"
	}
	return "a value of module " + module
}

// No target holds these two, which Redis 8.12 can give to a key.
const (
	memberDeadlines = "the deadlines of a set's members"
	noEvictMark     = "a key's protection from eviction"
)
