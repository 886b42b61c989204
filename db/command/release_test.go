package command_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/object"
)

// The replies are those of the servers, apart from Redis 3.0.
func TestEachProfileAnswersAsItsServer(t *testing.T) {
	longKey := strings.Repeat("k", 108)
	for name, c := range map[string]struct {
		cfg   *object.Config
		lines string
	}{
		"3.0": {object.Redis30(), `
			XADD s * a 1 -> (error) ERR unknown command...
			SET k v KEEPTTL -> (error) ERR syntax error
			LPOP list 1 -> (error) ERR wrong number of arguments...`},
		"6.2": {object.Redis62(), `
			LMPOP 1 list LEFT -> (error) ERR unknown command...
			EXPIRE string 5 NX -> (error) ERR wrong number of arguments...
			XDEL stream 1-1 -> (integer) 1
			XCLAIM stream g b 0 1-1 JUSTID -> 1) "1-1"
			XAUTOCLAIM stream g b 0 0 COUNT 1 -> 1) "2-1" | 2) 1) (nil)`},
		"7.4": {object.Redis74(), `
			XREAD STREAMS stream + -> 1) 1) "stream" |    2) 1) 1) "3-1"...
			BITCOUNT none a b -> (error) ERR value is not an integer or out of range
			BITCOUNT string 1 -> (error) ERR syntax error`},
		"8.8": {object.Redis88(), `
			SET a 5 IFNE 4 -> OK
			DIGEST a -> "dedb980100c87e72"
			INCREX a BYINT 9 UBOUND 7 SATURATE -> 1) (integer) 7 | 2) (integer) 2
			DELEX a IFEQ 5 -> (integer) 0
			DELIFEQ a 7 -> (error) ERR unknown command...
			XDELEX stream ACKED IDS 2 1-1 0-1 -> 1) (integer) 2 | 2) (integer) -1
			XACKDEL stream g ACKED IDS 1 1-1 -> 1) (integer) 1
			XNACK stream g SILENT IDS 1 2-1 -> (integer) 1
			XPENDING stream g - + 9 -> 1) 1) "2-1" |    2) "" |    3) (integer) -1 |    4) (integer) 0
			XADD stream IDMP p a * f 1 -> "1700000000000-0"
			XADD stream IDMP p a * f 2 -> "1700000000000-0"`},
		"valkey": {object.Valkey91(), `
			MULTI -> OK
			WATCH a -> (error) ERR Command 'watch' not allowed inside a transaction
			EXEC -> (error) EXECABORT...
			BITCOUNT string 1 -> (integer) 2
			SCAN 0 TYPE strnig -> (error) ERR unknown type name 'strnig'
			GEOSEARCH geo BYPOLYGON 3 12 37 14 37 13 39 -> 1) "a"
			SET ` + longKey + ` a EX 9 -> OK
			OBJECT ENCODING ` + longKey + ` -> "embstr"
			SET ` + longKey + ` a EX 9 -> OK
			OBJECT ENCODING ` + longKey + ` -> "raw"`},
	} {
		t.Run(name, func(t *testing.T) { play(t, newFixture(t, c.cfg).session, c.lines) })
	}
}

func TestArraysAndVectorSetsAreRefusedByName(t *testing.T) {
	f := newFixture(t, object.Redis88())
	for name, want := range map[string]string{"arset": "arrays", "VADD": "vector sets"} {
		if err := f.do(name, "k").Err(); !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want an error that names %s", name, err, want)
		}
	}
}

func TestAProducersKeyExpires(t *testing.T) {
	f := newFixture(t, object.Redis88())
	play(t, f.session, `XADD s IDMP p a * f 1 -> "1700000000000-0"`)
	f.now = f.now.Add(99 * time.Second)
	play(t, f.session, `XADD s IDMP p a * f 1 -> "1700000000000-0"`)
	f.now = f.now.Add(2 * time.Second)
	play(t, f.session, `XADD s IDMP p a * f 1 -> "1700000101000-0"`)
}

func TestABlockedReadClaimsAnEntryThatBecomesIdle(t *testing.T) {
	play(t, command.NewSession(newDB(t, db.Options{Encoding: object.Redis88()})), `
		XADD s 1 a 1 -> "1-0"
		XGROUP CREATE s g 0 -> OK
		XREADGROUP GROUP g a STREAMS s > -> 1) 1) "s"...
		XREADGROUP GROUP g b BLOCK 60000 CLAIM 20 STREAMS s > -> 1) 1) "s" |    2) 1) 1) "1-0"...`)
}
