#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A program's files take no frame in a pool. Where they do under the policy linux, the row says so.
# Tags: one-cpu kernel-independent
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/linux/lib.sh
. "$checkout/selftests/guest/linux/lib.sh"

cd "$tmp" || exit 1
exec </dev/null
gcc -o with-file "$checkout/selftests/guest/linux/with-file.c"

# compare FRAMES HOW
compare() {
	head -c 4096000 /dev/urandom >file
	swaplab run --policy linux,clock --frames "$1" --swap ram --stats rows.csv -- \
		./with-file "$2" file 2>said
	cat said
}

linux_has() {
	csv policy "$1" <rows.csv | sed -n 's/^linux //p'
}

no_file() {
	compare 1200 none
	[[ $(<said) != *'frames more'* && $(<said) != *pushed* ]]
}
check "a program that uses no file gets neither warning" no_file

copies() {
	compare 1200 copy
	within 20 1000 "$(linux_has extra_frames)"
	matches 'frames more than.*may not have had the same frames' "$(tr -s ' \n' ' ' <said)"
}
check "written pages of a private mapping may give Linux extra frames" copies

# Linux keeps a few dozen frames empty, which a burst of 1,000 pages more than fills.
writes() {
	compare 1450 write
	test "$(linux_has displaced)" -gt 0
}
check "the pages that output pushes out are counted" writes

# With readahead there are more reads than faults, which would leave room for those on the file.
# The swap device itself serves as a file that is on a disk.
file_faults() {
	local capacity reads prefetched

	format_swap_disk
	chmod 600 "$SWAPLAB_DISK"
	trap 'wipefs -qa "$SWAPLAB_DISK"' EXIT
	swaplab run --policy linux --frames 1200 --swap "$SWAPLAB_DISK" --prefetch readahead \
		--stats rows.csv -- ./with-file read "$SWAPLAB_DISK"
	read -r capacity reads prefetched < <(csv capacity store_reads prefetched <rows.csv)
	test "$prefetched" -gt 100
	test "$capacity" -le $((reads - prefetched))
	test "$(linux_has extra_frames)" -gt 500
}
check "a fault on a file is no miss, and cache that goes may leave extra frames" file_faults

finish
