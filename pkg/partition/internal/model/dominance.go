package model

// Dominate decides the open vertices that an exchange argument settles, given
// 0 < K < N. A vertex is out if K others add more at their worst than it does at
// its best, and in if N-K others add less at their best than it does at its worst.
//
// Ties go to the earlier vertex, so the first of the optimal sets survives.
func (m *Model) Dominate(fates []Fate) {
	worst, best := m.Gains, m.extremeGains()
	if !m.Attracts() {
		worst, best = best, worst
	}
	// A vertex is never above itself, so it may take part in both rankings.
	weakest := rankAt(worst, m.K)
	strongest := rankAt(best, m.K+1)
	for v := range int32(m.N()) {
		if fates[v] != Open {
			continue
		}
		if weakest.above(rank{best[v], v}) {
			fates[v] = Out
		} else if (rank{worst[v], v}).above(strongest) {
			fates[v] = In
		}
	}
}

// extremeGains returns what each vertex adds beside its K-1 strongest neighbours.
func (m *Model) extremeGains() []int64 {
	sign := int64(-1)
	if m.Attracts() {
		sign = 1
	}
	gains := make([]int64, m.N())
	strengths := make([]int64, 0, 64)
	for v := range int32(m.N()) {
		strengths = strengths[:0]
		for _, arc := range m.Arcs(v) {
			strengths = append(strengths, sign*m.Edges[arc.Edge].Bond)
		}
		gains[v] = m.Gains[v] + sign*SumGreatest(strengths, m.K-1)
	}
	return gains
}

type rank struct {
	value  int64
	vertex int32
}

func (r rank) above(other rank) bool {
	return r.value > other.value || r.value == other.value && r.vertex < other.vertex
}

// rankAt returns the kth greatest value, from 1.
func rankAt(values []int64, k int) rank {
	top := Greatest(values, k)
	last := rank{values[top[0]], top[0]}
	for _, v := range top {
		if values[v] <= last.value {
			last = rank{values[v], v}
		}
	}
	return last
}

// DropInferiors puts out v and every vertex that v could replace without loss in
// any set. Whoever also searches the sets that hold v then misses nothing.
func (m *Model) DropInferiors(v int32, fates []Fate) {
	bondToV := make([]int64, m.N())
	var alone int64 // the most that v's bonds can cost
	for _, arc := range m.Arcs(v) {
		bondToV[arc.To] = m.Edges[arc.Edge].Bond
		alone += min(0, bondToV[arc.To])
	}
	for u := range int32(m.N()) {
		margin := m.Gains[v] - m.Gains[u]
		if margin < 0 {
			continue
		}
		margin += alone - min(0, bondToV[u])
		for _, arc := range m.Arcs(u) {
			if x := arc.To; x != v {
				margin += min(0, bondToV[x]-m.Edges[arc.Edge].Bond) - min(0, bondToV[x])
			}
		}
		if margin >= 0 {
			fates[u] = Out
		}
	}
	fates[v] = Out
}
