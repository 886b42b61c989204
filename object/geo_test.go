package object

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/sds"
	"github.com/redisds/redisds/skiplist"
)

// arcMeters computes a distance from the angle between two vectors, so it is independent
// of the haversine formula.
func arcMeters(a, b Point) float64 {
	sinA, cosA := math.Sincos(a.Latitude * math.Pi / 180)
	sinB, cosB := math.Sincos(b.Latitude * math.Pi / 180)
	sinD, cosD := math.Sincos((b.Longitude - a.Longitude) * math.Pi / 180)
	return 6372797.560856 * math.Atan2(math.Hypot(cosB*sinD, cosA*sinB-sinA*cosB*cosD), sinA*sinB+cosA*cosB*cosD)
}

// metersOutside is negative for a point inside the shape.
func metersOutside(s GeoShape, center, p Point) float64 {
	if !s.isBox {
		return arcMeters(center, p) - s.width*s.unit.meters()
	}
	corner := Point{center.Longitude, p.Latitude}
	return max(arcMeters(corner, p)-s.width/2*s.unit.meters(), arcMeters(corner, center)-s.height/2*s.unit.meters())
}

func TestGeoMatchesScan(t *testing.T) {
	const slack = 1e-6 // metres
	rapid.Check(t, func(t *rapid.T) {
		// The points form a town of random size, which may cross the 180th meridian.
		// Most of rapid's own floats are near zero, so the positions come from a seed
		// instead.
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		town := Point{rapid.SampledFrom([]float64{0, 13.4, 180}).Draw(t, "longitude"), 150*r.Float64() - 75}
		degrees := math.Pow(10, -4*r.Float64())
		point := func() Point {
			return Point{math.Remainder(town.Longitude+degrees*(r.Float64()-0.5), 360), town.Latitude + degrees*(r.Float64()-0.5)}
		}
		name := func() string { return fmt.Sprint(r.IntN(60)) }
		cfg := Redis72()
		cfg.ZSetMaxEntries = 20
		z, model := NewZSet(cfg), map[string]Point{}
		t.Repeat(map[string]func(*rapid.T){
			"add": func(t *rapid.T) {
				when := rapid.SampledFrom([]Condition{Always, IfAbsent, IfPresent}).Draw(t, "when")
				places, before := make([]Place, rapid.IntRange(0, 12).Draw(t, "places")), len(model)
				for i := range places {
					places[i] = Place{name(), point()}
					if _, present := model[places[i].Name]; when == Always || present == (when == IfPresent) {
						model[places[i].Name] = places[i].Point
					}
				}
				if added, _, err := z.GeoAdd(when, places...); err != nil || added != len(model)-before {
					t.Fatalf("GeoAdd = %d, %v, want %d", added, err, len(model)-before)
				}
			},
			"remove": func(*rapid.T) {
				member := name()
				z.Remove(member)
				delete(model, member)
			},
			"search": func(t *rapid.T) {
				center, unit := point(), Unit(r.IntN(4))
				size := func() float64 { return r.Float64() * degrees * 1e5 / unit.meters() }
				q := GeoQuery{From: FromPoint(center), Within: ByRadius(size(), unit), Order: GeoOrder(r.IntN(3))}
				if member := name(); model[member] != (Point{}) {
					center, _ = z.GeoPosition(member)
					q.From = FromMember(member)
				}
				if r.IntN(2) == 0 {
					q.Within = ByBox(size(), size(), unit)
				}
				var want []float64
				for member := range model {
					p, _ := z.GeoPosition(member)
					if outside := metersOutside(q.Within, center, p); math.Abs(outside) < slack {
						t.Skip("too close to the edge to call")
					} else if outside < 0 {
						want = append(want, arcMeters(center, p))
					}
				}
				slices.Sort(want)
				if q.Order == FarthestFirst {
					slices.Reverse(want)
				}
				q.Count = r.IntN(2) * r.IntN(20)
				if q.Count > 0 {
					want = want[:min(q.Count, len(want))]
				}
				got, err := z.GeoSearch(q)
				if q.Order == Unsorted && q.Count == 0 {
					slices.SortFunc(got, func(a, b GeoMatch) int { return cmp.Compare(a.Distance, b.Distance) })
				}
				if err != nil || !slices.EqualFunc(got, want, func(m GeoMatch, meters float64) bool {
					return math.Abs(m.Distance*unit.meters()-meters) < slack && arcMeters(m.Point, model[m.Name]) < 0.34
				}) {
					t.Fatalf("GeoSearch(%+v) = %v, %v, want the metres %v", q, got, err, want)
				}
				q.Any = true
				if got, _ := z.GeoSearch(q); len(got) != len(want) {
					t.Fatalf("GeoSearch(%+v) found %d, want %d", q, len(got), len(want))
				}
			},
			"": func(t *rapid.T) {
				if z.Len() != len(model) {
					t.Fatalf("%d members, want %d", z.Len(), len(model))
				}
				for member, want := range model {
					if got, ok := z.GeoPosition(member); !ok || arcMeters(got, want) > 0.34 {
						t.Fatalf("GeoPosition(%s) = %v, %t, want %v", member, got, ok, want)
					}
				}
			},
		})
	})
}

func TestGeoErrorsChangeNothing(t *testing.T) {
	var z ZSet
	for _, p := range []Point{{180.000001, 0}, {-181, 0}, {0, 85.05112879}, {0, -90}, {math.NaN(), 0}, {0, math.NaN()}} {
		_, _, add := z.GeoAdd(Always, Place{Name: "good"}, Place{"bad", p})
		_, search := z.GeoSearch(GeoQuery{From: FromPoint(p)})
		if !errors.Is(add, ErrCoordinates) || !errors.Is(search, ErrCoordinates) {
			t.Errorf("%v: errors %v and %v", p, add, search)
		}
	}
	for q, want := range map[*GeoQuery]error{
		{From: FromMember("nobody")}:           ErrNoMember,
		{Within: ByRadius(-1, Meters)}:         ErrShape,
		{Within: ByRadius(math.NaN(), Meters)}: ErrShape,
		{Within: ByBox(1, -1, Meters)}:         ErrShape,
	} {
		if _, err := z.GeoSelect(*q); !errors.Is(err, want) {
			t.Errorf("%+v: error %v, want %v", q, err, want)
		}
	}
	_, hashed := z.GeoHash("good")
	_, measured := z.GeoDistance("good", "good", Meters)
	changes := robj.HeaderOf(&z).Changes
	if hashed || measured || changes != 0 {
		t.Errorf("after a refused GeoAdd: GeoHash found %t, GeoDistance found %t, %d changes", hashed, measured, changes)
	}
}

// walkCounter counts the members that are read from a body.
type walkCounter struct {
	robj.ZSet
	walked int
}

func (w *walkCounter) Walk(r skiplist.Range, backward bool, yield func(sds.Value, float64) bool) {
	w.ZSet.Walk(r, backward, func(member sds.Value, score float64) bool {
		w.walked++
		return yield(member, score)
	})
}

func TestGeoSearchReadsOnlyNearbyPoints(t *testing.T) {
	var z ZSet
	for i := range 100 * 100 { // a grid with 1.1 km between points
		z.GeoAdd(Always, Place{fmt.Sprint(i), Point{float64(i%100) / 100, float64(i/100) / 100}})
	}
	counter := &walkCounter{ZSet: z.body()}
	*z.slot() = counter
	matches, _ := z.GeoSearch(GeoQuery{From: FromMember("5050"), Within: ByRadius(2, Kilometers)})
	if len(matches) != 9 || counter.walked > 100 {
		t.Errorf("read %d members to find %d, want at most 100 to find 9", counter.walked, len(matches))
	}
}
