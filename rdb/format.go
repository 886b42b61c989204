package rdb

import "github.com/redisds/redisds/internal/packed"

// A valueType is the byte that says how a value is stored.
type valueType uint16

const (
	typeString        valueType = 0
	typeList          valueType = 1
	typeSet           valueType = 2
	typeZSetText      valueType = 3
	typeHash          valueType = 4
	typeZSet          valueType = 5
	typeModuleDraft   valueType = 6 // each "draft" was written only by release candidates
	typeModule        valueType = 7
	typeHashZipmap    valueType = 9
	typeListZiplist   valueType = 10
	typeSetIntset     valueType = 11
	typeZSetZiplist   valueType = 12
	typeHashZiplist   valueType = 13
	typeListZiplists  valueType = 14
	typeStream50      valueType = 15 // a stream is named for the release that introduced it
	typeHashListpack  valueType = 16
	typeZSetListpack  valueType = 17
	typeListListpacks valueType = 18
	typeStream70      valueType = 19
	typeSetListpack   valueType = 20
	typeStream72      valueType = 21
	typeStream86      valueType = 26
	typeStream88      valueType = 27
	typeArray         valueType = 28
	typeBitmap        valueType = 33
	typeRateLimiter   valueType = 36

	// Hashes whose fields have deadlines.
	typeTimedHashDraft     valueType = 22
	typeTimedListpackDraft valueType = 23
	typeTimedHash          valueType = 24
	typeTimedListpack      valueType = 25

	// Valkey gives 22 and 23 other meanings. The ninth bit tells them apart here, and is
	// never written.
	ofValkey            valueType = 1 << 8
	typeTimedHashValkey valueType = ofValkey | 22
	typePathHash        valueType = ofValkey | 23

	// Sets whose members have deadlines.
	typeTimedSetListpack valueType = 34
	typeTimedSet         valueType = 35

	// Hashes whose field names are in a template: see read_template.go.
	typeTemplateListpack    valueType = 29
	typeTemplateListpackRef valueType = 30
	typeTemplateArray       valueType = 31
	typeTemplateArrayRef    valueType = 32
)

// A dataType is the type of a value as its user sees it. It prints as the TYPE
// command does.
type dataType uint8

const (
	dataString dataType = iota + 1
	dataList
	dataSet
	dataZSet
	dataHash
	dataStream
	dataModule // this type and those after it are opaque
	dataArray
	dataPathHash
	dataBitmap
	dataRateLimiter
)

var dataTypeNames = [...]string{
	dataString: "string",
	dataList:   "list",
	dataSet:    "set",
	dataZSet:   "zset",
	dataHash:   "hash",
	dataStream: "stream",
	dataModule: "module",
	dataArray:  "array",

	dataPathHash:    "path-hash",
	dataBitmap:      "bitmap",
	dataRateLimiter: "gcra",
}

func (t dataType) String() string { return dataTypeNames[t] }

// An encoding is how a value is laid out. It prints as OBJECT ENCODING does.
type encoding uint8

const (
	asRaw encoding = iota + 1
	asLinkedlist
	asZiplist
	asQuicklist
	asHashtable
	asIntset
	asListpack
	asSkiplist
	asZipmap
	asListpackEx
	asStream
	asUnnamed
	asArray
	asTemplateListpack
	asTemplateArray
)

var encodingNames = [...]string{
	asRaw:              "raw",
	asLinkedlist:       "linkedlist",
	asZiplist:          "ziplist",
	asQuicklist:        "quicklist",
	asHashtable:        "hashtable",
	asIntset:           "intset",
	asListpack:         "listpack",
	asSkiplist:         "skiplist",
	asZipmap:           "zipmap",
	asListpackEx:       "listpackex",
	asStream:           "stream",
	asUnnamed:          "",
	asArray:            "sliced-array",
	asTemplateListpack: "template-listpack",
	asTemplateArray:    "template-array",
}

func (e encoding) String() string { return encodingNames[e] }

// A form describes a valueType. An unknown valueType has the zero form.
type form struct {
	data     dataType
	encoding encoding
	counted  bool // a count of items comes first; otherwise there is one item
}

var forms = [...]form{
	typeString:              {dataString, asRaw, false},
	typeList:                {dataList, asLinkedlist, true},
	typeListZiplist:         {dataList, asZiplist, false},
	typeListZiplists:        {dataList, asQuicklist, true},
	typeListListpacks:       {dataList, asQuicklist, true},
	typeSet:                 {dataSet, asHashtable, true},
	typeSetIntset:           {dataSet, asIntset, false},
	typeSetListpack:         {dataSet, asListpack, false},
	typeTimedSet:            {dataSet, asHashtable, true},
	typeTimedSetListpack:    {dataSet, asListpackEx, false},
	typeZSetText:            {dataZSet, asSkiplist, true},
	typeZSet:                {dataZSet, asSkiplist, true},
	typeZSetZiplist:         {dataZSet, asZiplist, false},
	typeZSetListpack:        {dataZSet, asListpack, false},
	typeHash:                {dataHash, asHashtable, true},
	typeHashZipmap:          {dataHash, asZipmap, false},
	typeHashZiplist:         {dataHash, asZiplist, false},
	typeHashListpack:        {dataHash, asListpack, false},
	typeTimedHashDraft:      {dataHash, asHashtable, true},
	typeTimedHash:           {dataHash, asHashtable, true},
	typeTimedHashValkey:     {dataHash, asHashtable, true},
	typeTimedListpackDraft:  {dataHash, asListpackEx, false},
	typeTimedListpack:       {dataHash, asListpackEx, false},
	typeTemplateListpack:    {dataHash, asTemplateListpack, false},
	typeTemplateListpackRef: {dataHash, asTemplateListpack, false},
	typeTemplateArray:       {dataHash, asTemplateArray, false},
	typeTemplateArrayRef:    {dataHash, asTemplateArray, false},
	typeStream50:            {dataStream, asStream, true},
	typeStream70:            {dataStream, asStream, true},
	typeStream72:            {dataStream, asStream, true},
	typeStream86:            {dataStream, asStream, true},
	typeStream88:            {dataStream, asStream, true},
	typeModuleDraft:         {dataModule, asUnnamed, false},
	typeModule:              {dataModule, asUnnamed, false},
	typeArray:               {dataArray, asArray, false},
	typePathHash:            {dataPathHash, asUnnamed, false},
	typeBitmap:              {dataBitmap, asUnnamed, false},
	typeRateLimiter:         {dataRateLimiter, asUnnamed, false},
}

func (t valueType) isStream() bool { return forms[t].data == dataStream }

func (t valueType) isOpaque() bool { return forms[t].data >= dataModule }

func (t valueType) isModule() bool { return forms[t].data == dataModule }

func (t valueType) isTimedSet() bool { return t == typeTimedSet || t == typeTimedSetListpack }

func (t valueType) isTimed() bool {
	return typeTimedHashDraft <= t && t <= typeTimedListpack || t == typeTimedHashValkey
}

func (t valueType) isTemplated() bool { return typeTemplateListpack <= t && t <= typeTemplateArrayRef }

// refersToTemplate reports whether the field names are elsewhere in the file.
func (t valueType) refersToTemplate() bool {
	return t == typeTemplateListpackRef || t == typeTemplateArrayRef
}

// format returns the format of the packed lists in a value that has any.
func (t valueType) format() packed.Format {
	if typeListZiplist <= t && t <= typeListZiplists {
		return packed.Ziplist
	}
	return packed.Listpack
}

// noun names the items that the count at the start of a value refers to.
func (t valueType) noun() string {
	switch {
	case t == typeList:
		return "element"
	case t == typeSet || t == typeTimedSet:
		return "member"
	case t == typeListZiplists || t == typeListListpacks || t.isStream():
		return "node"
	}
	return "pair"
}

// The opcodes. In a file, each record that is not a value begins with one.
const (
	opRAMUsage      = 107  // in Redis Enterprise, a hint about the next key
	opSlotNumber    = 121  // in Redis Enterprise, a hint about the keys that follow
	opNoEvict       = 0xf1 // the next key is never evicted
	opTemplate      = 0xf2
	opMetadata      = 0xf3 // of the next key
	opSlotImport    = 0xf3 // in Valkey
	opSlotSizes     = 0xf4
	opFunction      = 0xf5
	opFunctionDraft = 0xf6
	opModuleAux     = 0xf7
	opIdle          = 0xf8
	opFrequency     = 0xf9
	opAux           = 0xfa
	opSizes         = 0xfb
	opDeadline      = 0xfc
	opDeadlineOld   = 0xfd // in seconds
	opSelect        = 0xfe
	opEnd           = 0xff
)

// The first byte of a length, or of a string in a special form.
const (
	len14Bit = 0x40
	len32Bit = 0x80
	len64Bit = 0x81
	strInt8  = 0xc0
	strInt16 = 0xc1
	strInt32 = 0xc2
	strLZF   = 0xc3
)

// The kinds of quicklist node in typeListListpacks.
const (
	nodePlain  = 1
	nodePacked = 2
)

// A text score begins with its length. These three lengths stand for a special
// score instead.
const (
	scoreNaN    = 253
	scorePosInf = 254
	scoreNegInf = 255
)

// The version of the format that introduced each feature.
const (
	sinceChecksum     = 5
	sinceAux          = 7 // and opSizes
	sinceQuicklists   = 7
	sinceBinaryScores = 8
	sinceModules      = 8
	sinceModuleAux    = 9
	sinceStreams      = 9
	sinceUsage        = 9 // opIdle and opFrequency
	sinceListpacks    = 10
	sinceFunctions    = 10
	sinceSetListpacks = 11
	sinceTimedHashes  = 12 // and opSlotSizes
	sinceMetadata     = 13
	sinceArrays       = 14
	sincePathHashes   = 81

	newestRedisVersion  = 17
	valkeyVersion       = 80 // the first that is Valkey's own
	newestValkeyVersion = 81
)

func isValkey(version int) bool { return valkeyVersion <= version && version <= newestValkeyVersion }

const (
	magicSize  = 9
	footerSize = 2 + 8 // a payload's version and checksum

	// maxFieldDeadline is the last Unix millisecond that Redis can give a field.
	maxFieldDeadline = 1<<48 - 1
)
