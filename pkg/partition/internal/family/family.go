// Package family builds the families of sets that the algorithm of Yamada and
// Hanaka searches. A member is computed from its index, so no family is stored.
//
// docs/partition.md proves that each family has the property that it claims.
package family

import "math/big"

// A Family is a list of subsets of {0, ..., n-1}. It may be shared by goroutines.
type Family interface {
	// Size returns the number of members. It is exact if it fits a uint64.
	Size() *big.Float
	// Append adds the elements of a member to dst. The size must fit a uint64.
	Append(dst []int32, index uint64) []int32
}

// count returns x in the arithmetic of sizes. Those can have millions of digits,
// so they are rounded, in software and thus alike on all machines.
func count(x int) *big.Float { return new(big.Float).SetPrec(192).SetInt64(int64(x)) }
