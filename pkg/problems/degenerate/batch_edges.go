package degenerate

import (
	"math/bits"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// edgeFamily is [edgeTree] in batches. An edge takes two stages, each a choice of
// vertex: the children of a solution are pivots, and those of a pivot are targets.
// So it needs only sets of vertices, however many edges there are.
//
// A node's columns are its children, its numbers and its planes.
type edgeFamily struct {
	tree   *edgeTree
	matrix matrix
	passes *passes
	words  int
	planes planes

	// Scratch, by birth.
	adjacent *column // one word of the pivot's neighbours, or of the new edge
	near     *column
	window   *column
	rivals   *[2]column // how many, and the first as a blocker is numbered
}

// The numbers of a node, as in [edgeNode].
const (
	pivotColumn = iota
	degreeColumn
	lowColumn
	highColumn
	edgeNumbers
)

func (p *Problem) edgeShape() batchShape {
	words := wordsOf(p.graph.NumVertices())
	return batchShape{words: words, columns: words*(p.k+2) + edgeNumbers, stages: 2}
}

func (p *Problem) newEdgeFamily(t *edgeTree, passes *passes) *edgeFamily {
	words := wordsOf(p.graph.NumVertices())
	return &edgeFamily{
		tree: t, matrix: p.matrix(), passes: passes, words: words,
		planes:   planes{first: words + edgeNumbers, height: p.k + 1},
		adjacent: new(column), near: new(column), window: new(column), rivals: new([2]column),
	}
}

func (f *edgeFamily) numbers(b *batch) *[edgeNumbers]column {
	return (*[edgeNumbers]column)(b.columns[f.words:])
}

func (f *edgeFamily) load(b *batch) {
	t, node, numbers := f.tree, f.tree.node(), f.numbers(b)
	numbers[pivotColumn][0] = uint32(min(node.pivot.vertex(), maxBatchVertices))
	numbers[degreeColumn][0] = uint32(node.pivot.degree())
	numbers[lowColumn][0], numbers[highColumn][0] = uint32(node.low), uint32(node.high)
	for v := range int32(32 * f.words) {
		if int(v) >= t.graph.NumVertices() || t.graph.Degree(v) == 0 {
			f.planes.load(b, v, f.planes.height)
		} else if t.covers(v) {
			f.planes.load(b, v, int(t.covered.at(v)))
		}
	}
	for m, ok := t.next(0); ok; {
		pivot, _ := t.ends(m)
		insert(b.columns, pivot)
		m, ok = t.next(rs.Move(t.first[pivot+1]))
	}
}

func (f *edgeFamily) derive(b, parents *batch, stage int) {
	if stage == 1 {
		f.deriveTargets(b, parents)
	} else {
		f.derivePivots(b, parents)
	}
}

// deriveTargets fills a batch of pivots. Their degrees include the coming edge.
func (f *edgeFamily) deriveTargets(b, parents *batch) {
	n, numbers := b.born, f.numbers(b)
	f.passes.inherit(b.columns[f.words:], parents.columns[f.words:], b.births, n)
	f.passes.turn(numbers, b.births, n)
	for word, table := range f.matrix {
		f.passes.lookup(f.adjacent, table, b.births, n)
		f.passes.targets(&b.columns[word], f.adjacent, &f.planes.of(b, word)[0], numbers, word, n)
	}
}

// derivePivots fills a batch of solutions.
func (f *edgeFamily) derivePivots(b, parents *batch) {
	n, numbers := b.born, f.numbers(b)
	f.passes.inherit(numbers[:lowColumn], f.numbers(parents)[:lowColumn], b.births, n)
	pivot, before := &numbers[pivotColumn], noRivals
	for word := range f.words {
		f.passes.join(f.adjacent, pivot, b.births, word, n)
		f.passes.raise(f.planes.of(b, word), f.planes.of(parents, word), f.near, f.window,
			f.adjacent, b.births, pivot, &numbers[degreeColumn], word, n)
		f.passes.rivals(f.rivals, before, f.window, pivot, word, n)
		before = f.rivals
	}
	f.passes.aim(numbers, f.rivals, b.births, f.planes.height-1, n)
	for word, table := range f.matrix {
		f.passes.lookup(f.adjacent, table, pivot, n)
		f.passes.pivots(&b.columns[word], f.adjacent, &f.planes.of(b, word)[0], numbers, &f.rivals[1], word, n)
	}
}

var noRivals = &[2]column{*zeros, *noBlockers}

// prune is as [edgeTree.room].
func (f *edgeFamily) prune(b *batch, short int) (pruned int) {
	k, numbers := f.planes.height-1, f.numbers(b)
	for i := range b.born {
		var ends, coveredEnds, allowance int
		for word := range f.words {
			for rest := ^f.planes.of(b, word)[0][i]; rest != 0; rest &= rest - 1 {
				v := int32(32*word + bits.TrailingZeros32(rest))
				degree := f.tree.graph.Degree(v)
				ends, allowance = ends+degree, allowance+min(k, degree)
				for other, table := range f.matrix {
					coveredEnds += bits.OnesCount32(table[v] & f.planes.of(b, other)[0][i])
				}
			}
		}
		room := min((ends+coveredEnds)/2, allowance) + f.tree.pivotRoom(&edgeNode{
			pivot: rankOf(int32(numbers[degreeColumn][i]), int32(numbers[pivotColumn][i])),
			low:   int32(numbers[lowColumn][i]), high: int32(numbers[highColumn][i]),
		})
		if room < short {
			pruned += b.dropChildren(i, f.words)
		}
	}
	return pruned
}

func (f *edgeFamily) move(b, parents *batch, i int) rs.Move {
	return f.tree.from(int32(f.numbers(parents)[pivotColumn][b.parent(i)]), b.vertex(i))
}

func (f *edgeFamily) members(b, parents *batch) []uint32 {
	pivots := &f.numbers(parents)[pivotColumn]
	for i, birth := range b.births[:b.born] {
		pivot, target := pivots[birth>>16], birth&vertexMask
		arc := f.tree.first[pivot] + bits.OnesCount32(f.matrix[target/32][pivot]&(1<<(target%32)-1))
		for _, table := range f.matrix[:target/32] {
			arc += bits.OnesCount32(table[pivot])
		}
		f.near[i] = uint32(f.tree.edge[arc])
	}
	return f.near[:b.born]
}
