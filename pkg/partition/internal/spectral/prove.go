package spectral

import "math"

// A prover turns a choice of d into a bound.
//
// Write the last vertex's x as K less the others', and let z be those others and a
// final 1. Twice the score is then C - zᵀMz. A Cholesky factorisation that rounds
// every entry down gives M = LLᵀ + R, where no entry of R is negative but the last.
// As z is not negative either, twice the score is at most C less that entry.
type prover struct {
	*Relaxation
	matrix []int64 // the lower triangle of M, and then of L, in rows of N
	toLast []int64 // each vertex's bond to the last
}

func newProver(r *Relaxation) *prover {
	n := r.model.N()
	return &prover{Relaxation: r, matrix: make([]int64, n*n), toLast: make([]int64, n)}
}

const unproved = math.MaxInt64

// prove adds a margin to every suggested d, and returns a bound unless that is too
// little.
func (p *prover) prove(margin int64) int64 {
	constant := p.fill(margin)
	last, ok := factorise(p.matrix, p.model.N())
	// No vertex adds more than 2^scaleBits, and so unscaling cannot overflow.
	if bound := (constant - last) >> 1; ok && bound <= int64(p.model.K)<<scaleBits {
		return p.base() + shifted(bound, -p.shift)
	}
	return unproved
}

// proveClosely returns the bound of about the least margin that suffices.
func (p *prover) proveClosely() int64 {
	var mean int64
	for _, curve := range p.curves {
		mean += abs(curve) / int64(len(p.curves))
	}
	for margin := mean/128 + 1; margin <= mean; margin *= 3 {
		if bound := p.prove(margin); bound != unproved {
			return bound
		}
	}
	return unproved
}

// fill writes M, and returns C.
func (p *prover) fill(margin int64) int64 {
	m := p.model
	n, k, last := m.N(), int64(m.K), m.N()-1
	clear(p.matrix)
	for _, e := range m.Edges {
		if i, j := int(max(e.U, e.V)), int(min(e.U, e.V)); i == last {
			p.toLast[j] = p.scaled(e.Bond)
		} else {
			p.matrix[i*n+j] = -p.scaled(e.Bond)
		}
	}
	slope := func(v int) int64 { return 2*p.scaled(m.Gains[v]-p.offset) + p.curves[v] + margin }
	lastCurve := p.curves[last] + margin
	for i := range last {
		row := p.matrix[i*n:][:i+1]
		row[i] = p.curves[i] + margin
		for j := range row {
			row[j] += p.toLast[i] + p.toLast[j] + lastCurve
		}
		p.matrix[last*n+i] = (slope(last)-slope(i))>>1 - k*(p.toLast[i]+lastCurve)
	}
	return k*slope(last) - k*k*lastCurve
}

// factorise returns the last entry of R. It reports false if the other rows are not
// positive definite, or so barely that the numbers might overflow.
func factorise(matrix []int64, n int) (last int64, ok bool) {
	for i := range n {
		row, least := matrix[i*n:][:i+1], int64(1)
		if i == n-1 {
			least = -1 << 61
		}
		for j := range i {
			other := matrix[j*n:][:j+1]
			rest := row[j] - dot(row[:j], other)
			if row[j] = rest / other[j]; rest%other[j] < 0 {
				row[j]--
			}
			if abs(row[j]) > 1<<30 {
				return 0, false
			}
			if row[i] -= row[j] * row[j]; row[i] < least {
				return 0, false
			}
		}
		if i == n-1 {
			return row[i], true
		}
		if row[i] < least {
			break
		}
		row[i] = root(row[i])
	}
	return 0, false
}

func dot(x, y []int64) (sum int64) {
	y = y[:len(x)]
	for i := range x {
		sum += x[i] * y[i]
	}
	return sum
}
