package degenerate

import rs "github.com/coppice/coppice/pkg/reversesearch"

// An edgeTree stands at an edge set F. A move is the arc from the child's pivot,
// its covered vertex of least rank, to the pivot's least neighbour, its target.
//
// Degrees count edges of F, and a vertex is covered if it has any. A child is of
// one of three kinds:
//
//   - An uncovered vertex before every leaf takes a covered or later target.
//   - An uncovered vertex between the first two leaves takes the first.
//   - The pivot, if its degree is under k, takes a covered target before its last
//     one. Its rivals, the covered vertices that rank less than a whole degree
//     after it, would overtake it; so a single rival must be the target, and two
//     rule this kind out.
type edgeTree struct {
	_ padding

	*arcs
	k         int32
	covered   minTree // degrees
	uncovered minTree // zeros, for the vertices that have an edge to offer
	touched   []int32 // the covered vertices
	nodes     []edgeNode

	// For room, and kept only if there is a least size.
	bounded   bool
	open      int // edges with an uncovered end
	allowance int // the sum of min(k, degree in the graph) over uncovered vertices

	_ padding
}

type edgeNode struct {
	pivot      rank
	firstLeaf  int32 // or none
	secondLeaf int32 // or none
	low, high  int32 // the pivot's next target is in [low, high)
}

func (p *Problem) newEdgeTree() *edgeTree {
	n := p.graph.NumVertices()
	t := &edgeTree{
		arcs: p.arcs(), k: int32(p.k), covered: newMinTree(n), uncovered: newMinTree(n),
		touched: unshared[int32](64)[:0], nodes: unshared[edgeNode](16)[:0],
		bounded: p.minSize > 0, open: len(p.pairs),
	}
	for v := range int32(n) {
		if degree := min(p.k, p.graph.Degree(v)); degree > 0 {
			t.uncovered.set(v, 0)
			t.allowance += degree
		}
	}
	t.nodes = append(t.nodes, edgeNode{pivot: rankOf(t.k, none), firstLeaf: none, secondLeaf: none})
	return t
}

func (t *edgeTree) node() *edgeNode { return &t.nodes[len(t.nodes)-1] }

func (t *edgeTree) covers(v int32) bool { return t.covered.at(v) != absent }

func (t *edgeTree) member(m rs.Move) int32 { return t.edge[m] }

func (t *edgeTree) down(m rs.Move) {
	pivot, target := t.ends(m)
	t.lift(target)
	t.lift(pivot)
	node := edgeNode{pivot: rankOf(t.covered.at(pivot), pivot), firstLeaf: none, secondLeaf: none}
	limit := min(node.pivot+oneDegree, rankOf(t.k+1, 0))
	rival := t.covered.successor(node.pivot, limit)
	if node.pivot.degree() == 1 {
		node.firstLeaf = pivot
		if rival < rankOf(2, 0) && rival < limit {
			node.secondLeaf = rival.vertex()
		}
	}
	switch {
	case node.pivot.degree() == t.k:
	case rival == limit:
		node.high = target
	case rival.vertex() < target && t.covered.successor(rival, limit) == limit:
		node.low, node.high = rival.vertex(), rival.vertex()+1
	}
	t.nodes = append(t.nodes, node)
}

func (t *edgeTree) up(m rs.Move) {
	pivot, target := t.ends(m)
	t.lower(pivot)
	t.lower(target)
	t.nodes = t.nodes[:len(t.nodes)-1]
}

func (t *edgeTree) lift(v int32) {
	if t.covers(v) {
		t.covered.set(v, t.covered.at(v)+1)
		return
	}
	t.covered.set(v, 1)
	t.uncovered.set(v, absent)
	t.touched = append(t.touched, v)
	t.account(v, -1)
}

func (t *edgeTree) lower(v int32) {
	if degree := t.covered.at(v); degree > 1 {
		t.covered.set(v, degree-1)
		return
	}
	t.covered.set(v, absent)
	t.uncovered.set(v, 0)
	t.touched = t.touched[:len(t.touched)-1]
	t.account(v, +1)
}

// account gives or takes the room that v offers while it is uncovered.
func (t *edgeTree) account(v int32, sign int) {
	if t.bounded {
		t.open += sign * t.coveredNeighbors(v, 0, none)
		t.allowance += sign * min(int(t.k), t.graph.Degree(v))
	}
}

// coveredNeighbors counts those of u in [low, high), without reading all of a hub's.
func (t *edgeTree) coveredNeighbors(u, low, high int32) int {
	neighbors := skipTo(t.graph.Neighbors(u), low)
	neighbors = neighbors[:len(neighbors)-len(skipTo(neighbors, high))]
	if len(neighbors) < 8*len(t.touched) {
		return countFunc(neighbors, t.covers)
	}
	return countFunc(t.touched, func(v int32) bool { return low <= v && v < high && t.graph.HasEdge(u, v) })
}

// room rests on this: a vertex is the pivot for one run of at most k edges, which
// begins when it is first covered.
func (t *edgeTree) room() int { return min(t.open, t.allowance) + t.pivotRoom(t.node()) }

// pivotRoom bounds the number of edges that a node's pivot may yet take.
func (t *edgeTree) pivotRoom(node *edgeNode) int {
	if node.low >= node.high {
		return 0
	}
	pivot := node.pivot.vertex()
	return min(int(t.k-node.pivot.degree()), int(t.from(pivot, node.high))-t.first[pivot])
}

func (t *edgeTree) next(from rs.Move) (rs.Move, bool) {
	if from >= rs.Move(len(t.edge)) {
		return 0, false
	}
	node := t.node()
	tail, _ := t.ends(from)
	for u := t.uncovered.next(tail, 0); ; u = t.uncovered.next(u+1, 0) {
		if pivot := node.pivot.vertex(); tail <= pivot && pivot < u {
			if m, ok := t.nextOfPivot(from); ok {
				return m, true
			}
			tail = none
		}
		if u >= node.firstLeaf {
			return t.nextBetweenLeaves(from, u)
		}
		if m, ok := t.nextTarget(from, u); ok {
			return m, true
		}
	}
}

// nextTarget finds a covered or later neighbour of u.
func (t *edgeTree) nextTarget(from rs.Move, u int32) (rs.Move, bool) {
	neighbors, first := t.graph.Neighbors(u), t.first[u]
	for i := max(int(from)-first, 0); i < len(neighbors); i++ {
		if v := neighbors[i]; v > u || t.covers(v) {
			return rs.Move(first + i), true
		}
	}
	return 0, false
}

func (t *edgeTree) nextOfPivot(from rs.Move) (rs.Move, bool) {
	node := t.node()
	if node.low == node.high {
		return 0, false
	}
	pivot := node.pivot.vertex()
	neighbors, first := t.graph.Neighbors(pivot), t.first[pivot]
	for i := int(max(from, t.from(pivot, node.low))) - first; i < len(neighbors) && neighbors[i] < node.high; i++ {
		if t.covers(neighbors[i]) {
			return rs.Move(first + i), true
		}
	}
	return 0, false
}

// nextBetweenLeaves finds an uncovered neighbour of the first leaf, from u on.
func (t *edgeTree) nextBetweenLeaves(from rs.Move, u int32) (rs.Move, bool) {
	node := t.node()
	if u >= node.secondLeaf {
		return 0, false
	}
	for _, v := range skipTo(t.graph.Neighbors(node.firstLeaf), u) {
		if v >= node.secondLeaf {
			break
		}
		if !t.covers(v) {
			if m := t.from(v, node.firstLeaf); m >= from {
				return m, true
			}
		}
	}
	return 0, false
}

func (t *edgeTree) children() uint64 {
	if t.k == 0 {
		return 0
	}
	// The formula reads every covered vertex, which a few children would not repay.
	if n, complete := countChildren(t, len(t.touched)/8); complete {
		return n
	}
	// Each edge with an uncovered end before the first leaf gives one child.
	node := t.node()
	end := min(node.firstLeaf, int32(t.graph.NumVertices()))
	n := int(t.below[end])
	for _, u := range t.touched {
		if u < end {
			n -= len(skipTo(t.graph.Neighbors(u), end)) + t.coveredNeighbors(u, u, end)
		}
	}
	if node.low < node.high {
		n += t.coveredNeighbors(node.pivot.vertex(), node.low, node.high)
	}
	if leaf := node.firstLeaf; leaf != none {
		n += int(t.from(leaf, node.secondLeaf)-t.from(leaf, leaf)) - t.coveredNeighbors(leaf, leaf, node.secondLeaf)
	}
	return uint64(n)
}
