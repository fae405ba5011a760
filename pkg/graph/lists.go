package graph

// lists is a list of numbers for each index, in one array.
type lists struct {
	starts []int // one more than there are lists
	items  []int32
}

func (l lists) at(i int32) []int32 { return l.items[l.starts[i]:l.starts[i+1]:l.starts[i+1]] }

// bucket groups pairs into n lists, keeping their order. It calls each twice.
func bucket(n int, each func(add func(list, item int32))) lists {
	starts := make([]int, n+2)
	each(func(list, _ int32) { starts[list+2]++ })
	for i := 2; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	items := make([]int32, starts[n+1])
	each(func(list, item int32) {
		items[starts[list+1]] = item
		starts[list+1]++
	})
	return lists{starts: starts[:n+1], items: items}
}

// adjacency returns sorted lists of distinct neighbours, in linear time: grouping
// arcs by head and then by tail is a radix sort.
func adjacency(n int, edges []Edge, symmetric bool) lists {
	byHead := bucket(n, func(add func(list, item int32)) {
		for _, e := range edges {
			if e[0] == e[1] {
				continue
			}
			add(e[1], e[0])
			if symmetric {
				add(e[0], e[1])
			}
		}
	})
	lastHead := make([]int32, n)
	return bucket(n, func(add func(list, item int32)) {
		clear(lastHead)
		for head := range int32(n) {
			for _, tail := range byHead.at(head) {
				if lastHead[tail] != head+1 {
					lastHead[tail] = head + 1
					add(tail, head)
				}
			}
		}
	})
}
