package object_test

import (
	"fmt"
	"log"

	"github.com/redisds/redisds/object"
)

func sicily() *object.ZSet {
	z := object.NewZSet(nil)
	_, _, err := z.GeoAdd(object.Always,
		object.Place{Name: "Palermo", Point: object.Point{Longitude: 13.361389, Latitude: 38.115556}},
		object.Place{Name: "Catania", Point: object.Point{Longitude: 15.087269, Latitude: 37.502669}})
	if err != nil {
		log.Fatal(err)
	}
	return z
}

// A position is stored only as a score, which names a small cell of the map. So
// GeoPosition returns the middle of that cell.
func ExampleZSet_GeoAdd() {
	z := object.NewZSet(nil)
	_, _, err := z.GeoAdd(object.Always, object.Place{Name: "Palermo", Point: object.Point{Longitude: 13.361389, Latitude: 38.115556}})
	if err != nil {
		log.Fatal(err)
	}
	score, _ := z.Score("Palermo")
	position, _ := z.GeoPosition("Palermo")
	hash, _ := z.GeoHash("Palermo")
	fmt.Printf("%.0f %.7f %s\n", score, position, hash)
	// Output: 3479099956230698 {13.3613893 38.1155564} sqc8b49rny0
}

// Latitudes near the poles cannot be stored.
func ExampleZSet_GeoAdd_offTheMap() {
	_, _, err := object.NewZSet(nil).GeoAdd(object.Always, object.Place{Name: "pole", Point: object.Point{Latitude: 90}})
	fmt.Println(err)
	// Output: object: longitude must be from -180 to 180, and latitude from -85.05112878 to 85.05112878: got 0, 90
}

// The distances are in the same unit as the shape that is searched.
func ExampleZSet_GeoSearch() {
	matches, err := sicily().GeoSearch(object.GeoQuery{
		From:   object.FromPoint(object.Point{Longitude: 15, Latitude: 37}),
		Within: object.ByRadius(200, object.Kilometers),
		Order:  object.NearestFirst,
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, m := range matches {
		fmt.Printf("%s %.4f\n", m.Name, m.Distance)
	}
	// Output:
	// Catania 56.4413
	// Palermo 190.4424
}

// The result is a sorted set whose scores are the distances, so its highest member is
// the farthest place.
func ExampleZSet_GeoSelectDistances() {
	near, err := sicily().GeoSelectDistances(object.GeoQuery{
		From:   object.FromMember("Catania"),
		Within: object.ByBox(400, 400, object.Kilometers),
	})
	if err != nil {
		log.Fatal(err)
	}
	farthest := near.PopMax(1)[0]
	fmt.Printf("%s %.4f\n", farthest.Name, farthest.Score)
	// Output: Palermo 166.2742
}
