package packed

import (
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/listpack"
	"github.com/redisds/redisds/ziplist"
)

// Layout draws the list. The entries are named after the nouns, as by [draw.NameEntries].
func (l List) Layout(o layout.Options, nouns ...string) (d layout.Diagram) {
	if l.zl != nil {
		d = l.zl.LayoutWith(o)
	} else {
		d = l.lp.LayoutWith(o)
	}
	draw.NameEntries(d.Fields, nouns...)
	return d
}

// Fields describes each byte of p, which may be damaged.
func (f Format) Fields(p []byte, o layout.Options) []layout.Field {
	if f == Ziplist {
		return ziplist.Fields(p, o)
	}
	return listpack.Fields(p, o)
}
