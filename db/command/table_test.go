package command_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
)

func TestAMissingCommandIsUnsupported(t *testing.T) {
	s := command.NewSession(newDB(t, db.Options{}))
	for line, want := range map[string]bool{"EVAL x 0": true, "config rewrite": true, "HELLO 3": true, "CLIENT ID": true, "NOSUCH": false} {
		err := s.Do(t.Context(), strings.Fields(line)...).Err()
		if err == nil || !strings.HasPrefix(err.Error(), "ERR unknown ") || errors.Is(err, errors.ErrUnsupported) != want {
			t.Errorf("%s gave %v; it should wrap ErrUnsupported: %t", line, err, want)
		}
	}
}

// Each sample must behave as COMMAND describes it.
func TestTheTableKnowsWhatEachSampleChanges(t *testing.T) {
	for _, sample := range samples {
		f := fixtureFor(t, sample)
		args, before := f.fill(sample), f.state()
		info, _ := f.do("COMMAND", "INFO", args[0], args[0]+"|"+args[min(1, len(args)-1)]).Array()
		writes := strings.Contains(info[1].String(), ") write\n") || info[1].IsNil() && strings.Contains(info[0].String(), ") write\n")
		keys := f.do(append([]string{"COMMAND", "GETKEYS"}, args...)...)
		f.do(args...)
		after := f.state()
		for _, state := range []map[string]string{before, after} {
			for place := range state {
				_, key, _ := strings.Cut(place, " ")
				switch {
				case before[place] == after[place] || args[0] == "PFCOUNT": // it stores its count, as in Redis
				case !writes:
					t.Errorf("%s changed %s, but is not marked as a write", sample, key)
				case keys.Err() == nil && !strings.Contains(keys.String(), `"`+key+`"`):
					t.Errorf("%s changed %s, but its keys are\n%v", sample, key, keys)
				}
			}
		}
	}
}

func TestRESP3(t *testing.T) {
	f := newFixture(t, nil)
	for line, want := range map[string]string{
		"GET none":                       "_",
		"LPOP none 1":                    "_",
		"ZSCORE zset a":                  ",1",
		"ZRANGE zset 0 0 WITHSCORES":     "*1 *2 $1 a ,1",
		"ZSCAN zset 0 MATCH a":           "*2 $1 0 *2 $1 a $1 1",
		"SINTER ints set":                "~1 $1 1",
		"HGETALL hash":                   "%2 $1 a $1 1 $1 b $1 x",
		"XREAD COUNT 1 STREAMS stream 0": "%1 $6 stream *1 *2 $3 1-1 *2 $1 a $1 1",
		"HELP get":                       "=11 txt:GET key",
	} {
		got := string(f.do(strings.Fields(line)...).AppendRESP3(nil))
		if got := strings.ReplaceAll(got, "\r\n", " "); got != want+" " {
			t.Errorf("%s gave %s, want %s", line, got, want)
		}
	}
}

// The replies are those of Redis 7.2.
func TestSortAndLCS(t *testing.T) {
	play(t, command.NewSession(newDB(t, db.Options{})), `
		RPUSH l 10 9 1 -> (integer) 3
		MSET w10 1 w9 3 w1 2 a ohmytext b mynewtext -> OK
		HSET h9 name nine -> (integer) 1
		SORT l -> 1) "1" | 2) "9" | 3) "10"
		SORT l ALPHA DESC LIMIT 0 2 -> 1) "9" | 2) "10"
		SORT_RO l BY w* LIMIT 1 5 GET # GET h*->name -> 1) "1" | 2) (nil) | 3) "9" | 4) "nine"
		SORT l BY nosort DESC STORE out -> (integer) 3
		LRANGE out 0 -1 -> 1) "1" | 2) "9" | 3) "10"
		SORT none STORE out -> (integer) 0
		EXISTS out -> (integer) 0
		ZADD z 1 x -> (integer) 1
		WATCH z -> OK
		SORT z -> (error) ERR One or more scores can't be converted into double
		MULTI -> OK
		OBJECT ENCODING z -> QUEUED
		EXEC -> 1) "skiplist"
		LCS a b -> "mytext"
		LCS a b LEN -> (integer) 6
		LCS a b IDX MINMATCHLEN 4 -> 1) "matches" | 2) 1) 1) 1) (integer) 4...
		SADD s j i h g f e d c b a -> (integer) 10
		SORT s BY nosort LIMIT 0 2 STORE out -> (integer) 2
		LRANGE out 0 -1 -> 1) "a" | 2) "b"
		LCS a l -> (error) ERR The specified keys must contain string values
		SETRANGE a 11584 x -> (integer) 11585
		LCS a a -> (error) ERR Insufficient memory, transient memory for LCS exceeds proto-max-bulk-len`)
}
