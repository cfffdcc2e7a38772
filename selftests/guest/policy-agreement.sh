#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Real pages and the simulator give the same counts: for every policy, in each
# tracking mode that it accepts. SWAPLAB_SEED=N tries other traces.
# Tags: one-cpu
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

seed=${SWAPLAB_SEED:-1}

# make_trace PAGES REFERENCES: skewed, with runs, writes and immediate repeats
make_trace() {
	awk -v pages="$1" -v references="$2" -v state="$seed" '
		function below(bound) {
			state = (state * 48271 + 11) % 2147483647
			return state % bound
		}
		BEGIN {
			print "page,op"
			while (references--) {
				dice = below(8)
				page = dice < 3 ? (page + !dice) % pages : below(1 + below(pages))
				print page "," (below(4) ? "R" : "W")
			}
		}' >"$tmp/trace.csv"
}

# agree TRACKING FRAMES PAGES REFERENCES [TWO-POLICIES]
agree() {
	local engine policies=all,wsclock:tau=0,linux-lru:batch=2,mglru:batch=2 least=15

	[ "$1" = bits ] || policies+=,clock:load_bit=0,lirs:history=0,lirs2:history=0 least=36
	[ -z "${5:-}" ] || policies=$5 least=2
	make_trace "$3" "$4"
	for engine in sim replay; do
		swaplab $engine --csv --no-opt --tick 7 --policy "$policies" --tracking "$1" \
			--frames "$2" "$tmp/trace.csv" |
			csv policy frames references misses writebacks evictions tracking_faults \
				>"$tmp/$engine"
	done
	diff "$tmp/sim" "$tmp/replay"
	[ "$(cut -d ' ' -f 1 "$tmp/replay" | sort -u | wc -l)" -ge $least ]
}

for tracking in bits exact window:3 sampled:1; do
	check "$tracking, 1 to 10 frames" agree $tracking \
		"$(sized 1,2,3,4,5,6,7,8,9,10 1,2,3,10)" 24 150
	seed=$((seed + 1))
done
for tracking in bits auto window:16; do
	check "$tracking, 100 frames" agree $tracking 100 400 "$(sized 1000 400)"
	seed=$((seed + 1))
done
# From 256 frames on, one round of sampling serves several misses.
check "sampled, 1,100 frames" agree sampled 1100 8000 "$(sized 2200 1500)" arc,sieve

finish
