# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # lib.sh sets $checkout and $tmp
#
# For the tests of the policy linux.

readonly MGLRU=/sys/kernel/mm/lru_gen/enabled CGROUPS=/sys/fs/cgroup

need_opt_in "adds swap"
need_programs gcc mkswap
[ "$(wc -l </proc/swaps)" = 1 ] || skip_all "this machine has swap already"
[ ! -d /sys/module/brd ] || skip_all "this machine has RAM disks already"

# All that the policy linux may change for the whole machine
machine() {
	cat /proc/swaps /proc/sys/vm/page-cluster $CGROUPS/cgroup.subtree_control
	[ ! -e $MGLRU ] || cat $MGLRU
	echo $CGROUPS/swaplab* /sys/module/br[d]
}

# A kernel that has no MGLRU always uses the two lists.
set_mglru() {
	[ ! -e $MGLRU ] || echo "$1" >$MGLRU
}

# The caller wipes the disk afterwards.
format_swap_disk() {
	need_disk
	blkdiscard -z -l 1M "$SWAPLAB_DISK"
	mkswap -q "$SWAPLAB_DISK"
}

# by_hand FRAMES MGLRU TRACE: the misses and the writebacks, with no help from swaplab
by_hand() (
	local cgroup=$CGROUPS/by-hand pages written old_mglru=0 old_cluster old_control

	set -e
	[ -x "$tmp/by-hand" ] || gcc -O1 -o "$tmp/by-hand" "$checkout/selftests/guest/linux/by-hand.c"
	[ ! -e $MGLRU ] || old_mglru=$(<$MGLRU)
	old_cluster=$(</proc/sys/vm/page-cluster)
	old_control=$(grep -q memory $CGROUPS/cgroup.subtree_control && echo + || echo -)
	trap 'rmdir $cgroup; swapoff /dev/ram0; rmmod brd; set_mglru $old_mglru
		echo $old_cluster >/proc/sys/vm/page-cluster
		echo ${old_control}memory >$CGROUPS/cgroup.subtree_control' EXIT
	modprobe brd rd_nr=1 rd_size=1048576
	mkswap -q /dev/ram0 >/dev/null
	swapon /dev/ram0
	echo 0 >/proc/sys/vm/page-cluster
	if [ "$2" = 1 ]; then set_mglru y; else set_mglru n; fi
	echo +memory >$CGROUPS/cgroup.subtree_control
	mkdir $cgroup
	echo $(($1 * 4))K >$cgroup/memory.max

	written=$(awk '$1 == "pswpout" { print $2 }' /proc/vmstat)
	pages=$("$tmp/by-hand" $cgroup/cgroup.procs <"$3") || exit
	awk -v pages="$pages" -v written="$written" '
		$1 == "pgmajfault" && FILENAME ~ /memory/ { printf "%d ", pages + $2 }
		$1 == "pswpout" && FILENAME ~ /vmstat/ { print $2 - written }' \
		$cgroup/memory.stat /proc/vmstat
)

# within PERCENT EXPECTED ACTUAL
within() {
	echo "expected within $1% of $2, and got $3"
	test "$2" -gt 0 -a $((100 * $3)) -le $(((100 + $1) * $2)) -a $((100 * $3)) -ge $(((100 - $1) * $2))
}
