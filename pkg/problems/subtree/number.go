package subtree

import (
	"math/big"
	"math/bits"
)

// A number is a count that stays in a machine word while it fits, as nearly all
// of a recurrence's do. Copies share their big part.
type number struct {
	word uint64
	big  *big.Int // if not nil, the value
}

func numberOf(n *big.Int) number {
	if n.IsUint64() {
		return number{word: n.Uint64()}
	}
	return number{big: new(big.Int).Set(n)}
}

// asBig returns the value, in scratch if it must.
func (n number) asBig(scratch *big.Int) *big.Int {
	if n.big != nil {
		return n.big
	}
	return scratch.SetUint64(n.word)
}

func (n number) bytes() int64 {
	if n.big == nil {
		return 0
	}
	return int64(len(n.big.Bits())) * bits.UintSize / 8
}

// arithmetic is scratch space for numbers.
type arithmetic struct{ a, b, product big.Int }

// addProduct adds a·b to sum.
func (s *arithmetic) addProduct(sum *number, a, b number) {
	if sum.big == nil && a.big == nil && b.big == nil {
		high, low := bits.Mul64(a.word, b.word)
		if low, carry := bits.Add64(low, sum.word, 0); high|carry == 0 {
			sum.word = low
			return
		}
	}
	if sum.big == nil {
		sum.big = new(big.Int).SetUint64(sum.word)
	}
	switch one := (number{word: 1}); one {
	case a:
		sum.big.Add(sum.big, b.asBig(&s.b))
	case b:
		sum.big.Add(sum.big, a.asBig(&s.a))
	default:
		sum.big.Add(sum.big, s.product.Mul(a.asBig(&s.a), b.asBig(&s.b)))
	}
}

// setDot sets n to the sum of a[i]·b[len(b)-1-i], and reuses its storage. The
// slices are equally long.
func (s *arithmetic) setDot(n *number, a, b []number) {
	if n.word = 0; n.big != nil {
		n.big.SetUint64(0)
	}
	for i := range a {
		s.addProduct(n, a[i], b[len(b)-1-i])
	}
	if n.big != nil && n.big.IsUint64() {
		*n = number{word: n.big.Uint64()}
	}
}
