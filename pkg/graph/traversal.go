package graph

// A Traversal is the forest that a search leaves. Searches always take the earliest
// vertex first, whether as the next root or among a vertex's neighbours.
type Traversal struct {
	Order   []int32 // the vertices in visiting order
	Parents []int32 // by vertex: the one that it was reached from, or NoParent
}

// DFS searches the whole graph depth-first, in linear time.
func (g *Graph) DFS() Traversal { return newSearch(g, false).depthFirst() }

// BFS searches the whole graph breadth-first, in linear time.
func (g *Graph) BFS() Traversal { return newSearch(g, false).breadthFirst() }

// A search is under way in a graph, or in its complement.
type search struct {
	Traversal
	graph      *Graph
	complement bool
	unvisited  shrinkingSet
}

// A scan is how far a vertex has looked for unvisited neighbours.
type scan struct {
	vertex int32
	passed int32 // entries of its list in the stored graph
	from   int32 // in a complement: no earlier vertex is an unvisited neighbour
}

func newSearch(g *Graph, complement bool) *search {
	n := g.NumVertices()
	return &search{
		Traversal:  Traversal{Order: make([]int32, 0, n), Parents: make([]int32, n)},
		graph:      g,
		complement: complement,
		unvisited:  newShrinkingSet(n),
	}
}

func (s *search) depthFirst() Traversal {
	stack := make([]scan, 0, len(s.Parents))
	for root, ok := s.unvisited.next(0); ok; root, ok = s.unvisited.next(root) {
		s.visit(root, NoParent)
		for stack = append(stack, scan{vertex: root}); len(stack) > 0; {
			top := &stack[len(stack)-1]
			if v, found := s.nextNeighbor(top); found {
				s.visit(v, top.vertex)
				stack = append(stack, scan{vertex: v})
			} else {
				stack = stack[:len(stack)-1]
			}
		}
	}
	return s.Traversal
}

func (s *search) breadthFirst() Traversal {
	for root, ok := s.unvisited.next(0); ok; root, ok = s.unvisited.next(root) {
		head := len(s.Order)
		for s.visit(root, NoParent); head < len(s.Order); head++ {
			at := scan{vertex: s.Order[head]}
			for v, found := s.nextNeighbor(&at); found; v, found = s.nextNeighbor(&at) {
				s.visit(v, at.vertex)
			}
		}
	}
	return s.Traversal
}

func (s *search) visit(v, parent int32) {
	s.unvisited.remove(v)
	s.Order = append(s.Order, v)
	s.Parents[v] = parent
}

// nextNeighbor returns the earliest unvisited neighbour of the scan's vertex.
func (s *search) nextNeighbor(at *scan) (int32, bool) {
	list := s.graph.Neighbors(at.vertex)
	if s.complement {
		return s.nextUnlisted(at, list)
	}
	for ; int(at.passed) < len(list); at.passed++ {
		if v := list[at.passed]; s.unvisited.has(v) {
			return v, true
		}
	}
	return 0, false
}

// nextUnlisted merges the unvisited vertices with a sorted list of non-neighbours.
// Each candidate is then either visited or passed once for a non-edge, so a whole
// search takes O(n + M) steps.
func (s *search) nextUnlisted(at *scan, list []int32) (int32, bool) {
	for {
		v, ok := s.unvisited.next(at.from)
		if !ok {
			return 0, false
		}
		at.from = v + 1
		for int(at.passed) < len(list) && list[at.passed] < v {
			at.passed++
		}
		if int(at.passed) == len(list) || list[at.passed] != v {
			return v, true
		}
	}
}
