package conformance

import (
	"maps"
	"strconv"
)

func init() {
	// Most points are close together. Some have the same position, or lie on an edge of the map.
	degrees := func(centre float64, edges ...string) func(*dice) string {
		return func(d *dice) string {
			if d.oneIn(6) {
				return d.pick(edges...)
			}
			return strconv.FormatFloat(centre+d.NormFloat64(), 'f', 6*d.IntN(2), 64)
		}
	}
	maps.Copy(vocabulary, map[string]func(*dice) string{
		"lon":    degrees(13, "180", "-180", "179.99", "-179.99", "0", "180.1"),
		"lat":    degrees(38, "85.05112878", "-85.05112878", "84", "-70", "0", "85.06"),
		"length": func(d *dice) string { return d.pick("1", "50", "150.5", "400", "20000", "300000") },
		"unit":   func(d *dice) string { return d.pick("km", "km", "mi", "m", "ft", "KM") },
	})
	topics["geo"] = topic{geoTemplates, zsetSettings}
}

const (
	geoArea    = " (FROMMEMBER $name|FROMLONLAT $lon $lat) (BYRADIUS $length $unit|BYBOX $length $length $unit)"
	geoOrder   = " [ASC|DESC] [COUNT $count [ANY]]"
	geoDetails = " [WITHCOORD] [WITHDIST] [WITHHASH]"
)

var geoTemplates = append(plain(
	"GEOADD $key {$lon $lat $name}", "GEOADD $key {$lon $lat $name}", "GEOADD $key {$lon $lat $name}",
	"GEOADD $key [NX|XX] [CH] {$lon $lat $name}", "ZREM $key $name", "ZADD $key $score $name",
	"(GEOPOS|GEOHASH) $key [{$name}]", "GEODIST $key $name $name [$unit]",
	"(GEORADIUS|GEORADIUS_RO) $key $lon $lat $length $unit"+geoDetails+geoOrder,
	"(GEORADIUSBYMEMBER|GEORADIUSBYMEMBER_RO) $key $name $length $unit"+geoDetails+geoOrder,
	"(GEORADIUS $key $lon $lat|GEORADIUSBYMEMBER $key $name|GEORADIUS_RO $key $lon $lat) $length $unit"+geoOrder+" STORE $key [WITHDIST]",
	"geosearch $key"+geoArea+geoOrder+geoDetails, "geosearch $key"+geoArea+geoOrder+geoDetails,
	"geosearch $key (FROMMEMBER $name|FROMLONLAT $lon $lat) (BYRADIUS 0|BYBOX 0 $length) m",
	"geosearch $key BYPOLYGON (3|4 $lon $lat) $lon $lat (11|14.5) 37 (12.5|15) (36|40)"+geoOrder+geoDetails,
	"geosearchstore $key $key"+geoArea+geoOrder+" [WITHHASH]",
),
	// The last bits of a distance depend on the C library, so this key is not compared.
	template{text: "geosearchstore distances $key" + geoArea + geoOrder + " STOREDIST", traits: wholeOnly},
	template{text: "GEORADIUS $key $lon $lat $length $unit [STORE $key] STOREDIST distances", traits: wholeOnly},
)
