# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What must hold of a guest, however swaplab was installed on it.
if [ -z "${SWAPLAB_KERNEL:-}" ]; then
	echo "${0##*/}: this installs the module, so it runs only in a guest; use make test-install" >&2
	exit 2
fi
# shellcheck source=selftests/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../lib.sh"

# shellcheck disable=SC2034 # for the tests
built=$checkout
updates=/lib/modules/$(uname -r)/updates

# Without what package managers and depmod keep for themselves.
list_files() {
	find /etc /opt /usr /var -xdev \( -path /var/lib/dpkg -o -path /var/log -o -path /var/cache \) \
		-prune -o ! -type d ! -name 'modules.*' ! -name '*-' ! -name .pwd.lock -print \
		-o -name '*swaplab*' -print | LC_ALL=C sort
}

is_absent() {
	refuses 1 'not found' modprobe swaplab
	refuses 127 'No such file' env swaplab --version
	refuses 1 'No such file' cat "$updates/swaplab.symvers"
}

start_clean() {
	is_absent
	same 0 "$(find /src -mindepth 1 | wc -l)"
	/usr/lib/systemd/systemd-udevd --daemon
	udevadm control --ping
	list_files >"$tmp/files"
}

is_clean_again() {
	is_absent
	list_files | diff "$tmp/files" -
}

loads_by_name() {
	modprobe swaplab policy=aging
	matches '\[aging\]' "$(<"$pool/policy")"
}

symvers_fits_module() {
	same "$(grep -oP ' __ksymtab_\K\S+(?=\s+\[swaplab\])' /proc/kallsyms | sort)" \
		"$(cut -f 2 "$updates/swaplab.symvers" | sort)"
}

pages_sort() {
	seq 50000 >"$tmp/sorted"
	shuf "$tmp/sorted" >"$tmp/shuffled"
	swaplab run -- sort "$tmp/shuffled" | cmp - <(sort "$tmp/sorted")
	swaplab run --frames 256 --stats "$tmp/stats" -- sort -n "$tmp/shuffled" | cmp - "$tmp/sorted"
	matches '^[1-9][0-9]* [1-9]' "$(csv misses evictions <"$tmp/stats")"
}

# opens GROUP FILE: as a user who is in that group
opens() {
	# shellcheck disable=SC2016 # for the inner shell
	setpriv --reuid nobody --regid nogroup --groups "$1" bash -c ': <>"$1"' bash "$2"
}

group_has_pool_alone() {
	udevadm settle
	same 'root swaplab 660' "$(stat -c '%U %G %a' /dev/swaplab0)"
	opens swaplab /dev/swaplab0
	refuses 1 'Permission denied' opens users /dev/swaplab0
	refuses 1 'Permission denied' opens swaplab /dev/swaplab-control
	refuses 1 'Permission denied' opens swaplab "$pool/policy"
}

check_installation() {
	expect_error "the command says that the module is not loaded" 1 'modprobe swaplab' \
		swaplab run -- true
	check "modprobe swaplab policy=aging" loads_by_name
	check "swaplab.symvers lists what the module exports" symvers_fits_module
	check "swaplab run -- sort FILE" pages_sort
	check "the group may use the pool, and no more, and nobody else may" group_has_pool_alone
	check "the module unloads" modprobe -r swaplab
}
