#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Each prefetcher gives the simulator's counts on real pages: built in, as a module and as
# BPF. One that asks for nonsense harms nothing.
# Tags: one-cpu

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/outside/lib.sh
. "$checkout/selftests/guest/outside/lib.sh"

cd "$tmp" || exit 1
prefetchers=(next stride readahead leap)
frames=$(sized 1,2,3,5,8,20 1,3,20)

# Runs and strides in three regions that lie too far apart for a space, with writes.
awk -v references="$(sized 400 160)" '
	function below(bound) {
		state = (state * 48271 + 11) % 2147483647
		return state % bound
	}
	BEGIN {
		print "page,op"
		while (references--) {
			if (!below(12)) {
				stride = below(5) - 2
				region = below(3)
			}
			page = stride ? (page + stride + 24) % 24 : below(24)
			printf "%.0f,%s\n", region * 5000000000 + 500 + page, below(3) ? "R" : "W"
		}
	}' >trace.csv

# prefetching sim|replay PREFETCHER [OPTION]...
prefetching() {
	swaplab "$1" --csv --no-opt --prefetch "$2" --frames "$frames" "${@:3}" trace.csv 2>/dev/null |
		csv frames misses writebacks evictions prefetched prefetch_used store_reads fallbacks
}

# agrees SIMULATED REPLAYED [OPTION]...: and the largest pool has used some of the pages
agrees() {
	prefetching sim "$1" "${@:3}" >simulated
	prefetching replay "$2" "${@:3}" | diff simulated -
	[ "$(tail -n 1 simulated | cut -d ' ' -f 6)" -gt 0 ]
}

# built NAME module|bpf
built() {
	if [ "$2" = bpf ]; then
		echo "$SWAPLAB_POLICIES/$1.bpf.o"
	else
		echo "$SWAPLAB_POLICIES/swaplab-policy-$1.ko"
	fi
}

copy_agrees() {
	swaplab policy load "$(built "copy-$1" "$2")"
	agrees "$1:6" "copy-$1:6"
	swaplab policy unload "copy-$1"
}

is_no_policy() {
	swaplab policy load "$(built greedy "$1")"
	same "next stride readahead leap greedy" "$(<"$pool/prefetchers")"
	[[ $(<"$pool/policy") != *greedy* && $(swaplab policy list --csv) != *greedy* ]]
	matches "Prefetchers.*greedy" "$(swaplab policy list)"
	refuses 1 "greedy is a prefetcher, not a policy" set_pool policy=greedy
	refuses 1 "lru is a policy, not a prefetcher" set_pool prefetch=lru
	refuses 1 "unknown prefetcher 'x'.* leap, greedy$" set_pool prefetch=x
}

# replay checks every byte that it reads.
harms_no_trace() {
	agrees "$checkout/selftests/guest/outside/greedy.c" greedy --buffer 0 --cluster 3
	same 0 "$(cut -d ' ' -f 8 simulated | sort -u)"
}

harms_no_program() {
	seq "$(sized 8000 4000)" >numbers
	swaplab run --prefetch greedy --frames 200 --stats stats.csv -- \
		sh -c 'sort -rn numbers | sort -n' | cmp numbers -
	[ "$(csv prefetched <stats.csv)" -gt 100 ]
	[ "$(csv resident <stats.csv)" -le 200 ]
}

unloads() {
	set_pool prefetch=greedy
	same 16384 "$(<"$pool/prefetch_reach")"
	if [ "$1" = module ]; then
		refuses 1 "greedy is in use by swaplab$pool_id" swaplab policy unload greedy
		set_pool prefetch=none
		swaplab policy unload greedy
	else
		same "unloaded greedy; prefetch ends in swaplab$pool_id" "$(swaplab policy unload greedy)"
	fi
	same "none clock" "$(<"$pool/prefetch") $(chosen)"
}

for name in "${prefetchers[@]}"; do
	check "$name, from 1 frame up" agrees "$name" "$name" --policy clock,arc
done
check "in step, with the other mechanisms" swaplab replay --check --no-opt --prefetch readahead,leap \
	--frames 12 --buffer 3 --batch 2 --cluster 4 --policy lru,opt trace.csv

for form in module bpf; do
	if [[ $form = bpf && (! -e /sys/kernel/btf/swaplab || ! -e $(built greedy bpf)) ]]; then
		skip "prefetchers as BPF" "this kernel or this build has no BPF policies"
		continue
	fi
	for name in "${prefetchers[@]}"; do
		[[ $form = module && $name != leap && ! -e $(built "copy-$name" module) ]] ||
			check "a copy of $name as $form" copy_agrees "$name" $form
	done
	check "$form: a prefetcher is no policy" is_no_policy $form
	check "$form: nonsense harms no trace" harms_no_trace
	check "$form: nonsense harms no program" harms_no_program
	check "$form: unloading while in use" unloads $form
done
finish
