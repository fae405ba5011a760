#!/bin/sh
# Records a state folder of unfinished jobs, for script/stored.txtar to resume.
# A released format's folder is never recorded again: a new format gets a new one.
#
#     sh record.sh path/to/coordinator format1.zip
set -eu
coordinator=$1
cd "$(dirname "$0")"

# midway stops a job once it has some solutions, and not all.
midway() {
	for ms in $(seq 5 5 200) $(seq 5 5 500); do
		"$coordinator" "$@" --state state --threads 2 --fresh --timeout "${ms}ms" --json --quiet 2>/dev/null |
			grep -q '"count":"[1-9][0-9]*","complete":false' && return
	done
	echo "cannot stop midway: $*" >&2
	exit 1
}

# unbegun stores a job that is too short to be stopped midway.
unbegun() {
	"$coordinator" "$@" --state state --threads 0 --listen 0 --timeout 1ms --quiet >/dev/null 2>&1 || [ $? = 3 ]
}

rm -rf state "$2"
midway count degenerate graph.edges -k 1 --method walk --by-size
midway count degenerate small.edges -k 1 --method walk --edges
midway count subtree tree.edges -k 21 --method walk
midway count hypergraph sets.txt --method walk
midway list degenerate graph.edges -k 1 --max-size 5 -o /dev/null
unbegun count degenerate graph.edges -k 1
unbegun partition wide.edges -k 12 --alpha 1/3
python3 -m zipfile -c "$2" state
rm -r state
