package object

import (
	"cmp"
	"errors"
	"strings"

	"github.com/redisds/redisds/internal/algo/geohash"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/sds"
	"github.com/redisds/redisds/skiplist"
)

// The errors of a [GeoQuery], beside [ErrCoordinates].
var (
	ErrNoMember = errors.New("object: no such member to search from")
	ErrShape    = errors.New("object: radius, width or height is negative or NaN, or a polygon has under 3 vertices")
)

// A GeoQuery holds the arguments of GEOSEARCH, or of the older GEORADIUS commands.
type GeoQuery struct {
	From   GeoOrigin
	Within GeoShape
	Order  GeoOrder
	// Count, if positive, is the largest number of matches to keep: the nearest, or
	// with FarthestFirst the farthest. If Any is set, the search instead stops as soon
	// as it has found Count matches.
	Count int
	Any   bool
}

// A GeoOrigin is the centre of a search. Make one with [FromPoint] or [FromMember].
type GeoOrigin struct {
	_        [0]func() // not comparable, so that fields of any type can be added
	point    Point
	member   string
	isMember bool
}

// FromPoint centres a search on p: FROMLONLAT.
func FromPoint(p Point) GeoOrigin { return GeoOrigin{point: p} }

// FromMember centres a search on a member, which is then among the matches:
// FROMMEMBER.
func FromMember(name string) GeoOrigin { return GeoOrigin{member: name, isMember: true} }

func (o GeoOrigin) locate(z *ZSet) (Point, error) {
	if !o.isMember {
		return o.point, o.point.check()
	}
	if p, ok := z.GeoPosition(o.member); ok {
		return p, nil
	}
	return Point{}, ErrNoMember
}

// A GeoShape is the area of a search, edges included, and the unit of its
// distances. Make one with [ByRadius], [ByBox] or [ByPolygon].
type GeoShape struct {
	_             [0]func() // not comparable, so that fields of any type can be added
	width, height float64   // a circle has its radius in width
	unit          Unit
	isBox         bool
	vertices      []geohash.Point // not nil for a polygon
}

// ByRadius returns a circle: BYRADIUS.
func ByRadius(radius float64, unit Unit) GeoShape { return GeoShape{width: radius, unit: unit} }

// ByBox returns a rectangle that reaches half its width to the east and to the
// west, and half its height to the north and to the south: BYBOX.
func ByBox(width, height float64, unit Unit) GeoShape {
	return GeoShape{width: width, height: height, unit: unit, isBox: true}
}

// ByPolygon returns the area inside three or more vertices: Valkey's BYPOLYGON. Its edges are
// straight on a map of longitudes and latitudes. A query with this shape ignores its From, and
// measures in metres from the centroid of the vertices.
func ByPolygon(vertices ...Point) GeoShape {
	s := GeoShape{unit: Meters, vertices: make([]geohash.Point, len(vertices))}
	for i, p := range vertices {
		s.vertices[i] = geohash.Point(p)
	}
	return s
}

func (s GeoShape) polygon() (geohash.Area, error) {
	if len(s.vertices) < 3 {
		return geohash.Area{}, ErrShape
	}
	for _, p := range s.vertices {
		if !p.Valid() {
			return geohash.Area{}, ErrCoordinates
		}
	}
	return geohash.Polygon(s.vertices), nil
}

func (q GeoQuery) area(z *ZSet) (geohash.Area, error) {
	if q.Within.vertices != nil {
		return q.Within.polygon()
	}
	center, err := q.From.locate(z)
	if err != nil {
		return geohash.Area{}, err
	}
	return q.Within.around(center)
}

func (s GeoShape) around(center Point) (geohash.Area, error) {
	switch {
	case !(s.width >= 0 && s.height >= 0):
		return geohash.Area{}, ErrShape
	case s.isBox:
		return geohash.Box(geohash.Point(center), s.width, s.height, s.unit.meters()), nil
	}
	return geohash.Circle(geohash.Point(center), s.width, s.unit.meters()), nil
}

// A GeoOrder is the order of a search's matches.
type GeoOrder uint8

// The orders.
const (
	Unsorted      GeoOrder = iota // as found; but a Count without Any sorts nearest first
	NearestFirst                  // ASC
	FarthestFirst                 // DESC
)

// A GeoMatch is a member that a search found.
type GeoMatch struct {
	Place            // WITHCOORD
	Distance float64 // WITHDIST: from the centre, in the shape's unit
	Score    float64 // WITHHASH
}

// GeoSearch returns the members in an area, in Redis's order: GEOSEARCH. It reads
// up to nine squares of the map, each about as large as the area. That takes
// O(log n + m) for the m members in them, and then the time to sort the matches.
// The error is [ErrCoordinates], [ErrNoMember] or [ErrShape].
//
// Like Redis, it does not find a member at exactly longitude 180 or at the highest
// latitude, because that score lies outside every square. It also misses some
// members if the area includes a pole. Rarely, Redis orders two members differently
// if their distances differ only in the last bits: see [ZSet.GeoSelectDistances].
func (z *ZSet) GeoSearch(q GeoQuery) ([]GeoMatch, error) {
	matches, err := z.BorrowGeoSearch(nil, q)
	for i := range matches {
		matches[i].Name = strings.Clone(matches[i].Name)
	}
	return matches, err
}

// BorrowGeoSearch is like [ZSet.GeoSearch], but does not copy the names. It overwrites buf
// with the matches, if they fit.
func (z *ZSet) BorrowGeoSearch(buf []GeoMatch, q GeoQuery) ([]GeoMatch, error) {
	area, err := q.area(z)
	if err != nil {
		return nil, err
	}
	area.ByDistance = z.rules().CellsByDistance
	// Sort in metres. Division could make two distances equal.
	matches := q.arrange(q.collect(buf[:0], z, &area))
	for i := range matches {
		matches[i].Distance /= q.Within.unit.meters()
	}
	return matches, nil
}

func (q GeoQuery) collect(matches []GeoMatch, z *ZSet, area *geohash.Area) []GeoMatch {
	var cell geohash.Range
	enough := func() bool { return q.Any && q.Count > 0 && len(matches) == q.Count }
	visit := func(name sds.Value, score float64) bool {
		if score >= cell.High { // cheaper than a second search for the cell's end
			return false
		}
		p := geohash.Decode(score)
		if meters, inside := area.Measure(p); inside {
			matches = append(matches, GeoMatch{Place{robj.Lend(name), Point(p)}, meters, score})
		}
		return !enough()
	}
	for _, cell = range area.Ranges() {
		z.body().Walk(skiplist.Range{Start: z.body().SearchScore(cell.Low, false), End: z.Len()}, false, visit)
		if enough() {
			break
		}
	}
	return matches
}

// arrange sorts the matches and cuts them to the count.
func (q GeoQuery) arrange(matches []GeoMatch) []GeoMatch {
	keep := len(matches)
	if q.Count > 0 {
		keep = min(keep, q.Count)
	}
	switch {
	case q.Order == FarthestFirst:
		geohash.SortFirst(matches, keep, func(a, b GeoMatch) int { return cmp.Compare(b.Distance, a.Distance) })
	case q.Order == NearestFirst, q.Count > 0 && !q.Any:
		geohash.SortFirst(matches, keep, func(a, b GeoMatch) int { return cmp.Compare(a.Distance, b.Distance) })
	}
	return matches[:keep]
}

// GeoSelect searches as [ZSet.GeoSearch] does, and returns the matches as a new
// sorted set with the same Config: GEOSEARCHSTORE, STORE. Each match takes a
// further O(log n).
func (z *ZSet) GeoSelect(q GeoQuery) (*ZSet, error) {
	return z.geoSelect(q, func(m GeoMatch) float64 { return m.Score })
}

// GeoSelectDistances searches as [ZSet.GeoSearch] does, and returns a new sorted
// set in which each match has its distance as its score: STOREDIST.
//
// These distances are the same on every machine. In Redis their last bits depend on
// the C library and the processor. With glibc, about one in a thousand differs from
// ours.
func (z *ZSet) GeoSelectDistances(q GeoQuery) (*ZSet, error) {
	return z.geoSelect(q, func(m GeoMatch) float64 { return m.Distance })
}

func (z *ZSet) geoSelect(q GeoQuery, score func(GeoMatch) float64) (*ZSet, error) {
	matches, err := z.BorrowGeoSearch(nil, q)
	if err != nil {
		return nil, err
	}
	members := make([]Member, len(matches))
	for i, m := range matches {
		members[i] = Member{m.Name, score(m)}
	}
	return zsetOf(z.cfg, sorted(members)), nil
}
