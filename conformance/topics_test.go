package conformance

import (
	"maps"
	"strconv"
	"strings"
)

// There are only a few keyNames, so that commands often use the same key. The last key
// holds a string or a set, so that a set can be among the inputs of ZUNION.
var keyNames = []string{"k1", "k2", "k3", "other"}

func init() {
	maps.Copy(vocabulary, map[string]func(*dice) string{
		"key": func(d *dice) string {
			if d.oneIn(15) {
				return "other"
			}
			return d.pick("k1", "k1", "k2", "k3")
		},
		"value":   value,
		"name":    name,
		"int":     integerWord,
		"index":   func(d *dice) string { return d.between(-12, 12) },
		"count":   func(d *dice) string { return d.between(0, 6) },
		"score":   scoreWord,
		"bound":   func(d *dice) string { return d.pick("", "(") + scoreWord(d) },
		"lex":     func(d *dice) string { return d.pick("-", "+", "["+name(d), "("+name(d), "[m1", "(m5") },
		"seconds": func(d *dice) string { return d.pick("100000", "200000", "-5") },
		"millis":  func(d *dice) string { return d.pick("100000000", "200000000", "-5") },
		"at":      func(d *dice) string { return d.pick("40000000000", "50000000000", "5") },
		"atms":    func(d *dice) string { return d.pick("40000000000000", "50000000000499", "50000000000500", "5") },
		"pattern": func(d *dice) string { return d.pick("*", "", "k*", "m?", "[km]1*", "[^m]*", `\k1`) },
		"payload": func(d *dice) string { return d.payload },
	})
	maps.Copy(topics, map[string]topic{
		"string":          {stringTemplates, []string{"rdbcompression (yes|no)"}},
		"list":            {listTemplates, []string{"rdbcompression (yes|no)", "list-max-ziplist-size (-2|-1|0|1|3|8|40)"}},
		"list-compressed": {listTemplates, []string{"list-max-ziplist-size (-1|2|5)", "list-compress-depth (1|2)"}},
		"hash":            {hashTemplates, []string{"hash-max-ziplist-entries (0|4|16|512)", "hash-max-ziplist-value (3|64|400|20000)"}},
		"set":             {setTemplates("$name"), setSettings},
		"set-int":         {setTemplates("($int|$int|$index|$index|$index|$index|$index|$index|$index|$index|$index|$name)"), setSettings},
		"zset":            {zsetTemplates, zsetSettings},
		"zset-lex":        {lexTemplates, zsetSettings},
		"generic":         {append(generic, keyspaceTemplates...), nil},
	})
}

func integerWord(d *dice) string {
	edge := int64(1) << []int{7, 12, 15, 23, 31, 62}[d.IntN(6)]
	return d.pick(d.between(-14, 14), strconv.FormatInt(edge-d.Int64N(2), 10), strconv.FormatInt(-edge-d.Int64N(2), 10),
		d.pick("9223372036854775807", "-9223372036854775808"))
}

// long returns text whose length is near one at which some format changes.
func long(d *dice) string {
	lengths := []int{21, 39, 44, 64, 127, 250, 252, 400}
	if d.oneIn(6) {
		lengths = []int{4095, 8185, 16378}
	}
	text := make([]byte, lengths[d.IntN(len(lengths))]+d.IntN(5)-2)
	letters := 1 + d.IntN(12)
	for i := range text {
		text[i] = 'a' + byte(d.IntN(letters))
	}
	return string(text)
}

func value(d *dice) string {
	if d.oneIn(5) {
		return long(d)
	}
	return d.pick(integerWord(d), name(d), name(d), scoreWord(d))
}

func name(d *dice) string {
	if d.oneIn(25) {
		return d.pick("", "007", "-0", "\x00\xff", strings.Repeat("n", 64), strings.Repeat("n", 65), strings.Repeat("n", 251))
	}
	return d.pick("m", "m", "m", "") + d.between(0, 15)
}

func scoreWord(d *dice) string {
	return d.pick(d.between(-5, 5), d.between(-5, 5), strconv.FormatFloat(d.NormFloat64()*3, 'g', -1, 64),
		d.pick("0.1", "-0", "inf", "-inf", "1e17", "4503599627370497", "1e-7", "5e18", "1.5"))
}

func plain(texts ...string) (templates []template) {
	for _, text := range texts {
		templates = append(templates, template{text: text})
	}
	return templates
}

// The generic commands are mixed into every history.
var generic = append(plain(
	"DEL {$key}", "UNLINK $key", "EXISTS {$key}", "TYPE $key", "TOUCH {$key}", "DBSIZE",
	"RENAME $key $key", "RENAMENX $key $key", "COPY $key $key [REPLACE]", "OBJECT (ENCODING|REFCOUNT) $key",
	"RESTORE $key (0|100000000) $payload [REPLACE] [IDLETIME 5|FREQ 5]", "RESTORE $key $atms $payload ABSTTL REPLACE",
	"PERSIST $key", "PEXPIREAT $key $atms [NX|XX|GT|LT]", "EXPIREAT $key $at [XX] [NX|GT|LT]", "(EXPIRETIME|PEXPIRETIME) $key",
	"SET other text", "SADD other m1 2",
), template{text: "KEYS $pattern", loosen: sortedBy(1)})

var keyspaceTemplates = append(plain(
	"SET $key $value", "RPUSH $key $value", "SELECT (0|0|1|16)", "MOVE $key (0|1|16)", "COPY $key $key DB (0|1|16) [REPLACE]",
	"SWAPDB (0|1) (0|1|16)", "FLUSHDB [SYNC|ASYNC]", "FLUSHALL [SYNC|ASYNC]", "PING [$value]", "ECHO $value",
	"EXPIRE $key $seconds [NX|XX]", "PEXPIRE $key $millis [NX|XX]", "OBJECT FREQ $key", "NOSUCH {$value}", "OBJECT $name",
),
	template{text: "(TTL|PTTL) $key", loosen: shape},
	template{text: "OBJECT IDLETIME $key", loosen: shape},
	template{text: "MEMORY USAGE $key [SAMPLES 5]", loosen: shape},
	template{text: "RANDOMKEY", loosen: shape},
	template{text: "TIME", loosen: shape},
	template{text: "SCAN 0 [MATCH $pattern] [COUNT 5] [TYPE (string|LIST|what)]", loosen: shape},
	template{text: "SCAN 0 COUNT 1000 [MATCH $pattern] [TYPE (string|LIST|what)]", loosen: wholeScan(1), traits: wholeOnly},
)

var stringTemplates = plain(
	"SET $key $value", "SET $key $int", "SET $key $value [NX|XX] [GET] [EX $seconds|PX $millis|EXAT $at|PXAT $atms|KEEPTTL]",
	"SETNX $key $value", "SETEX $key $seconds $value", "PSETEX $key $millis $value", "GETSET $key $value",
	"(MSET|MSETNX) {$key $value}", "MGET {$key}", "(GET|GETDEL|STRLEN|INCR|DECR) $key",
	"GETEX $key [EX $seconds|PX $millis|EXAT $at|PXAT $atms|PERSIST]", "(GETRANGE|SUBSTR) $key $index $index",
	"APPEND $key $value", "SETRANGE $key ($count|50) $name", "INCRBY $key $int", "DECRBY $key ($index|9223372036854775807)", "INCRBYFLOAT $key $score",
)

var listTemplates = append(plain(
	"(LPUSH|RPUSH) $key {$value}", "(LPUSH|RPUSH) $key {$value}", "(LPUSH|RPUSH) $key {$name}", "(LPUSHX|RPUSHX) $key {$value}",
	"(LPOP|RPOP) $key [$count]", "LLEN $key", "LINDEX $key $index", "LRANGE $key $index $index",
	"LINSERT $key (BEFORE|AFTER) $name $value", "LINSERT $key (BEFORE|AFTER) $name $value", "LREM $key (-2|-1|0|1|2) $name",
	"LTRIM $key (0|1|2|$index) (-1|-2|-3|$index)", "LPOS $key $name [RANK (-2|-1|1|2)] [COUNT $count] [MAXLEN $count]",
	"RPOPLPUSH $key $key", "LMOVE $key $key (LEFT|RIGHT) (LEFT|RIGHT)", "LMPOP (1 $key|2 $key $key) (LEFT|RIGHT) [COUNT $count]",
),
	template{text: "LSET $key $index $value", traits: wholeOnly}, // Redis cuts a huge index to 32 bits
	template{text: "(BLPOP|BRPOP) {$key} 0.5", traits: blocks},
	template{text: "(BRPOPLPUSH $key $key|BLMOVE $key $key (LEFT|RIGHT) (LEFT|RIGHT)) 1", traits: blocks},
	template{text: "BLMPOP 1 (1 $key|2 $key $key) (LEFT|RIGHT) [COUNT $count]", traits: blocks},
)

var hashTemplates = append(plain(
	"(HSET|HMSET) $key {$name $value}", "HSET $key $name $value", "HSET $key $name $int", "HSETNX $key $name $value",
	"(HGET|HEXISTS|HSTRLEN) $key $name", "HMGET $key {$name}", "HDEL $key {$name}", "HLEN $key",
	"HINCRBY $key $name $int", "HINCRBYFLOAT $key $name (0.1|1e17|-2.5|3)",
),
	template{text: "(HKEYS|HVALS) $key", loosen: sortedBy(1)},
	template{text: "HGETALL $key", loosen: sortedBy(2)},
	template{text: "HRANDFIELD $key [$index [WITHVALUES]]", loosen: shape},
	template{text: "HSCAN $key 0 [MATCH $pattern] [COUNT 3]", loosen: shape},
	template{text: "HSCAN $key 0 COUNT 1000 [MATCH $pattern]", loosen: wholeScan(2), traits: wholeOnly},
)

var setSettings = []string{"set-max-intset-entries (0|4|16|512)", "set-max-listpack-entries (0|3|8|128)", "set-max-listpack-value (3|64|64|400)"}

func setTemplates(member string) []template {
	return append(plain(
		"SADD $key {"+member+"}", "SADD $key {"+member+"}", "SADD $key "+member, "SREM $key {"+member+"}", "SCARD $key",
		"SISMEMBER $key "+member, "SMISMEMBER $key {"+member+"}", "SMOVE $key $key "+member,
		"SINTERCARD (1 $key|2 $key $key) [LIMIT $count]",
	),
		template{text: "SMEMBERS $key", loosen: sortedBy(1)},
		template{text: "(SUNION|SINTER|SDIFF) {$key}", loosen: sortedBy(1)},
		template{text: "(SUNIONSTORE|SINTERSTORE|SDIFFSTORE) $key {$key}", traits: inheritsOrder},
		template{text: "SRANDMEMBER $key [$index]", loosen: shape},
		template{text: "SPOP $key [$count]", loosen: shape, traits: popsAtRandom},
		template{text: "SSCAN $key 0 COUNT 1000 [MATCH $pattern]", loosen: wholeScan(1), traits: wholeOnly},
	)
}

var zsetSettings = []string{"zset-max-ziplist-entries (0|4|12|128)", "zset-max-ziplist-value (2|64|400)"}

const operands = "(1 $key [WEIGHTS $score]|2 $key $key [WEIGHTS $score $score]|3 $key other $key) [AGGREGATE (SUM|MIN|MAX|COUNT)]"

var zsetTemplates = append(plain(
	"ZADD $key {$score $name}", "ZADD $key {$score $name}", "ZADD $key [NX|XX] [GT|LT] [CH] {$score $name}",
	"ZADD $key [NX|XX] [GT|LT] INCR $score $name", "ZINCRBY $key $score $name", "ZREM $key {$name}", "ZCARD $key",
	"ZSCORE $key $name", "ZMSCORE $key {$name}", "(ZRANK|ZREVRANK) $key $name [WITHSCORE]", "ZCOUNT $key $bound $bound",
	"(ZRANGE|ZREVRANGE) $key $index $index [WITHSCORES]", "ZRANGE $key $index $index [REV] [WITHSCORES] [LIMIT 1 -1]",
	"(ZRANGEBYSCORE|ZREVRANGEBYSCORE) $key $bound $bound [WITHSCORES] [LIMIT (0|1|-1) $index]",
	"ZRANGE $key $bound $bound BYSCORE [REV] [LIMIT $count $index] [WITHSCORES]",
	"ZREMRANGEBYRANK $key $index $index",
	"ZREMRANGEBYSCORE $key $bound $bound", "(ZPOPMIN|ZPOPMAX) $key [$count]", "ZMPOP (1 $key|2 $key $key) (MIN|MAX) [COUNT $count]",
	"(ZUNION|ZINTER) "+operands+" [WITHSCORES]", "(ZUNIONSTORE|ZINTERSTORE) $key "+operands,
	"ZDIFF (1 $key|2 $key $key) [WITHSCORES]", "ZDIFFSTORE $key 2 $key $key", "ZINTERCARD 2 $key $key [LIMIT $count]",
),
	template{text: "ZRANGESTORE $key $key ($index $index|$bound $bound BYSCORE) [REV]", traits: crashes62},
	template{text: "ZRANDMEMBER $key [$index [WITHSCORES]]", loosen: shape},
	template{text: "ZSCAN $key 0 COUNT 1000 [MATCH $pattern]", loosen: wholeScan(2), traits: wholeOnly},
	template{text: "(BZPOPMIN|BZPOPMAX) {$key} 0.5", traits: blocks},
	template{text: "BZMPOP 1 (1 $key|2 $key $key) (MIN|MAX) [COUNT $count]", traits: blocks},
)

// lexTemplates keep all scores equal. Otherwise a range of members is undefined.
var lexTemplates = append(plain(
	"ZLEXCOUNT $key $lex $lex", "(ZRANGEBYLEX|ZREVRANGEBYLEX) $key $lex $lex [LIMIT $count $index]", "ZREMRANGEBYLEX $key $lex $lex",
	"ZRANGE $key $lex $lex BYLEX [REV] [LIMIT $count $index] [WITHSCORES]",
),
	template{text: "ZRANGESTORE $key $key $lex $lex BYLEX [REV]", traits: crashes62},
	template{text: "ZADD $key {0 $name}", traits: wholeOnly},
	template{text: "ZADD $key {0 $name}", traits: wholeOnly},
)
