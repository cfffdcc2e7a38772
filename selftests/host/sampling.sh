#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Sampled tracking takes no fault, and comes close to exact tracking on public traces.
# The comments of the output have the figures of the manual. POLICIES= tries others.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

# sampled COLUMNS POLICY REFS
sampled() {
	swaplab sim --csv --no-opt --tracking sampled --frames 3 --policy "$2" --refs "$3" | csv "$1"
}

expect_eq "lru keeps a page that was used" 5 "$(sampled misses lru 0,1,2,0,3,0,4,0)"
expect_eq "with no tracking fault" 0 "$(sampled tracking_faults lru 0,1,2,0,3,0,4,0)"
expect_eq "the loading reference is no second use, so a scan leaves arc's hot page" 9 \
	"$(sampled misses arc 0,1,0,2,3,4,5,6,7,8,0)"
expect_error "opt is refused" 2 "must see every reference" \
	swaplab sim --tracking sampled --policy opt --refs 0
expect_error "sampled:0 is refused" 2 "sampled:N, with N from 1" \
	swaplab sim --tracking sampled:0 --refs 0

# Prints "POLICY DISTANCE SIGNED-DISTANCE TRACE FRAMES" for each trace and size of expected.tsv.
distances() {
	local trace sizes

	tail -n +2 "$shared/traces/expected.tsv" | cut -f 1,3 | sort -u |
		awk '{ sizes[$1] = sizes[$1] "," $2 }
			END { for (trace in sizes) print trace, substr(sizes[trace], 2) }' |
		while read -r trace sizes; do
			swaplab sim --csv --no-opt --tracking exact,sampled --policy "$1" \
				--frames "$sizes" "$shared/traces/$trace" 2>/dev/null </dev/null |
				csv policy frames tracking misses | sort |
				awk -v trace="$trace" '$3 == "exact" { exact = $4; next }
					{ d = 100 * ($4 / exact - 1); print $1, d < 0 ? -d : d, d, trace, $2 }'
		done
}

# is_close POLICY
is_close() {
	grep "^$1 " "$tmp/distances" | sort -g -k 2,2 | awk '{ d[NR] = $2; worst = $0 }
		END {
			median = (d[int((NR + 1) / 2)] + d[int(NR / 2) + 1]) / 2
			split(worst, w)
			printf "# %s: %d cases, median %.1f%%, nine in ten %.1f%%, worst %+.0f%% (%s, %d frames)\n",
				w[1], NR, median, d[int(NR * 0.9 + 0.5)], w[3], w[4], w[5] >"/dev/stderr"
			exit NR < 50 || median > 2
		}' 2>>"$tmp/figures"
}

policies=${POLICIES:-lru,arc,s3fifo,lirs,2q}
if have_shared "the distance from exact tracking"; then
	distances "$policies" >"$tmp/distances"
	for policy in ${policies//,/ }; do
		check "$policy is within 2% of exact tracking in the median" is_close "$policy"
	done
	cat "$tmp/figures"
fi
finish
