package dict

// Stats describes the tables of a [Dict], as Redis's DEBUG HTSTATS does.
type Stats struct {
	Tables      []TableStats // none before the first insert; old and new during a rehash
	RehashIndex int          // the next bucket to move, or -1
}

// TableStats describes one table.
type TableStats struct {
	Buckets int
	Entries int
	Chains  []int // Chains[n] is the number of buckets with n entries, up to the longest chain
}

// Stats measures every chain, in O(n).
func (d *Dict[K, V]) Stats() Stats {
	stats := Stats{RehashIndex: -1}
	if d.Rehashing() {
		stats.RehashIndex = int(d.rehashIndex)
	}
	for i := range d.tables {
		t := &d.tables[i]
		if t.size > 0 {
			stats.Tables = append(stats.Tables, d.tableStats(t))
		}
	}
	return stats
}

func (d *Dict[K, V]) tableStats(t *table) TableStats {
	var chains []int
	for bucket := range t.size {
		n := d.chainLen(t, bucket)
		for len(chains) <= n {
			chains = append(chains, 0)
		}
		chains[n]++
	}
	return TableStats{Buckets: int(t.size), Entries: t.used, Chains: chains}
}
