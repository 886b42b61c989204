package command

import (
	"fmt"
	"strings"

	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/internal/algo/geohash"
	"github.com/redisds/redisds/object"
)

var (
	units = map[string]object.Unit{"M": object.Meters, "KM": object.Kilometers, "FT": object.Feet, "MI": object.Miles}

	infinitiesAsInC = strings.NewReplacer("+Inf", "inf", "-Inf", "-inf")
)

func (c *call) unit() object.Unit {
	word := c.next()
	unit, known := units[upper(word)]
	failIf(!known || c.rules().LowerCaseUnits && word != lower(word), "ERR unsupported unit provided. please use M, KM, FT, MI")
	return unit
}

func (c *call) point() object.Point {
	p := object.Point{Longitude: c.float(), Latitude: c.float()}
	if !geohash.Point(p).Valid() {
		text := fmt.Sprintf("ERR invalid longitude,latitude pair %f,%f", p.Longitude, p.Latitude)
		check(object.ErrCoordinates, wording{object.ErrCoordinates, infinitiesAsInC.Replace(text)})
	}
	return p
}

func (c *call) replyPoint(p object.Point) replied {
	o := c.reply
	o.array(2)
	if c.rules().ShortCoordinates {
		o.double(p.Longitude)
		return o.double(p.Latitude)
	}
	o.bytes(resp.Double, geohash.AppendCoordinate(o.digits[:0], p.Longitude))
	return o.bytes(resp.Double, geohash.AppendCoordinate(o.digits[:0], p.Latitude))
}

func (o *output) distance(distance float64) replied {
	return o.bytes(resp.Plain, geohash.AppendDistance(o.digits[:0], distance))
}

func geoAdd(c *call) replied {
	key, when, countsMoves := c.next(), object.Always, false
	for ; c.more(); c.next() {
		option := upper(c.words[0])
		if option != "CH" && option != "NX" && option != "XX" {
			break
		}
		when, countsMoves = when|conditionOf(option), countsMoves || option == "CH"
	}
	failIf(!c.more() || len(c.words)%3 != 0 || when == object.IfAbsent|object.IfPresent, errSyntax)
	places := make([]object.Place, 0, usualWords)
	for c.more() {
		places = append(places, object.Place{Point: c.point(), Name: c.next()})
	}
	added, moved, err := c.zset(key).GeoAdd(when, places...)
	check(err)
	if countsMoves {
		added += moved
	}
	return c.reply.int(added)
}

func geoPos(c *call) replied {
	z := c.zset(c.next())
	return each(c.reply, c.rest(), func(member string) replied {
		if p, found := z.GeoPosition(member); found {
			return c.replyPoint(p)
		}
		return c.reply.nullArray()
	})
}

func geoHash(c *call) replied {
	z := c.zset(c.next())
	return each(c.reply, c.rest(), func(member string) replied { return c.reply.bulkIf(z.GeoHash(member)) })
}

func geoDist(c *call) replied {
	failIf(len(c.words) > 4, errSyntax)
	key, from, to, unit := c.next(), c.next(), c.next(), object.Meters
	if c.more() {
		unit = c.unit()
	}
	if distance, found := c.zset(key).GeoDistance(from, to, unit); found {
		return c.reply.distance(distance)
	}
	return c.reply.null()
}
