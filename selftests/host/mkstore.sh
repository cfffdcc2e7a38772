#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# swaplab mkstore on files. Block devices are tested in the guest.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

cd "$tmp" || exit 1
PATH=$PATH:/sbin:/usr/sbin
page=$(getconf PAGESIZE)

mkstore() {
	"$SWAPLAB_ASAN" mkstore "$@"
}

# has_header FILE BYTES
has_header() {
	same SWAPLAB-STORE "$(head -c 13 "$1")"
	same "1 $page $(($2 / page - 1)) 0" "$(od --endian=little -An -tu4 -j16 -N16 "$1" | xargs)"
	cmp -n $((page - 32)) -i 32:0 "$1" /dev/zero
}

# untouched FILE REASON [OPTION]...
untouched() {
	local before

	before=$(cksum <"$1")
	refuses 1 "$2" mkstore "${@:3}" "$1"
	same "$before" "$(cksum <"$1")"
}

creates() {
	matches "^new: a store of $((1048576 / page - 1)) slots" "$(mkstore --size 1M new)"
	has_header new 1048576
	same "600 1048576" "$(stat -c '%a %s' new)"
}

takes_zeros() {
	head -c 1M /dev/zero >zeros
	truncate -s 3M zeros
	chmod 644 zeros
	matches "chmod 600" "$(mkstore zeros 2>&1)"
	has_header zeros 3145728
}

takes_a_used_store() {
	mkstore --size 1M used
	echo a page | dd of=used bs="$page" seek=1 conv=notrunc
	mkstore --size 2M used
	has_header used 2097152
	mkstore --size 1M used
	has_header used 1048576
	same 2097152 "$(stat -c %s used)"
	echo appended >>used
	untouched used "holds data, from byte 2097152 on"
}

refuses_data() {
	echo thesis >text
	untouched text "holds data, from byte 0 on.*--force" --size 1M
	truncate -s 9000001 late
	echo x >>late
	untouched late "holds data, from byte 9000001 on"
	mkstore --force late
	has_header late 9000003
}

# Its signature lies past the header, and the store's own may have survived it.
refuses_a_filesystem() {
	mkstore --size 4M image
	head -c 32 image >header
	mkfs.ext4 -qF image
	dd if=header of=image conv=notrunc
	untouched image "of type ext4.*--force"
	mkstore --force image
	has_header image 4194304
}

wipes_when_forced() {
	truncate -s 1M swap
	mkswap --pagesize 65536 swap
	untouched swap "of type swap"
	mkstore --force swap
	same "status 2" "$(blkid --probe swap || echo "status $?")"
}

refuses_a_locked_file() {
	mkstore --size 1M locked
	refuses 1 "is in use" flock locked "$SWAPLAB_ASAN" mkstore --force --size 2M locked
	has_header locked 1048576
}

leaves_nothing_half_made() {
	: >empty
	ulimit -f 100
	refuses 1 "cannot make room for 'big'" mkstore --size 1M big
	[ ! -e big ]
	untouched empty "cannot make room" --size 1M
}

check "--size creates a private file" creates
check "a file of zeros is taken whole" takes_zeros
check "an earlier store is taken, and never shrunk" takes_a_used_store
check "other data needs --force, wherever it lies" refuses_data
check "a filesystem needs --force" refuses_a_filesystem
check "--force erases the old signatures" wipes_when_forced
check "a file in use is refused even with --force" refuses_a_locked_file
check "a failure leaves nothing half made" leaves_nothing_half_made
mkfifo pipe
: >nothing
expect_error "a missing file" 1 "add --size" mkstore missing
expect_error "an empty file" 1 "has 0 bytes.*--size" mkstore nothing
expect_error "a pipe" 1 "neither a regular file nor a block device" mkstore --force pipe
expect_error "no path" 2 "needs the path" mkstore
expect_error "a size with no room for a slot" 2 "'64' is 64 bytes" mkstore --size 64 tiny
finish
