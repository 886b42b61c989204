package geohash

import (
	"math"
	"slices"
)

// An Area is what a search covers. Make one with [Circle], [Box] or [Polygon].
type Area struct {
	// ByDistance chooses the size of the cells as Redis 6.2 does, which can change the order of an
	// unsorted search.
	ByDistance bool

	cosine                float64 // of the centre's latitude
	center                Point
	halfWidth, halfHeight float64 // in metres
	reach                 float64 // in metres, from the centre to the farthest point
	round                 bool
	vertices              []Point // of a polygon
}

// Circle returns the area within radius of a valid point. The radius must not be
// negative. unit is the length of its unit in metres.
func Circle(center Point, radius, unit float64) Area {
	radius *= unit
	return Area{false, cos(radians(center.Latitude)), center, radius, radius, radius, true, nil}
}

// Box returns the area of the given width and height around a valid point. unit
// is the length of their unit in metres. The width is measured at each latitude,
// so on a map the area gets wider towards the pole.
func Box(center Point, width, height, unit float64) Area {
	x, y := width/2, height/2
	return Area{false, cos(radians(center.Latitude)), center, x * unit, y * unit, math.Sqrt(float64(x*x)+float64(y*y)) * unit, false, nil}
}

// Measure returns the metres from the centre to p, if p is in the area.
func (a *Area) Measure(p Point) (metres float64, inside bool) {
	if a.vertices != nil {
		if !encloses(a.vertices, p) {
			return 0, false
		}
		return distanceFrom(a.center, a.cosine, p), true
	}
	if a.round {
		if a.surelyBeyond(p) {
			return 0, false
		}
		metres = distanceFrom(a.center, a.cosine, p)
		return metres, metres <= a.reach
	}
	if northSouth(p, a.center) > a.halfHeight || Distance(p, Point{a.center.Longitude, p.Latitude}) > a.halfWidth {
		return 0, false
	}
	return distanceFrom(a.center, a.cosine, p), true
}

// surelyBeyond is a quick test that p is outside the circle. It avoids a call of
// Distance for most of the points in the circle's cells. It uses the haversine
// formula with a lower bound for each sine, taken from the first terms of its
// series. The margin is far larger than any rounding error.
func (a *Area) surelyBeyond(p Point) bool {
	const margin = 1.0001
	sinBelow := func(x float64) float64 { return max(math.Abs(x)*(1-x*x/6), 0) }
	from, to := radians(a.center.Latitude), radians(p.Latitude)
	u, v := sinBelow((to-from)/2), sinBelow((radians(p.Longitude)-radians(a.center.Longitude))/2)
	cosines := sinBelow(math.Pi/2-math.Abs(from)) * sinBelow(math.Pi/2-math.Abs(to))
	angle := a.reach * (margin / (2 * earthRadius))
	return u*u+cosines*v*v > angle*angle
}

// compass is the order in which Redis visits the cells, as steps east and north.
var compass = [9][2]int{{0, 0}, {0, 1}, {0, -1}, {1, 0}, {-1, 0}, {1, 1}, {-1, 1}, {1, -1}, {-1, -1}}

// Ranges returns the scores of the cells to search, at most nine. They are in
// Redis's order, which decides the order of an unsorted reply.
//
// They are the cells that Redis searches, even when those do not cover the whole
// area. That can happen when the area reaches over a pole.
func (a *Area) Ranges() []Range {
	bounds := a.bounds()
	center := cellOf(a.center, a.step())
	covered := center.neighboursReach(bounds)
	if a.ByDistance {
		covered = a.neighboursAreBeyond(center)
	}
	if center.step > 1 && !covered {
		center = cellOf(a.center, center.step-1)
	}
	own := center.rectangle()
	ranges := make([]Range, 0, len(compass))
	for _, way := range compass {
		east, north := way[0], way[1]
		needless := north < 0 && own.south < bounds.south || north > 0 && own.north > bounds.north ||
			east < 0 && own.west < bounds.west || east > 0 && own.east > bounds.east
		if !needless || center.step == 1 {
			ranges = append(ranges, center.move(east, north).scores())
		}
	}
	// On a map of two cells by two, opposite neighbours are the same cell.
	return slices.Compact(ranges)
}

// step estimates the step with the smallest cells at which nine cells cover the
// area.
func (a *Area) step() int {
	const halfEquator = 20037726.37
	if a.reach == 0 {
		return maxStep
	}
	step := -1
	for reach := a.reach; reach < halfEquator; reach *= 2 {
		step++
	}
	// Cells get narrower towards the poles.
	for _, latitude := range [...]float64{66, 80} {
		if math.Abs(a.center.Latitude) > latitude {
			step--
		}
	}
	return min(max(step, 1), maxStep)
}

// bounds returns a rectangle around the area, as wide as the area's edge that is
// nearer to the pole.
func (a *Area) bounds() rectangle {
	if a.vertices != nil {
		return boundsOf(a.vertices)
	}
	c := a.center
	up := a.halfHeight / earthRadius / degree
	// math.Cos is used here, because the angle can be of any size, and no printed
	// digit depends on the result.
	across := a.halfWidth / earthRadius / math.Cos(radians(math.Abs(c.Latitude)+up)) / degree
	return rectangle{c.Longitude - across, c.Longitude + across, c.Latitude - up, c.Latitude + up}
}

// neighboursReach reports whether the cells around c go as far as b on all sides.
func (c cell) neighboursReach(b rectangle) bool {
	return !(c.move(0, 1).rectangle().north < b.north || c.move(0, -1).rectangle().south > b.south ||
		c.move(1, 0).rectangle().east < b.east || c.move(-1, 0).rectangle().west > b.west)
}

// neighboursAreBeyond reports whether the cells around c end beyond the area's reach on all sides.
func (a *Area) neighboursAreBeyond(c cell) bool {
	at := a.center
	return !slices.ContainsFunc([]Point{
		{at.Longitude, c.move(0, 1).rectangle().north}, {at.Longitude, c.move(0, -1).rectangle().south},
		{c.move(1, 0).rectangle().east, at.Latitude}, {c.move(-1, 0).rectangle().west, at.Latitude},
	}, func(edge Point) bool { return Distance(at, edge) < a.reach })
}
