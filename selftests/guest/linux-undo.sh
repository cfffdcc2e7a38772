#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What the policy linux changes is put back however the command ends, and --swap harms no data.
# Tags: one-cpu kernel-independent
# shellcheck disable=SC2016 # the programs are shell scripts
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/linux/lib.sh
. "$checkout/selftests/guest/linux/lib.sh"

need_disk
need_programs mkfs.ext4
cd "$tmp" || exit 1
exec </dev/null
before=$(machine)
other_mglru=$((!($(<$MGLRU) & 1)))

is_as_before() {
	[ "$before" = "$(machine)" ]
}

# The program ends at once in the first run, and waits in that of linux.
start_waiting() {
	rm -f first second
	swaplab run --policy "linux:mglru=$other_mglru" --swap ram --frames 500 -- \
		sh -c '[ -e first ] || exec touch first; echo $$ >second; exec sleep 1000' 2>said &
	eventually test -s second
	differ "$before" "$(machine)"
}

after_signal() {
	start_waiting
	matches 'whole machine.*RAM disk.*whole machine.*MGLRU is.*whole machine.*readahead is off' "$(<said)"
	kill -TERM $!
	wait $! || true
	same "$before" "$(machine)"
}
check "each change is announced, and put back after SIGTERM" after_signal

after_kill() {
	start_waiting
	refuses 1 'another swaplab is running' swaplab replay --policy linux --swap ram --refs 0,1
	kill -KILL $!
	eventually is_as_before
	test ! -s "/proc/$(<second)/cmdline"
}
check "a second command is refused, and the janitor cleans up after SIGKILL" after_kill

after_killing_all() {
	start_waiting
	# shellcheck disable=SC2046 # numbers
	kill -STOP $! && kill -KILL $(<"/proc/$!/task/$!/children") $!
	wait $! || true
	differ "$before" "$(machine)"
	eventually flock -n /run/swaplab.undo true
	refuses 0 'putting back' swaplab replay --frames 1 --refs 0,1
	same "$before" "$(machine)"
}
check "if that is killed too, the next command does" after_killing_all

# swaps_to PATH
swaps_to() {
	swaplab replay --policy linux --swap "$1" --frames 500 --workload loop:pages=700:refs=1400 --csv >row.csv
	matches '^0 0 [1-9]' "$(csv readahead swap_in_ram writebacks <row.csv)"
	same "$before" "$(machine)"
}

# spares PATH PATTERN
spares() {
	local sum

	sum=$(head -c 4M "$1" | cksum)
	refuses 1 "$2" swaplab replay --policy linux --swap "$1" --refs 0,1
	same "$sum" "$(head -c 4M "$1" | cksum)"
	same "$before" "$(machine)"
}

on_a_filesystem() {
	mkfs.ext4 -qF "$SWAPLAB_DISK" 200M
	spares "$SWAPLAB_DISK" ext4
	mkdir disk
	mount "$SWAPLAB_DISK" disk
	trap 'umount disk; wipefs -qa "$SWAPLAB_DISK"' EXIT
	swaps_to disk/new
	test ! -e disk/new
	{ head -c 2M /dev/zero && echo thesis; } >disk/data
	chmod 600 disk/data
	spares disk/data 'data'
	head -c 20M /dev/zero >disk/blank
	chmod 600 disk/blank
	swaps_to disk/blank
	cmp disk/blank <(head -c 20M /dev/zero)
	mkswap -q -L mine disk/blank
	swaps_to disk/blank
	same mine "$(blkid -p -s LABEL -o value disk/blank)"
}
check "--swap takes a new, blank or prepared file, and no filesystem or data" on_a_filesystem

expect_error "a file that cannot be swap" 1 "cannot swap to.*'/dev/shm/swap'" \
	swaplab replay --policy linux --swap /dev/shm/swap --refs 0,1
check "leaves nothing" test ! -e /dev/shm/swap
expect_error "an unknown parameter" 2 'only mglru=0 or mglru=1' swaplab replay --policy linux:x=1 --refs 0
expect_error "--steps" 2 'linux' swaplab replay --policy linux --steps --refs 0
expect_error "sim" 2 'linux.*replay' swaplab sim --policy linux --refs 0
expect_error "record" 2 'cannot be recorded' swaplab record --policy linux -o x -- true

finish
