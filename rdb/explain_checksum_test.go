package rdb_test

import (
	"errors"
	"testing"

	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

func TestNoByteIsBlamedIfSeveralAreDamaged(t *testing.T) {
	payload, err := rdb.Dump(object.NewString(nil, "hello"), rdb.Options{})
	if err != nil {
		t.Fatal(err)
	}
	copy(payload[2:], "HE")
	d, err := rdb.Explain(payload, layout.Options{})
	if !errors.Is(err, rdb.ErrChecksum) {
		t.Fatalf("the error is %v", err)
	}
	for _, f := range d.Fields {
		if f.Marked != (f.Name == "checksum") || f.Marked && f.Size != 8 {
			t.Errorf("only the whole checksum should be marked:\n%v", d)
		}
	}
}
