package command

import "github.com/redisds/redisds/object"

// A search holds the arguments of GEOSEARCH, GEORADIUS or one of their variants.
type search struct {
	object.GeoQuery
	source *object.ZSet

	withDist, withHash, withCoord bool

	target                  string
	stores, storesDistances bool
}

func (c *call) originMember(z *object.ZSet) object.GeoOrigin {
	member := c.next()
	_, found := z.Score(member)
	failIf(!found && z.Len() > 0, "ERR could not decode requested zset member")
	return object.FromMember(member)
}

func (c *call) circle() object.GeoShape {
	radius := c.parseFloat(c.next(), "ERR need numeric radius")
	failIf(radius < 0, "ERR radius cannot be negative")
	return object.ByRadius(radius, c.unit())
}

func (c *call) box() object.GeoShape {
	width, height := c.parseFloat(c.next(), "ERR need numeric width"), c.parseFloat(c.next(), "ERR need numeric height")
	failIf(width < 0 || height < 0, "ERR height or width cannot be negative")
	return object.ByBox(width, height, c.unit())
}

func (c *call) polygon() object.GeoShape {
	n := parseInt(c.next(), "ERR invalid number of vertices")
	failIf(n < 3 || n > int64(len(c.words)/2), "ERR GEOSEARCH BYPOLYGON must have at least 3 vertices")
	vertices := make([]object.Point, n)
	for i := range vertices {
		vertices[i] = c.point()
	}
	return object.ByPolygon(vertices...)
}

// read parses an option that all the search commands have.
func (s *search) read(c *call, option string) {
	switch option {
	case "WITHDIST":
		s.withDist = true
	case "WITHHASH":
		s.withHash = true
	case "WITHCOORD":
		s.withCoord = true
	case "ASC":
		s.Order = object.NearestFirst
	case "DESC":
		s.Order = object.FarthestFirst
	case "ANY":
		s.Any = true
	case "COUNT":
		s.Count = c.int()
		failIf(s.Count <= 0, "ERR COUNT must be > 0")
	default:
		fail(errSyntax)
	}
}

// details returns the number of items that a match has besides its name.
func (s *search) details() (n int) {
	for _, wanted := range [...]bool{s.withDist, s.withHash, s.withCoord} {
		if wanted {
			n++
		}
	}
	return n
}

const errDetails = " is not compatible with WITHDIST, WITHHASH and WITHCOORD options"

// geoRadius is GEORADIUS and GEORADIUSBYMEMBER, which may store, and their _RO forms.
func geoRadius(byMember bool) func(*call) replied {
	return func(c *call) replied {
		s := search{source: c.zset(c.next())}
		switch {
		case !byMember:
			s.From, s.Within = object.FromPoint(c.point()), c.circle()
		case s.source.Len() > 0:
			s.From, s.Within = c.originMember(s.source), c.circle()
		default:
			c.take(3) // if the key is missing, Redis does not check these arguments
		}
		for c.more() {
			if option := c.keyword(); c.flags.writes() && (option == "STORE" || option == "STOREDIST") {
				s.target, s.stores, s.storesDistances = c.next(), true, option == "STOREDIST"
			} else {
				s.read(c, option)
			}
		}
		failIf(s.stores && s.details() > 0, "ERR STORE option in GEORADIUS"+errDetails)
		return s.run(c)
	}
}

func geoSearch(stores bool) func(*call) replied {
	return func(c *call) replied {
		s := search{stores: stores}
		if stores {
			s.target = c.next()
		}
		s.source = c.zset(c.next())
		var origin, shape string
		for c.more() {
			switch option := c.option(); {
			case option == "BYPOLYGON" && len(c.words) >= 2:
				choose(&origin, option) // a polygon has its own centre
				choose(&shape, option)
				s.Within = c.polygon()
			case option == "FROMMEMBER":
				choose(&origin, option)
				s.From = c.originMember(s.source)
			case option == "FROMLONLAT" && len(c.words) >= 2:
				choose(&origin, option)
				s.From = object.FromPoint(c.point())
			case option == "BYRADIUS" && len(c.words) >= 2:
				choose(&shape, option)
				s.Within = c.circle()
			case option == "BYBOX" && len(c.words) >= 3:
				choose(&shape, option)
				s.Within = c.box()
			case option == "STOREDIST" && stores:
				s.storesDistances = true
			default:
				s.read(c, option)
			}
		}
		failIf(stores && s.details() > 0, "ERR GEOSEARCHSTORE"+errDetails)
		if origin == "" {
			fail("ERR exactly one of FROMMEMBER or FROMLONLAT can be specified for " + c.spelled())
		}
		if shape == "" {
			fail("ERR exactly one of BYRADIUS and BYBOX can be specified for " + c.spelled())
		}
		return s.run(c)
	}
}

func (s *search) run(c *call) replied {
	failIf(s.Any && s.Count == 0, "ERR the ANY argument requires COUNT argument")
	if s.source.Len() == 0 {
		s.From = object.GeoOrigin{} // a missing key gives no matches, rather than an error about the member
	}
	switch {
	case s.storesDistances:
		return store(c, s.target, must(s.source.GeoSelectDistances(s.GeoQuery)))
	case s.stores:
		return store(c, s.target, must(s.source.GeoSelect(s.GeoQuery)))
	}
	spare := borrowScratch()
	defer spare.release()
	spare.matches = must(s.source.BorrowGeoSearch(spare.matches, s.GeoQuery))
	return each(c.reply, spare.matches, func(m object.GeoMatch) replied { return s.reply(c, m) })
}

func (s *search) reply(c *call, m object.GeoMatch) replied {
	o := c.reply
	if n := s.details(); n > 0 {
		o.array(1 + n)
	}
	done := o.bulk(m.Name)
	if s.withDist {
		o.distance(m.Distance)
	}
	if s.withHash {
		o.int64(int64(m.Score))
	}
	if s.withCoord {
		c.replyPoint(m.Point)
	}
	return done
}
