//go:build linux

package main

// A group gives a row for each of its scripts on each value that has one of its tags.
type group struct {
	kind, tags string
	traits     trait
	scripts    string // one on each line: see [variables]
}

type trait int

const (
	// replaces means that the scripts keep the value's size but not its elements, so no
	// other row can run after them.
	replaces trait = 1 << iota
	onlyValkey
	onlyRedis88
)

// table has every row. A script that edits a value also undoes the edit, and both count.
var table = []group{
	{"string", "string", 0, `
		GET $k
		MGET $k $kr $kr $kr $kr $kr $kr $kr $kr $kr
		STRLEN $k
		GETRANGE $k 2 -3
		SUBSTR $k 1 4
		SET $k $v
		SET $k $v XX GET
		MSET $k $v $kr $v $kr $v $kr $v $kr $v
		GETSET $k $v
		GETDEL $k; SET $k $v NX
		DEL $k; SETNX $k $v
		DEL $k $k2; MSETNX $k $v $k2 $v
		APPEND $k abcdefgh; APPEND $k abcdefgh; APPEND $k abcdefgh; SET $k $v`},
	{"string", "string", onlyValkey, `SET $k $same; SET $k $same IFEQ $same; DELIFEQ $k $same; SET $k $v`},
	{"string", "string", onlyRedis88, `
		DIGEST $k
		SET $k $same; DELEX $k IFEQ $same; SET $k $v`},
	{"string", "int", onlyRedis88, `INCREX $k BYINT 1 LBOUND 0`},
	{"string", "int", 0, `
		INCR $k
		DECR $k
		INCRBY $k 17
		DECRBY $k 17`},
	{"string", "decimal", 0, `INCRBYFLOAT $k 0.25; INCRBYFLOAT $k -0.25`},
	{"string", "raw", 0, `SETRANGE $k $lo abcdefgh`},
	{"string", "short", 0, `
		LCS $k $k2
		LCS $k $k2 IDX`},
	{"string", "volatile", 0, `
		GET $k
		GETEX $k EX $ttl
		SET $k $v EX $ttl
		SET $k $v KEEPTTL
		SETEX $k $ttl $v
		PSETEX $k $ttl $v`},
	{"string", "volatile", onlyValkey, `MSETEX 3 $k $v $kr $v $kr $v EX $ttl`},

	{"bitmap", "raw", 0, `
		GETBIT $k $bit
		BITCOUNT $k
		BITCOUNT $k 3 $lastbit BIT
		BITOP AND tmp $k $k2
		BITOP XOR tmp $k $k2 $kr
		BITOP NOT tmp $k
		BITFIELD $k INCRBY u7 $i 1 GET i16 $i
		BITFIELD_RO $k GET u8 $bit GET i32 $i`},
	{"bitmap", "bitmap", 0, `
		SETBIT $k $bit 1; SETBIT $k $bit 0
		BITPOS $k 1`},

	{"list", "list list-huge", 0, `
		LLEN $k
		LINDEX $k $i
		LRANGE $k $lo $hi
		LRANGE $k 0 -1
		LPOS $k $m
		LSET $k $i $m
		LPUSH $k $v; LPOP $k
		RPUSH $k $v; RPOP $k
		RPUSH $k $v $v $v $v $v; RPOP $k 5
		LPUSHX $k $v; LMPOP 1 $k LEFT
		RPUSHX $k $v; BLMPOP 0 1 $k RIGHT
		BLPOP $k 0; LPUSH $k $first
		BRPOP $k 0; RPUSH $k $last
		LPUSH $k $v; LTRIM $k 1 -1
		LINSERT $k BEFORE $m $new; LREM $k 1 $new
		LMOVE $k $k2 LEFT RIGHT; LMOVE $k2 $k RIGHT LEFT
		RPOPLPUSH $k $k2; BLMOVE $k2 $k LEFT RIGHT 0
		BRPOPLPUSH $k $k2 0; LMOVE $k2 $k LEFT RIGHT`},
	{"list", "list list-huge", replaces, `LPUSH $k $v; LTRIM $k 0 $ilast`},

	{"hash", "hash hash-huge timed", 0, `
		HGET $k $m
		HGETALL $k`},
	{"hash", "hash hash-huge", 0, `
		HLEN $k
		HEXISTS $k $m
		HSTRLEN $k $m
		HMGET $k $m $mr $mr $mr $new
		HRANDFIELD $k
		HRANDFIELD $k 5 WITHVALUES
		HSCAN $k 0 COUNT 100
		HSET $k $m $v
		HMSET $k $m $v $mr $v $mr $v $mr $v $mr $v
		HSET $k $new $v; HDEL $k $new
		HDEL $k $m; HSETNX $k $m $v`},
	{"hash", "hash", 0, `
		HKEYS $k
		HVALS $k`},
	{"hash", "hash hash-huge", onlyValkey, `HGETDEL $k FIELDS 1 $m; HSET $k $m $v`},
	{"hash", "counters", 0, `
		HINCRBY $k $m 3
		HINCRBYFLOAT $k $m 0.25; HINCRBYFLOAT $k $m -0.25`},
	{"hash", "timed", 0, `
		HTTL $k FIELDS 1 $m
		HPTTL $k FIELDS 2 $m $m2
		HEXPIRETIME $k FIELDS 1 $m
		HPEXPIRETIME $k FIELDS 2 $m $m2
		HEXPIRE $k $ttl FIELDS 1 $m
		HPEXPIRE $k $ttl FIELDS 2 $m $m2
		HEXPIREAT $k $at FIELDS 1 $m
		HPERSIST $k FIELDS 1 $m; HPEXPIREAT $k ${at}000 FIELDS 1 $m
		HSET $k $m $v; HEXPIRE $k $ttl FIELDS 1 $m`},
	{"hash", "timed", onlyValkey, `
		HGETEX $k EX $ttl FIELDS 1 $m
		HSETEX $k EX $ttl FIELDS 1 $m $v`},

	{"set", "set set-huge", 0, `
		SCARD $k
		SISMEMBER $k $m
		SMISMEMBER $k $m $mr $mr $mr $new
		SMEMBERS $k
		SRANDMEMBER $k
		SRANDMEMBER $k 5
		SSCAN $k 0 COUNT 100
		SADD $k $m
		SREM $k $m; SADD $k $m
		SMOVE $k $k2 $own; SMOVE $k2 $k $own
		SINTERCARD 2 $k $k2`},
	{"set", "set", 0, `
		SINTER $k $k2
		SUNION $k $k2
		SDIFF $k $k2
		SINTERSTORE tmp $k $k2
		SUNIONSTORE tmp $k $k2
		SDIFFSTORE tmp $k $k2`},
	{"set", "set set-huge", replaces, `SPOP $k; SADD $k $new`},

	{"zset", "zset zset-huge", 0, `
		ZCARD $k
		ZSCORE $k $m
		ZMSCORE $k $m $mr $mr $mr $new
		ZRANK $k $m
		ZREVRANK $k $m WITHSCORE
		ZCOUNT $k $slo $shi
		ZLEXCOUNT $k [$mlo [$mhi
		ZRANGE $k $lo $hi
		ZRANGE $k $lo $hi WITHSCORES
		ZREVRANGE $k 0 9 WITHSCORES
		ZRANGEBYSCORE $k $slo $shi
		ZREVRANGEBYSCORE $k $shi -inf WITHSCORES LIMIT 0 10
		ZRANGEBYLEX $k [$mlo [$mhi
		ZREVRANGEBYLEX $k [$mhi - LIMIT 0 10
		ZRANGESTORE tmp $k $lo $hi
		ZRANDMEMBER $k
		ZRANDMEMBER $k 5 WITHSCORES
		ZSCAN $k 0 COUNT 100
		ZADD $k CH $s2 $m; ZADD $k CH $s $m
		ZINCRBY $k 25 $m; ZINCRBY $k -25 $m; ZADD $k $s $m
		ZREM $k $m; ZADD $k $s $m
		ZREMRANGEBYRANK $k $i $i; ZADD $k $s $m
		ZREMRANGEBYSCORE $k $s $s; ZADD $k $s $m
		ZREMRANGEBYLEX $k [$m [$m; ZADD $k $s $m
		ZPOPMIN $k; ZADD $k $sfirst $first
		ZPOPMAX $k; ZADD $k $slast $last
		BZPOPMIN $k 0; ZADD $k $sfirst $first
		BZPOPMAX $k 0; ZADD $k $slast $last
		ZMPOP 1 $k MIN; ZADD $k $sfirst $first
		BZMPOP 0 1 $k MAX; ZADD $k $slast $last`},
	{"zset", "zset", 0, `
		ZRANGE $k 0 -1 WITHSCORES
		ZINTER 2 $k $k2 WITHSCORES
		ZUNION 2 $k $k2 WITHSCORES
		ZDIFF 2 $k $k2
		ZINTERCARD 2 $k $k2
		ZINTERSTORE tmp 2 $k $k2 AGGREGATE MAX
		ZUNIONSTORE tmp 2 $k $k2 WEIGHTS 1 2
		ZDIFFSTORE tmp 2 $k $k2`},

	{"geo", "geo", 0, `
		GEOPOS $k $m $m2
		GEOHASH $k $m $m2
		GEODIST $k $m $m2 km
		GEOADD $k CH $lon2 $lat2 $m; GEOADD $k CH $lon $lat $m
		GEOSEARCH $k FROMLONLAT $lon $lat BYRADIUS 3 km ASC WITHDIST
		GEOSEARCH $k FROMMEMBER $m BYBOX 5 5 km ASC COUNT 10 WITHCOORD
		GEOSEARCHSTORE tmp $k FROMMEMBER $m BYRADIUS 3 km
		GEORADIUS $k $lon $lat 3 km
		GEORADIUS_RO $k $lon $lat 3 km WITHHASH
		GEORADIUSBYMEMBER $k $m 3 km STOREDIST tmp
		GEORADIUSBYMEMBER_RO $k $m 3 km ASC COUNT 5`},

	// Every entry of a stream is pending for the consumer "reader".
	{"stream", "stream", 0, `
		XLEN $k
		XRANGE $k $id $id
		XRANGE $k $idlo $idhi
		XREVRANGE $k + - COUNT 10
		XREAD COUNT 10 STREAMS $k $idlo
		XREADGROUP GROUP group reader COUNT 10 STREAMS $k $idlo
		XPENDING $k group
		XPENDING $k group $idlo + 10
		XINFO STREAM $k
		XINFO GROUPS $k
		XINFO CONSUMERS $k group
		XACK $k group $id; XCLAIM $k group reader 0 $id FORCE JUSTID
		XAUTOCLAIM $k group reader 0 $idlo COUNT 10
		XSETID $k $idlast
		XGROUP CREATE $k other $; XGROUP DESTROY $k other
		XGROUP CREATECONSUMER $k group other; XGROUP DELCONSUMER $k group other
		XGROUP SETID $k group $idlo; XREADGROUP GROUP group reader COUNT 10 STREAMS $k >; XGROUP SETID $k group $`},
	{"stream", "stream", replaces, `
		XADD $k MAXLEN $n * name $m value $v
		XADD $k * name $m value $v; XTRIM $k MAXLEN $n
		XADD $k $newid name $m value $v; XDEL $k $newid
		XADD $k MAXLEN $n $newid name $m value $v; XREADGROUP GROUP group reader STREAMS $k >; XACK $k group $newid`},
	{"stream", "stream", onlyRedis88, `
		XCFGSET $k IDMP-MAXSIZE 100
		XIDMPRECORD $k producer key $idlast`},
	{"stream", "stream", onlyRedis88 | replaces, `
		XNACK $k group FAIL IDS 1 $idlast FORCE; XACK $k group $idlast
		XADD $k $newid name $m value $v; XDELEX $k IDS 1 $newid
		XADD $k $newid name $m value $v; XCLAIM $k group reader 0 $newid FORCE JUSTID; XACKDEL $k group IDS 1 $newid`},

	{"hyperloglog", "sketch", 0, `
		PFADD $k $m
		PFCOUNT $k
		PFCOUNT $k $k2
		PFMERGE tmp $k $k2; DEL tmp`},
	{"hyperloglog", "sparse", 0, `
		PFADD $k $fresh; PFADD $k $fresh; PFADD $k $fresh $fresh $fresh $fresh $fresh; SET $k $text
		PFADD $k $fresh; PFCOUNT $k; SET $k $text`},
	{"hyperloglog", "dense", replaces, `
		PFADD $k $fresh
		PFADD $k $fresh $fresh $fresh $fresh $fresh; PFCOUNT $k`},

	{"generic", "sample", 0, `
		DUMP $k
		RESTORE tmp 0 $dump REPLACE
		COPY $k tmp; DEL tmp
		RENAME $k tmp; RENAME tmp $k
		MEMORY USAGE $k`},
	{"generic", "key", 0, `
		EXISTS $k
		TYPE $k
		TOUCH $k $kr $kr
		OBJECT ENCODING $k
		OBJECT IDLETIME $k
		OBJECT REFCOUNT $k
		COPY $k tmp; UNLINK tmp
		RENAMENX $k tmp; RENAMENX tmp $k
		MOVE $k 1; SELECT 1; MOVE $k 0; SELECT 0
		EXPIRE $k $ttl; PERSIST $k
		RANDOMKEY
		SCAN 0 COUNT 100
		KEYS *1`},
	{"generic", "lfu", 0, `OBJECT FREQ $k`},
	{"generic", "volatile", 0, `
		TTL $k
		PTTL $k
		EXPIRETIME $k
		PEXPIRETIME $k
		EXPIRE $k $ttl
		PEXPIRE $k $ttl
		EXPIREAT $k $at
		PEXPIREAT $k ${at}000`},
	{"generic", "list", 0, `SORT $k ALPHA LIMIT 0 10`},
	{"generic", "numbers", 0, `
		SORT_RO $k DESC
		SORT $k STORE tmp`},

	{"connection", "int", 0, `
		PING
		MULTI; INCR $k; GET $k2; EXEC
		MULTI; INCR $k; DISCARD
		WATCH $k; GET $k; MULTI; SET $k $v; EXEC
		WATCH $k $k2; UNWATCH`},
}
