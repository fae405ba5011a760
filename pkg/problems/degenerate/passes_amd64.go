//go:build !purego

package degenerate

import "golang.org/x/sys/cpu"

// vectorPasses is nil where the processor lacks the instructions.
var vectorPasses = func() *passes {
	x := &cpu.X86
	if !x.HasAVX512F || !x.HasAVX512BW || !x.HasAVX512VL || !x.HasAVX512VBMI2 || !x.HasAVX512VPOPCNTDQ || !x.HasBMI2 || !x.HasPOPCNT {
		return nil
	}
	return &passes{
		spread: spreadAVX512, compact: compactAVX512, tally: tallyAVX512,
		inherit: inheritAVX512, lookup: lookupAVX512, raise: raiseAVX512,
		enter: enterAVX512, block: blockAVX512,
		turn: turnAVX512, targets: targetsAVX512, join: joinAVX512,
		rivals: rivalsAVX512, aim: aimAVX512, pivots: pivotsAVX512,
	}
}()

//go:noescape
func spreadAVX512(births *column, children []column, n, capacity int, at *cursor) int

//go:noescape
func compactAVX512(columns []column, words int, origins *column, n int) int

//go:noescape
func tallyAVX512(children []column, n int) uint64

//go:noescape
func inheritAVX512(columns, inherited []column, births *column, n int)

//go:noescape
func lookupAVX512(words *column, table []uint32, vertices *column, n int)

//go:noescape
func raiseAVX512(planes, inherited []column, near, window, lifted, births, pivots, degrees *column, word, n int)

//go:noescape
func enterAVX512(set, degrees, inherited, before, adjacent, births *column, word, n int)

//go:noescape
func blockAVX512(children, window, next, least, set, lifted, blockers, births *column, word, n int) bool

//go:noescape
func turnAVX512(numbers *[edgeNumbers]column, births *column, n int)

//go:noescape
func targetsAVX512(children, adjacent, covered *column, numbers *[edgeNumbers]column, word, n int)

//go:noescape
func joinAVX512(ends, pivots, births *column, word, n int)

//go:noescape
func rivalsAVX512(rivals, before *[2]column, window, pivots *column, word, n int)

//go:noescape
func aimAVX512(numbers *[edgeNumbers]column, rivals *[2]column, births *column, k, n int)

//go:noescape
func pivotsAVX512(children, adjacent, covered *column, numbers *[edgeNumbers]column, rival *column, word, n int)
