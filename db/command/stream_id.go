package command

import (
	"math"
	"strings"

	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/stream"
)

const errStreamID = "ERR Invalid stream ID specified as stream command argument"

func (o *output) id(id stream.ID) replied {
	ms := num.AppendUint(o.digits[:0], id.Ms)
	return o.bytes(resp.Plain, num.AppendUint(append(ms, '-'), id.Seq))
}

// parseID reads "ms-seq", or "ms" for ms-0.
func parseID(word string) stream.ID {
	id, err := stream.ParseID(word)
	failIf(err != nil, errStreamID)
	return id
}

func (c *call) id() stream.ID { return parseID(c.next()) }

// appendIDs reads all the remaining words as IDs.
func (c *call) appendIDs(ids []stream.ID) []stream.ID {
	for c.more() {
		ids = append(ids, c.id())
	}
	return ids
}

// parseIDOrEnd is like parseID, but also accepts "-" and "+" for the least and the
// greatest ID.
func parseIDOrEnd(word string) stream.ID {
	switch word {
	case "-":
		return stream.ID{}
	case "+":
		return stream.MaxID()
	}
	return parseID(word)
}

// rangeStart returns the first ID in a range. The prefix "(" excludes the given ID.
func rangeStart(word string) stream.ID {
	word, open := strings.CutPrefix(word, "(")
	if !open {
		return parseIDOrEnd(word)
	}
	id, ok := parseID(word).Next()
	failIf(!ok, "ERR invalid start ID for the interval")
	return id
}

// rangeEnd returns the last ID in a range. An ID without a sequence number includes all
// of its millisecond.
func rangeEnd(word string) stream.ID {
	word, open := strings.CutPrefix(word, "(")
	failIf(open && (word == "-" || word == "+"), errStreamID)
	id, ok := parseIDOrEnd(word), true
	if !strings.Contains(word, "-") {
		id.Seq = math.MaxUint64
	}
	if open {
		id, ok = id.Prev()
	}
	failIf(!ok, "ERR invalid end ID for the interval")
	return id
}
