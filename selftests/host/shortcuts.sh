#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The simulator's shortcut through the core, lru's one pass over all sizes and opt's run with
# no pool give every column that the whole core does.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

# All but the columns of fifo's counts and of the settings
counts() {
	awk -F, 'NR == 1 { for (i = 1; $i != "tracking"; i++) keep[i] = $i !~ /^fifo_/ }
		{ for (i = 1; i in keep; i++) if (keep[i]) printf "%s,", $i; print "" }'
}

# agrees FRAMES OPTION...: a limit that is never reached rules out all short ways
agrees() {
	local sim=("$SWAPLAB_ASAN" sim --csv --policy 'all,wsclock:tau=0' --tick 7 --frames "$@")

	"${sim[@]}" | counts >"$tmp/short"
	"${sim[@]}" --resident-max 1000000 | counts >"$tmp/whole"
	diff "$tmp/whole" "$tmp/short"
	[ "$(wc -l <"$tmp/short")" -gt 20 ]
}

check "one page" agrees 1,2 --refs 5w,5,5w
check "one size" agrees 3 --refs 0w,1,1w,2,0,3w,3,1,4,0w,2,3,1w,4,0,2,1
for tracking in auto bits exact; do
	check "$tracking, few pages" agrees 1:6 --tracking $tracking \
		--workload zipf:pages=8:writes=20%:refs=2000
done
for workload in uniform:writes=10% zipf:pages=700:writes=2% loop:writes=1% phases:writes=50%; do
	check "$workload" agrees 1,20,49,120,5000 --workload $workload:refs=5000
done

finish
