package source

import (
	"errors"
	"fmt"
	"time"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/present"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// decodeValue sets the record's value from the JSON for its type.
func decodeValue(rec *rdb.Record, data []byte) (err error) {
	switch rec.Type {
	case "string":
		var t present.Text
		err = t.UnmarshalJSON(data)
		rec.Value = object.NewString(nil, string(t))
	case "list":
		list := object.NewList(nil)
		rec.Value = list
		err = eachItem(data, func(t present.Text) error {
			list.PushBack(string(t))
			return nil
		})
	case "set":
		set := object.NewSet(nil)
		rec.Value = set
		err = eachItem(data, func(t present.Text) error {
			before := set.Len()
			set.Add(string(t))
			return isNew(t, set.Len() > before)
		})
	case "hash":
		err = decodeHash(rec, data)
	case "zset":
		rec.Value, err = decodeZSet(data)
	case "stream":
		rec.Value, err = decodeStream(data)
	default:
		err = fmt.Errorf("the type %.40q is not string, list, hash, set, zset or stream", rec.Type)
	}
	return err
}

// eachItem visits the items of an array, which must not be empty.
func eachItem[T any](data []byte, visit func(T) error) error {
	var items []T
	if err := present.Unmarshal(data, &items); err != nil {
		return err
	}
	if len(items) == 0 {
		return rdb.ErrEmpty
	}
	for _, item := range items {
		if err := visit(item); err != nil {
			return err
		}
	}
	return nil
}

func isNew(t present.Text, added bool) error {
	if !added {
		return fmt.Errorf("%.64q occurs twice", string(t))
	}
	return nil
}

type jsonField struct {
	Field *present.Text `json:"field"`
	Value *present.Text `json:"value"`
}

func decodeHash(rec *rdb.Record, data []byte) error {
	type timedField struct {
		jsonField
		Deadline millis `json:"deadline_ms"`
	}
	hash := object.NewHash(nil)
	rec.Value, rec.FieldDeadlines = hash, map[string]time.Time{}
	return eachItem(data, func(f timedField) error {
		if f.Field == nil || f.Value == nil {
			return errors.New(`a field needs "field" and "value"`)
		}
		before := hash.Len()
		hash.Set(string(*f.Field), string(*f.Value))
		if !f.Deadline.IsZero() {
			rec.FieldDeadlines[string(*f.Field)] = f.Deadline.Time
		}
		return isNew(*f.Field, hash.Len() > before)
	})
}

func decodeZSet(data []byte) (*object.ZSet, error) {
	type scored struct {
		Member *present.Text `json:"member"`
		Score  *score        `json:"score"`
	}
	zset := object.NewZSet(nil)
	return zset, eachItem(data, func(m scored) error {
		if m.Member == nil || m.Score == nil {
			return errors.New(`a member needs "member" and "score"`)
		}
		before := zset.Len()
		zset.Add(string(*m.Member), float64(*m.Score))
		return isNew(*m.Member, zset.Len() > before)
	})
}
