package degenerate

import (
	"math/bits"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// inducedFamily is [inducedTree] in batches. A node's columns are its children, its
// set and its planes.
type inducedFamily struct {
	tree   *inducedTree
	matrix matrix
	passes *passes
	words  int
	planes planes

	// Scratch, by birth.
	adjacent []column // to the pivot
	window   []column // what is left of it, after the blockers so far
	degree   *column  // of the pivot
	lifted   *column  // one word of a blocker's neighbours
	blockers *[2]column
}

func (p *Problem) inducedShape() batchShape {
	words := wordsOf(p.graph.NumVertices())
	return batchShape{words: words, columns: words * (p.k + 3), stages: 1}
}

func (p *Problem) newInducedFamily(t *inducedTree, passes *passes) *inducedFamily {
	words := wordsOf(p.graph.NumVertices())
	return &inducedFamily{
		tree: t, matrix: p.matrix(), passes: passes, words: words, planes: planes{first: 2 * words, height: p.k + 1},
		adjacent: make([]column, words), window: make([]column, words),
		degree: new(column), lifted: new(column), blockers: new([2]column),
	}
}

func (f *inducedFamily) set(b *batch) []column { return b.columns[f.words : 2*f.words] }

func (f *inducedFamily) load(b *batch) {
	for v := range int32(32 * f.words) {
		if int(v) >= f.tree.graph.NumVertices() {
			f.planes.load(b, v, f.planes.height)
			continue
		}
		f.planes.load(b, v, int(f.tree.rank(v).degree()))
		if f.tree.contains(v) {
			insert(f.set(b), v)
		} else if f.tree.admits(v) {
			insert(b.columns, v)
		}
	}
}

func (f *inducedFamily) derive(b, parents *batch, _ int) {
	n, set := b.born, f.set(b)
	degree := zeros
	for word, table := range f.matrix {
		f.passes.lookup(&f.adjacent[word], table, b.births, n)
		f.passes.enter(&set[word], f.degree, &f.set(parents)[word], degree, &f.adjacent[word], b.births, word, n)
		degree = f.degree
	}
	for word := range f.words {
		f.passes.raise(f.planes.of(b, word), f.planes.of(parents, word), &b.columns[word], &f.window[word],
			&f.adjacent[word], b.births, b.births, degree, word, n)
	}
	// The pivot is the first blocker, and no vertex can pass more than k.
	blocker := b.births
	for round, undecided := 0, true; undecided; round++ {
		next, least := &f.blockers[round%2], noBlockers
		undecided = false
		for word, table := range f.matrix {
			lifted := f.lifted
			switch round {
			case f.planes.height - 1:
				lifted = zeros
			case 0:
				lifted = &f.adjacent[word]
			default:
				f.passes.lookup(lifted, table, blocker, n)
			}
			if f.passes.block(&b.columns[word], &f.window[word], next, least, &set[word], lifted, blocker, b.births, word, n) {
				undecided = true
			}
			least = next
		}
		blocker = next
	}
}

// Blockers are numbered in order of rank: by id if they follow the pivot, and else
// by id plus maxBatchVertices.
const noBlocker = 2 * maxBatchVertices

var noBlockers = filled(noBlocker)

// prune is as [inducedTree.room]. It also marks as spent the vertices that a pivot
// of final rank shuts out, which bounds the descendants too.
func (f *inducedFamily) prune(b *batch, short int) (pruned int) {
	set, top := f.set(b), f.planes.height-1
	for i := range b.born {
		var room, children int
		var lifters uint32
		for word := range set {
			live := ^set[word][i] &^ f.planes.of(b, word)[top][i]
			room += bits.OnesCount32(live)
			children += bits.OnesCount32(b.columns[word][i])
			lifters |= live & f.adjacent[word][i]
		}
		if lifters == 0 {
			room = children
			for word := range set {
				f.planes.of(b, word)[top][i] |= ^set[word][i] &^ b.columns[word][i]
			}
		}
		if room < short {
			pruned += b.dropChildren(i, f.words)
		}
	}
	return pruned
}

func (f *inducedFamily) move(b, _ *batch, i int) rs.Move { return rs.Move(b.vertex(i)) }

func (f *inducedFamily) members(b, _ *batch) []uint32 {
	return b.births[:b.born]
}
