// Package uts is the binomial tree of the Unbalanced Tree Search benchmark (Olivier
// and others, "UTS: An Unbalanced Tree Search Benchmark", 2006), as a problem.
//
// Nothing about a node tells the size of its subtree, and nearly all of the tree
// lies under a few nodes, so only work stealing can balance it.
package uts

import (
	"crypto/sha1"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/coppice/coppice/pkg/problems"
	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// Definition reads a file that holds "Q M SEED".
var Definition = problems.OnFile("uts", "nodes of a binomial Unbalanced Tree Search tree", Parse)

// The benchmark's standard trees, and their published sizes.
const (
	T3       = "0.124875 8 42"
	T3Nodes  = 4_112_897
	T3L      = "0.200014 5 7"
	T3LNodes = 111_345_631
)

const rootChildren = 2000

// A tree's nodes, but for the root, have m children with probability q.
type tree struct {
	q    float64
	m    rs.Move
	seed uint32
}

// Parse returns the tree that "Q M SEED" describes.
func Parse(text []byte) (rs.Problem, error) {
	var t tree
	if _, err := fmt.Sscan(string(text), &t.q, &t.m, &t.seed); err != nil {
		return nil, fmt.Errorf("want Q M SEED: %w", err)
	}
	if !(t.q >= 0 && t.q <= 1) || t.m > 1<<32 {
		return nil, errors.New("want Q from 0 to 1, and M of at most 2^32")
	}
	return t, nil
}

func (tree) Names() []string { return nil }

func (t tree) NewWalker(rs.Setup) rs.Walker {
	return &walker{tree: t, path: []state{sha1.Sum(binary.BigEndian.AppendUint32(make([]byte, 16), t.seed))}}
}

type state = [sha1.Size]byte

type walker struct {
	tree
	path []state
}

func (w *walker) Next(from rs.Move) (rs.Move, bool) {
	if len(w.path) == 1 {
		return from, from < rootChildren
	}
	draw := binary.BigEndian.Uint32(w.path[len(w.path)-1][sha1.Size-4:]) & 0x7fffffff
	return from, from < w.m && float64(draw)/(1<<31) < w.q
}

func (w *walker) Down(m rs.Move) {
	var input [sha1.Size + 4]byte
	copy(input[:], w.path[len(w.path)-1][:])
	binary.BigEndian.PutUint32(input[sha1.Size:], uint32(m))
	w.path = append(w.path, sha1.Sum(input[:]))
}

func (w *walker) Up(rs.Move)              { w.path = w.path[:len(w.path)-1] }
func (w *walker) Visit(out *rs.Collector) { out.Emit(nil) }
