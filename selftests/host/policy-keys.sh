#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# In the simulator, a policy's keys are the page numbers of the trace.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/outside/keys.sh
. "$checkout/selftests/guest/outside/keys.sh"

engine=(sim)
by_address=$checkout/selftests/guest/outside/by-address.c

# mglru sees where a page table ends, so only a shift by whole tables leaves its counts alone.
mglru_sees_page_tables() {
	local expected

	expected=$(shifted_counts mglru 0)
	same "$expected" "$(shifted_counts mglru $((1 << 62)))"
	[ "$expected" != "$(shifted_counts mglru $(((1 << 62) - 1005)))" ]
}

others=$(swaplab policy list --csv | awk -F, 'NR > 1 && $1 != "mglru" { print $1 }' | paste -sd ,)

check_keys
check "mglru depends on page numbers as far as page tables do" mglru_sees_page_tables
# The engines number a large trace's pages freely for a built-in policy that looks up no frames.
check "no other built-in policy depends on them" a_shift_changes_nothing "$others"
check "nor does one with a buffer" a_shift_changes_nothing "$others" --buffer 2 --batch 3
finish
