#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The mechanisms give their known counts on real pages, and agree with the
# simulator after every reference, under every policy.
# Tags: one-cpu
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/policy-examples.sh
. "$checkout/selftests/policy-examples.sh"

# Skewed, with runs, strides and writes. PAGES REFERENCES SEED
make_refs() {
	awk -v pages="$1" -v references="$2" -v state="$3" '
		function below(bound) {
			state = (state * 48271 + 11) % 2147483647
			return state % bound
		}
		BEGIN {
			while (references--) {
				if (!below(6))
					stride = below(4)
				page = stride ? (page + stride) % pages : below(1 + below(pages))
				printf "%d%s%s", page, below(3) ? "" : "w", references ? "," : ""
			}
		}'
}

# agree COUNTER OPTION...: and the counter shows that the mechanism was at work
agree() {
	results "policy $1" --check --tick 7 --policy all --refs "$(make_refs 32 100 "$seed")" \
		"${@:2}" | awk '{ print; sum += $2 } END { exit NR < 10 || !sum }'
}

expect_agreement() {
	seed=$((seed + 1))
	check "replay --check ${*:2}" agree "$@"
}

for engine in sim replay; do
	workload=(--frames 20 --workload 80-20:refs=600)
	expect_eq "$engine: fifo with all frames but one in the buffer misses as lru does" \
		"$(counts misses --policy lru "${workload[@]}")" \
		"$(counts misses --policy fifo --buffer 19 "${workload[@]}")"
	expect_eq "$engine: one pass over 1,024 pages with next:7" "128 896" \
		"$(counts "misses prefetch_used" --policy clock --frames 64 --prefetch next:7 \
			--workload loop:pages=1024:refs=1024)"
done

seed=${SWAPLAB_SEED:-1}
all=(--frames 12 --buffer 4 --cluster 4 --batch 3)
expect_agreement reclaims "${all[@]}" --prefetch stride:4 --resident-max 6
expect_agreement prefetch_used --frames 6 --batch 3 --cluster 4 --prefetch next:3 --tracking bits
expect_agreement reclaims "${all[@]}" --prefetch next:2 --tracking sampled
need_disk
swaplab mkstore --force --size 1M "$SWAPLAB_DISK" >/dev/null 2>&1
expect_agreement store_reads "${all[@]}" --prefetch next:2 --tracking window:3 --store "$SWAPLAB_DISK"
finish
