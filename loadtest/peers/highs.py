#!/usr/bin/python3
"""Solves fixed-cardinality graph partitioning with HiGHS, on one thread.

The file holds the number of vertices, and then a line "u v w" for each edge, with
vertices numbered from 0. One JSON object is printed: "value" (exact, or null if no
set was found in time), "optimal", and "seconds", the solver's own.
"""
import argparse
import json
import time
import warnings
from fractions import Fraction
from typing import NamedTuple, TextIO

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult, milp
from scipy.sparse import coo_matrix


class Edge(NamedTuple):
    u: int
    v: int
    weight: Fraction


def read_graph(file: TextIO) -> tuple[int, list[Edge]]:
    n = int(file.readline())
    rows = (line.split() for line in file if line.strip())
    return n, [Edge(int(u), int(v), Fraction(w)) for u, v, w in rows]


def linearise(n: int, edges: list[Edge], k: int, rewarded: bool) -> LinearConstraint:
    """Ties each edge's y to the product of its ends' x, on the side that can bind."""
    rows: list[dict[int, int]] = [dict.fromkeys(range(n), 1)]
    for y, (u, v, _) in enumerate(edges, start=n):
        rows += [{y: 1, u: -1}, {y: 1, v: -1}] if rewarded else [{u: 1, v: 1, y: -1}]
    i, j, entries = zip(*((i, j, entry) for i, row in enumerate(rows) for j, entry in row.items()))
    matrix = coo_matrix((entries, (i, j)), shape=(len(rows), n + len(edges)))
    others = len(rows) - 1
    return LinearConstraint(matrix, [k] + [-np.inf] * others, [k] + [0 if rewarded else 1] * others)


def solve(n: int, edges: list[Edge], k: int, alpha: Fraction, minimise: bool,
          limit: float) -> tuple[OptimizeResult, float]:
    """Optimises alpha * (sum of degrees) + (1 - 3 alpha) * (weight inside)."""
    sign = 1 if minimise else -1
    costs = np.zeros(n + len(edges))
    for y, (u, v, weight) in enumerate(edges, start=n):
        costs[[u, v]] += sign * float(alpha * weight)
        costs[y] = sign * float((1 - 3 * alpha) * weight)
    constraints = linearise(n, edges, k, rewarded=sign * (1 - 3 * alpha) < 0)
    # SciPy warns that it does not know "threads", and passes it on.
    warnings.filterwarnings("ignore", "Unrecognized options")
    start = time.perf_counter()
    result = milp(costs, constraints=constraints, integrality=[1] * n + [0] * len(edges), bounds=Bounds(0, 1),
                  options={"time_limit": limit, "mip_rel_gap": 0, "threads": 1})
    return result, time.perf_counter() - start


def value(edges: list[Edge], chosen: set[int], alpha: Fraction) -> Fraction:
    by_ends = (Fraction(0), alpha, 1 - alpha)
    return sum((by_ends[(u in chosen) + (v in chosen)] * weight for u, v, weight in edges), Fraction(0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=argparse.FileType(), help="the graph, or - for standard input")
    parser.add_argument("-k", type=int, required=True, help="the number of vertices to choose")
    parser.add_argument("--alpha", type=Fraction, required=True, help="a fraction or a decimal")
    parser.add_argument("--min", action="store_true", help="minimise")
    parser.add_argument("--time-limit", type=float, default=25, help="seconds (default: %(default)s)")
    options = parser.parse_args()

    n, edges = read_graph(options.file)
    result, seconds = solve(n, edges, options.k, options.alpha, options.min, options.time_limit)
    optimal, out_of_time = 0, 1
    if result.status not in (optimal, out_of_time):
        parser.exit(1, f"HiGHS failed: {result.message}\n")
    best = None
    if result.x is not None:
        best = str(value(edges, {v for v in range(n) if result.x[v] > 0.5}, options.alpha))
    print(json.dumps({"value": best, "optimal": result.status == optimal, "seconds": seconds}))


if __name__ == "__main__":
    main()
