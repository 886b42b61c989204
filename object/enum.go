package object

import "github.com/redisds/redisds/internal/container"

var typeNames = container.Enum[Type]{Type: "object.Type", Names: map[Type]string{
	0: "none", TypeString: "string", TypeList: "list", TypeHash: "hash",
	TypeSet: "set", TypeZSet: "zset", TypeStream: "stream",
}}

// MarshalText returns the name that [Type.String] gives.
func (t Type) MarshalText() ([]byte, error) { return typeNames.Text(t) }

// UnmarshalText reads a name that [Type.MarshalText] wrote, in any letter case.
func (t *Type) UnmarshalText(text []byte) error { return typeNames.SetText(t, text) }

var encodingNames = container.Enum[Encoding]{Type: "object.Encoding", Names: map[Encoding]string{
	EncodingRaw: "raw", EncodingInt: "int", EncodingEmbstr: "embstr", EncodingZiplist: "ziplist",
	EncodingListpack: "listpack", EncodingLinkedlist: "linkedlist", EncodingQuicklist: "quicklist", EncodingIntset: "intset",
	EncodingHashtable: "hashtable", EncodingSkiplist: "skiplist", EncodingStream: "stream", EncodingListpackEx: "listpackex",
	EncodingBTree: "btree",
}}

// MarshalText returns the name that [Encoding.String] gives.
func (e Encoding) MarshalText() ([]byte, error) { return encodingNames.Text(e) }

// UnmarshalText reads a name that [Encoding.MarshalText] wrote, in any letter case.
func (e *Encoding) UnmarshalText(text []byte) error { return encodingNames.SetText(e, text) }

var endNames = container.Enum[End]{Type: "object.End", Names: map[End]string{
	Front: "front", Back: "back",
}}

// MarshalText returns "front" or "back".
func (e End) MarshalText() ([]byte, error) { return endNames.Text(e) }

// UnmarshalText reads a name that [End.MarshalText] wrote, in any letter case.
func (e *End) UnmarshalText(text []byte) error { return endNames.SetText(e, text) }

var conditionNames = container.Enum[Condition]{Type: "object.Condition", Names: map[Condition]string{
	Always: "always", IfAbsent: "nx", IfPresent: "xx", IfGreater: "gt",
	IfLess: "lt", IfPresent | IfGreater: "xx|gt", IfPresent | IfLess: "xx|lt",
}}

// MarshalText returns "always", "nx", "xx", "gt", "lt", "xx|gt" or "xx|lt".
func (c Condition) MarshalText() ([]byte, error) { return conditionNames.Text(c) }

// UnmarshalText reads a name that [Condition.MarshalText] wrote, in any letter case.
func (c *Condition) UnmarshalText(text []byte) error { return conditionNames.SetText(c, text) }

var aggregateNames = container.Enum[Aggregate]{Type: "object.Aggregate", Names: map[Aggregate]string{
	AggregateSum: "sum", AggregateMin: "min", AggregateMax: "max", AggregateCount: "count",
}}

// MarshalText returns "sum", "min" or "max".
func (a Aggregate) MarshalText() ([]byte, error) { return aggregateNames.Text(a) }

// UnmarshalText reads a name that [Aggregate.MarshalText] wrote, in any letter case.
func (a *Aggregate) UnmarshalText(text []byte) error { return aggregateNames.SetText(a, text) }

var overflowNames = container.Enum[Overflow]{Type: "object.Overflow", Names: map[Overflow]string{
	OverflowWrap: "wrap", OverflowSaturate: "sat", OverflowFail: "fail",
}}

// MarshalText returns "wrap", "sat" or "fail".
func (o Overflow) MarshalText() ([]byte, error) { return overflowNames.Text(o) }

// UnmarshalText reads a name that [Overflow.MarshalText] wrote, in any letter case.
func (o *Overflow) UnmarshalText(text []byte) error { return overflowNames.SetText(o, text) }

var unitNames = container.Enum[Unit]{Type: "object.Unit", Names: map[Unit]string{
	Meters: "m", Kilometers: "km", Miles: "mi", Feet: "ft",
}}

// MarshalText returns "m", "km", "mi" or "ft".
func (u Unit) MarshalText() ([]byte, error) { return unitNames.Text(u) }

// UnmarshalText reads a name that [Unit.MarshalText] wrote, in any letter case.
func (u *Unit) UnmarshalText(text []byte) error { return unitNames.SetText(u, text) }

var geoOrderNames = container.Enum[GeoOrder]{Type: "object.GeoOrder", Names: map[GeoOrder]string{
	Unsorted: "unsorted", NearestFirst: "asc", FarthestFirst: "desc",
}}

// MarshalText returns "unsorted", "asc" or "desc".
func (o GeoOrder) MarshalText() ([]byte, error) { return geoOrderNames.Text(o) }

// UnmarshalText reads a name that [GeoOrder.MarshalText] wrote, in any letter case.
func (o *GeoOrder) UnmarshalText(text []byte) error { return geoOrderNames.SetText(o, text) }

var expireResultNames = container.Enum[ExpireResult]{Type: "object.ExpireResult", Names: map[ExpireResult]string{
	FieldMissing: "missing", FieldUnchanged: "unchanged", FieldScheduled: "scheduled", FieldDeleted: "deleted",
}}

// String returns "missing", "unchanged", "scheduled" or "deleted".
func (r ExpireResult) String() string { return expireResultNames.Name(r) }

// MarshalText returns the name that [ExpireResult.String] gives.
func (r ExpireResult) MarshalText() ([]byte, error) { return expireResultNames.Text(r) }

// UnmarshalText reads a name that [ExpireResult.MarshalText] wrote, in any letter case.
func (r *ExpireResult) UnmarshalText(text []byte) error { return expireResultNames.SetText(r, text) }
