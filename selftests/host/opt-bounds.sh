#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The optimum of a whole trace lies between the bounds that its windowed recording gives.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

cd "$tmp" || exit 1

# random_lines SEED FREES: phases of loops, scans and skewed chance, with that share of frees
random_lines() {
	awk -v seed="$1" -v frees="$2" 'BEGIN {
		srand(seed)
		pages = 3 + int(rand() * 45)
		for (i = 0; i < 500; i++) {
			if (i == 0 || rand() < 0.02) {
				span = 1 + int(rand() * pages)
				skew = int(rand() * 4)
			}
			page = skew ? int(span * rand() ^ skew) : (page + 1) % span
			print page " R"
			if (rand() < frees)
				print "# free: " int(rand() * pages)
		} }'
}

# recording WINDOW <LINES: what a pool would record that keeps so many pages mapped
recording() {
	awk -v size="$1" '
		function drop(page, i) {
			for (i = 1; i <= count && queue[i] != page; i++)
				;
			if (i > count)
				return
			for (count--; i <= count; i++)
				queue[i] = queue[i + 1]
			delete mapped[page]
		}
		BEGIN { print "# swaplab-recording: 2\n# window: " size }
		/^# free/ { drop($3); print; next }
		!($1 in mapped) {
			if (count == size)
				drop(queue[1])
			mapped[queue[++count] = $1]
			references++
			print
		}
		END { print "# references: " references }'
}

window_is_the_cores() {
	random_lines 5 0 >lines
	for window in 1 2 7; do
		same "$(swaplab sim --policy lru --tracking window:$window --frames 99 --csv lines | csv faults)" \
			"$(recording $window <lines | grep -vc '^#')"
	done
}
check "this test records what the core's window lets fault" window_is_the_cores

# bounds FILE...
bounds() {
	"$SWAPLAB_ASAN" sim --policy opt --frames 1:40 --csv "$@" 2>/dev/null |
		csv opt_misses opt_misses_high
}

# holds FREES
holds() {
	local seed

	rm -f ./*.trace
	for seed in {100..299}; do
		random_lines "$seed" "$1" >lines
		recording 1 <lines >"exact-$seed.trace"
		recording $((2 + seed % 9)) <lines >"window-$seed.trace"
	done
	paste -d ' ' <(bounds exact-*.trace) <(bounds window-*.trace) | awk '
		$1 != $2 || $3 > $1 || (NF == 4 && $4 < $1) { print "wrong: " $0; wrong++ }
		{ below += $3 < $1; above += $4 > $1; open += NF == 3 }
		END {
			print NR " cases: " below " below, " above " above, " open " with no upper bound"
			exit wrong || NR != 8000 || below < 500 || above < 500 || open > 1000
		}'
}
check "200 random traces at 40 sizes" holds 0
check "the same with pages that are freed" holds 0.05

printf '%s R\n' 1 2 3 1 4 2 1 3 4 2 1 | recording 2 >small
expect_match "sim shows both bounds, and marks the others' distances" \
	'lru .*<=\+[0-9.]+%.*opt .*a lower bound; the upper is [0-9]+' \
	"$(swaplab sim --policy lru,opt --frames 3 small 2>/dev/null)"
expect_eq "there is no upper bound below the window's size, nor after a warm-up" "11 ,4 " \
	"$({ swaplab sim --frames 1 --csv small && swaplab sim --frames 3 --warmup 2 --csv small |
		sed 1d; } 2>/dev/null | csv opt_misses opt_misses_high | paste -s -d ,)"

no_bound() {
	swaplab sim --policy lru,opt --frames 3 "$@" small >said 2>&1
	matches '^lru ' "$(grep ^lru said)"
	[[ $(<said) != *'<='* && $(<said) != *'lower bound'* ]]
}
check "opt after a warm-up is not called a bound" no_bound --warmup 2
check "nor is opt on a sample" no_bound --sample 90%

finish
