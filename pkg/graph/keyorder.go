package graph

import "slices"

// leastKeyOrder takes a vertex of least key until none is left, each time adding
// step, +1 or -1, to the keys of its neighbours that remain. Keys must stay within
// 0 to n-1. It leaves in keys what each was when its vertex was taken, and takes
// linear time.
func (g *Graph) leastKeyOrder(keys []int32, step int32) []int32 {
	n := int32(len(keys))
	buckets := newRings(n)
	for v, key := range slices.Backward(keys) {
		buckets.push(key, int32(v))
	}
	order, taken := make([]int32, 0, n), make([]bool, n)
	for least := int32(0); len(order) < len(keys); {
		v, ok := buckets.first(least)
		if !ok {
			least++
			continue
		}
		buckets.remove(v)
		order, taken[v] = append(order, v), true
		for _, u := range g.Neighbors(v) {
			if !taken[u] {
				keys[u] += step
				buckets.remove(u)
				buckets.push(keys[u], u)
				least = min(least, keys[u])
			}
		}
	}
	return order
}

// rings is a doubly linked ring of vertices for each of n keys. The vertices' links
// come first, and then the rings' heads.
type rings []struct{ previous, next uint32 }

func newRings(n int32) rings {
	r := make(rings, 2*int(n))
	for key := range n {
		head := r.head(key)
		r[head].previous, r[head].next = head, head
	}
	return r
}

func (r rings) head(key int32) uint32 { return uint32(len(r)/2) + uint32(key) }

func (r rings) first(key int32) (int32, bool) {
	v := r[r.head(key)].next
	return int32(v), v != r.head(key)
}

func (r rings) push(key, v int32) {
	head := r.head(key)
	r[v].previous, r[v].next = head, r[head].next
	r[r[head].next].previous = uint32(v)
	r[head].next = uint32(v)
}

func (r rings) remove(v int32) {
	r[r[v].previous].next, r[r[v].next].previous = r[v].next, r[v].previous
}
