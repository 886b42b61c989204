package geohash

import "math"

// Polygon returns the area inside some valid vertices, which it keeps. As in Valkey, its centre is
// the point of the surface above the vertices' mean in space.
func Polygon(vertices []Point) Area {
	var x, y, z float64
	for _, p := range vertices {
		longitude, latitude := radians(p.Longitude), radians(p.Latitude)
		x += float64(cos(latitude) * cos(longitude))
		y += float64(cos(latitude) * sin(longitude))
		z += sin(latitude)
	}
	center := Point{math.Atan2(y, x) / degree, math.Atan2(z, math.Hypot(x, y)) / degree}
	a, b := Area{cosine: cos(radians(center.Latitude)), center: center, vertices: vertices}, boundsOf(vertices)
	for _, corner := range [...]Point{{b.west, b.north}, {b.east, b.north}, {b.west, b.south}, {b.east, b.south}} {
		a.reach = max(a.reach, Distance(center, corner))
	}
	return a
}

func boundsOf(vertices []Point) rectangle {
	b := rectangle{west: math.Inf(1), east: math.Inf(-1), south: math.Inf(1), north: math.Inf(-1)}
	for _, p := range vertices {
		b.west, b.east = min(b.west, p.Longitude), max(b.east, p.Longitude)
		b.south, b.north = min(b.south, p.Latitude), max(b.north, p.Latitude)
	}
	return b
}

// encloses reports whether a line from p to the east crosses an odd number of edges.
func encloses(vertices []Point, p Point) (inside bool) {
	to := vertices[len(vertices)-1]
	for _, from := range vertices {
		spans := from.Latitude > p.Latitude != (to.Latitude > p.Latitude)
		if spans && p.Longitude < (to.Longitude-from.Longitude)*(p.Latitude-from.Latitude)/(to.Latitude-from.Latitude)+from.Longitude {
			inside = !inside
		}
		to = from
	}
	return inside
}
