package model

// A Fate is what has been decided about a vertex.
type Fate uint8

// The fates of a vertex.
const (
	Open Fate = iota
	In
	Out
)

// Gone stands for a decided vertex in the index that Restrict returns.
const Gone int32 = -1

// Restrict returns the model of the open vertices, and each vertex's number in it.
// Vertices and edges keep their order. The model is nil if no set of K vertices
// agrees with the fates.
func (m *Model) Restrict(fates []Fate) (*Model, []int32) {
	sub := &Model{K: m.K, Base: m.Base, settled: m.settled}
	sub.Gains, sub.origins = make([]int64, 0, m.N()), make([]int32, 0, m.N())
	index := make([]int32, m.N())
	var chosen []int32
	for v, fate := range fates {
		index[v] = Gone
		switch fate {
		case Open:
			index[v] = int32(sub.N())
			sub.Gains, sub.origins = append(sub.Gains, m.Gains[v]), append(sub.origins, m.origins[v])
		case In:
			sub.Base += m.Gains[v]
			chosen = append(chosen, m.origins[v])
		}
	}
	if sub.K -= len(chosen); sub.K < 0 || sub.K > sub.N() {
		return nil, nil
	}
	if chosen != nil {
		sub.settled = &toggles{chosen, m.settled}
	}
	sub.Edges = make([]Edge, 0, min(len(m.Edges), sub.N()*sub.N()/2))
	for _, e := range m.Edges {
		switch u, v := fates[e.U], fates[e.V]; {
		case u == Open && v == Open:
			sub.Edges = append(sub.Edges, Edge{index[e.U], index[e.V], e.Bond})
		case u == Out || v == Out:
		case u == Open:
			sub.Gains[index[e.U]] += e.Bond
		case v == Open:
			sub.Gains[index[e.V]] += e.Bond
		default:
			sub.Base += e.Bond
		}
	}
	sub.link()
	return sub, index
}

// Kept returns the values of the vertices that a restriction has left, given its
// index and their number.
func Kept[T any](values []T, index []int32, n int) []T {
	left := make([]T, n)
	for v, at := range index {
		if at != Gone {
			left[at] = values[v]
		}
	}
	return left
}
