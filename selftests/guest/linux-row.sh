#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The policy linux has the kernel's own counts, and leaves the machine as it found it.
# Tags: one-cpu
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/linux/lib.sh
. "$checkout/selftests/guest/linux/lib.sh"

cd "$tmp" || exit 1
exec </dev/null
before=$(machine)
awk -v count="$(sized 12000 6000)" 'BEGIN {
	for (i = 0; i < count; i++)
		print int(rand() * 4000), i % 3 ? "R" : "W" }' >trace

# agrees MGLRU
agrees() {
	local misses writebacks own_misses own_writebacks resident

	by_hand 2000 "$1" trace >counts
	read -r misses writebacks <counts
	swaplab replay --policy "linux:mglru=$1" --swap ram --frames 2000 --csv trace >row.csv
	read -r own_misses own_writebacks resident < <(csv misses writebacks mean_resident <row.csv)
	within 10 "$misses" "$own_misses"
	within 10 "$writebacks" "$own_writebacks"
	within 5 2000 "$resident"
	same "$(uname -r) $1 0 0" "$(csv kernel mglru readahead oom_killed <row.csv)"
	same "$before" "$(machine)"
}
check "with the two lists, the row has the counts of a run made by hand" agrees 0
if [ -e $MGLRU ]; then
	check "and with MGLRU" agrees 1
else
	skip "and with MGLRU" "this kernel has no MGLRU"
fi

expect_error "with no swap, it says how to get some" 1 'has none; add --swap ram' \
	swaplab replay --policy linux --frames 100 trace

# For the rest of the case. A RAM disk would do its I/O at once, and so never read ahead.
swap_to_disk() {
	format_swap_disk
	swapon "$SWAPLAB_DISK"
	trap 'swapoff "$SWAPLAB_DISK"; wipefs -qa "$SWAPLAB_DISK"' EXIT
}

own_swap() {
	swap_to_disk
	swaplab replay --policy linux --frames 500 --workload loop:pages=700:refs=1400 --csv >row.csv 2>said
	matches '^1 0 [1-9]' "$(csv readahead swap_in_ram prefetched <row.csv)"
	matches 'Linux read ahead' "$(<said)"
	[[ $(<said) != *'is added'* && $(<said) != *'readahead is off'* ]]
}
check "the machine's own swap is used as it is, and the row owns up to readahead" own_swap

# Dirty pages in order make the largest requests, which readahead's block plug holds back.
survives_readahead() {
	swap_to_disk
	gcc -o with-file "$checkout/selftests/guest/linux/with-file.c"
	swaplab run --policy linux --frames 1200 --repeat 3 --stats rows.csv -- ./with-file none trace
	same '1 0 0' "$(csv readahead oom_killed disturbed <rows.csv | sort -u)"
}
check "readahead from a disk does not bring the OOM killer" survives_readahead

keeps_frames() {
	swap_to_disk
	swaplab replay --policy linux --frames 2000 --csv trace >row.csv
	within 5 2000 "$(csv mean_resident <row.csv)"
}
check "and leaves Linux within 5% of its frames" keeps_frames

# locks_too_much [OPTION]...
# shellcheck disable=SC2016 # for perl
locks_too_much() {
	swaplab run --policy linux "$@" --frames 400 -- \
		perl -e 'syscall(`uname -m` =~ /aarch64/ ? 230 : 151, 3); $x = "x" x 4e6'
}

oom() {
	refuses 137 OOM-KILLED locks_too_much --swap ram
	same "$before" "$(machine)"
}
check "a run that the OOM killer ends is marked" oom

oom_with_readahead() {
	swap_to_disk
	refuses 137 'OOM-KILLED.*readahead' locks_too_much
}
check "with readahead too, a run that locks too much is ended" oom_with_readahead

# Not even the page tables of a fault fit in one frame.
oom_in_replay() {
	refuses 1 'OOM killer' sh -c 'swaplab replay --policy linux --swap ram --frames 1 --csv trace >row.csv'
	same 1,,,, "$(csv oom_killed hits hit_rate opt_distance amat_ns <row.csv | tr ' ' ,)"
}
check "and so is such a replay, which has no hit rate" oom_in_replay

finish
