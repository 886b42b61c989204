package geohash

import "math"

// earthRadius is in metres. Treating the earth as a sphere gives errors of up to
// 0.5%.
const earthRadius = 6372797.560856

const degree = math.Pi / 180

func radians(degrees float64) float64 { return float64(degrees * degree) }

// Distance returns the metres along the great circle between two valid points,
// by the haversine formula.
func Distance(a, b Point) float64 { return distanceFrom(a, cos(radians(a.Latitude)), b) }

// distanceFrom is Distance for a caller that knows the cosine of a's latitude.
func distanceFrom(a Point, cosine float64, b Point) float64 {
	v := sin((radians(b.Longitude) - radians(a.Longitude)) / 2)
	if v == 0 {
		return northSouth(a, b)
	}
	from, to := radians(a.Latitude), radians(b.Latitude)
	u := sin((to - from) / 2)
	haversine := float64(u*u) + float64(cosine*cos(to)*v*v)
	// For points on opposite sides of the earth, rounding can make haversine exceed
	// 1.
	return 2 * earthRadius * asin(math.Sqrt(min(haversine, 1)))
}

// northSouth returns the metres between the parallels of two points.
func northSouth(a, b Point) float64 {
	return earthRadius * math.Abs(radians(b.Latitude)-radians(a.Latitude))
}
