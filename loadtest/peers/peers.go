// Package peers holds the programs that the benchmark runs beside Coppice.
package peers

import "embed"

// Files are the peers' sources. The C++ has a folder of its own, or go build would
// take it for part of this package.
//
//go:embed *.py *.lp baseline/baseline.cpp
var Files embed.FS
