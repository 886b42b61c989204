package robj

import (
	"math"
	"strings"

	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/packed"
	"github.com/redisds/redisds/quicklist"
	"github.com/redisds/redisds/stream"
)

// A Profile is the release of Redis or Valkey whose encodings a value has.
type Profile uint8

// The profiles. The zero value is the default.
const (
	Redis72 Profile = iota
	Redis62
	Redis30
	Redis74
	Valkey91
	Redis88
)

// String returns the name that the tool's --profile flag takes, such as "7.2".
func (p Profile) String() string {
	r := p.Rules()
	return strings.TrimPrefix(r.Server+"-"+r.Version[:strings.LastIndex(r.Version, ".")], "redis-")
}

// A Release is what an object.Config or a db.DB embeds to hold its profile. It exports
// nothing, so their users cannot see it. [ProfileOf] reads it.
type Release struct{ p Profile }

func (r *Release) profile() Profile { return r.p }

// Release returns p in the form that a Config holds.
func (p Profile) Release() Release { return Release{p} }

// ProfileOf returns the profile of a db.DB, or of an object.Config, which may be nil.
func ProfileOf[C any, P interface {
	*C
	profile() Profile
}](cfg P) Profile {
	if cfg == nil {
		return Redis72
	}
	return cfg.profile()
}

// Rules are the ways in which releases differ, other than the thresholds.
type Rules struct {
	Server, Version string // as HELLO gives them
	RedisVersion    string // what INFO claims for the sake of old clients, if the server is not Redis

	Packed   packed.Format
	Commands CommandSet

	PackedLists bool // a small list is one packed list
	Quicklists  bool // a large list is a quicklist, not a linked list
	PackedSets  bool // a small set of strings is packed

	SizeHints        bool // a command with many arguments converts before it starts
	EarlyLengthTest  bool // a hash checks lengths only as a command starts, and not in HINCRBY or HINCRBYFLOAT
	ReplacesByDelete bool // an entry is replaced by a delete and an insert
	SortIgnoresFill  bool // the list that SORT stores has the default fill and no compression
	CellsByDistance  bool // a geo search tests its cells against its radius, not its bounding box
	ShortScores      bool // a packed score has the fewest digits possible, not always 17

	PlainOverFill        bool // a list element that no node could hold gets a plain node
	ZSetLengthHints      bool // ZADD converts for a long member before it adds any
	Hashtables           bool // a large collection is a hashtable.Table, not a dict.Dict
	EmbstrCountsKey      bool // the key uses part of an embstr's limit
	EmbstrCountsDeadline bool // so does the key's deadline
	TimedListpacks       bool // a small hash stays packed when a field gets a deadline

	// MaxFieldDeadline is the last Unix millisecond that a hash's field can have
	// as its deadline. It is 0 if fields cannot have deadlines.
	MaxFieldDeadline int64

	Streams stream.Model
	Replies
}

var rules = [...]Rules{
	Valkey91: {
		Server: "valkey", Version: "9.1.0", RedisVersion: "7.2.4",
		Commands: Commands62 | Commands72 | Commands74 | CommandsValkey91, Replies: repliesValkey91, Streams: stream.Valkey91,
		Packed: packed.Listpack, PackedLists: true, Quicklists: true, PackedSets: true,
		SizeHints: true, ShortScores: true,
		PlainOverFill: true, ZSetLengthHints: true, Hashtables: true, EmbstrCountsKey: true, EmbstrCountsDeadline: true, MaxFieldDeadline: math.MaxInt64,
	},
	Redis88: {
		Server: "redis", Version: "8.8.0",
		Commands: Commands62 | Commands72 | Commands74 | Commands88, Replies: replies88,
		Packed: packed.Listpack, PackedLists: true, Quicklists: true, PackedSets: true,
		SizeHints: true, ShortScores: true,
		PlainOverFill: true, EmbstrCountsKey: true, TimedListpacks: true, MaxFieldDeadline: 1<<46 - 1,
	},
	Redis74: {
		Server: "redis", Version: "7.4.0",
		Commands: Commands62 | Commands72 | Commands74, Replies: replies74,
		Packed: packed.Listpack, PackedLists: true, Quicklists: true, PackedSets: true,
		SizeHints: true, ShortScores: true,
		PlainOverFill: true, TimedListpacks: true, MaxFieldDeadline: 1<<46 - 1,
	},
	Redis72: {
		Server: "redis", Version: "7.2.0",
		Commands: Commands62 | Commands72,
		Packed:   packed.Listpack, PackedLists: true, Quicklists: true, PackedSets: true,
		SizeHints: true, ShortScores: true, SortIgnoresFill: true,
	},
	Redis62: {
		Server: "redis", Version: "6.2.0",
		Commands: Commands62, Replies: replies62, Streams: stream.Redis62,
		Packed: packed.Ziplist, Quicklists: true,
		EarlyLengthTest: true, SortIgnoresFill: true, CellsByDistance: true,
	},
	Redis30: {
		Server: "redis", Version: "3.0.7", Replies: replies62,
		Packed: packed.Ziplist, PackedLists: true,
		EarlyLengthTest: true, ReplacesByDelete: true,
	},
}

// Rules returns the profile's rules, which must not be changed.
func (p Profile) Rules() *Rules { return &rules[p] }

// NewList returns an empty body of the encoding that a list starts in.
func (r *Rules) NewList(fill, depth int) List {
	if r.PackedLists {
		return PackedList{NewBlob(r)}
	}
	return r.NewQuicklist(fill, depth)
}

// AppendScore appends the text that a score has in a packed list.
func (r *Rules) AppendScore(dst []byte, score float64) []byte {
	if !r.ShortScores {
		return num.AppendFloat17(dst, score)
	}
	if score == 0 {
		score = 0 // 7.2 tests for a whole number first, and so loses the sign of -0
	}
	return num.AppendFloat(dst, score)
}

// NewQuicklist returns an empty list with the given values of Redis's
// list-max-listpack-size and list-compress-depth.
func (r *Rules) NewQuicklist(fill, depth int) Quicklist {
	if fill == 0 {
		fill = 1 // package quicklist would take 0 to mean its default
	}
	o := quicklist.Options{Fill: fill, CompressDepth: max(depth, 0), Ziplist: r.Packed == packed.Ziplist}
	if r.PlainOverFill {
		size, _ := packed.SafeLimits(fill)
		o.PlainThreshold = size + 1
	}
	return Quicklist{quicklist.New(o)}
}
