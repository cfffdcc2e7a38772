#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# zram serves as a compressed store.
# Tags: one-cpu
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

readonly CONTROL=/sys/class/zram-control

# counts_on STORE
counts_on() {
	swaplab replay --csv --no-opt --store "$1" --cluster 4 --prefetch next:3 --frames 30 \
		--workload 80-20:writes=30%:refs=1000 | csv misses writebacks
}

same_counts() {
	same "$(counts_on ram)" "$(counts_on "$device")"
}

sorts_through_it() {
	local stored compressed

	seq 30000 >"$tmp/numbers"
	swaplab run --store "$device" --frames 100 -- sort -n -r -o "$tmp/sorted" "$tmp/numbers"
	tac "$tmp/sorted" | cmp - "$tmp/numbers"
	read -r stored compressed _ <"$zram/mm_stat"
	echo "$stored bytes take $compressed"
	[ "$stored" -gt 1000000 ]
	[ $((2 * compressed)) -lt "$stored" ]
}

# The device then refuses writes, though the store has free slots.
out_of_memory() {
	echo 1 >"$zram/mem_limit"
	refuses 1 "store" counts_on "$device"
}

need_opt_in "adds a zram device"
[ -d $CONTROL ] || modprobe zram 2>/dev/null || skip_all "the kernel has no zram"
number=$(<$CONTROL/hot_add)
device=/dev/zram$number zram=/sys/block/zram$number
echo 16M >"$zram/disksize"

check "mkstore on zram" swaplab mkstore "$device"
check "the counts are those of a store in RAM" same_counts
check "a program gets its pages back, and they took less than half the room" sorts_through_it
check "a replay fails, with the reason, when zram may take no more memory" out_of_memory
check "the device is free again" eventually eval "echo $number >$CONTROL/hot_remove"
finish
