# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2034,SC2154 # the tests use these variables, and selftests/lib.sh sets those
#
# What the tests of modules and of BPF policies share.

need_opt_in "loads and unloads policies"
: "${SWAPLAB_POLICIES:=$checkout/selftests/guest/policies}"
[ -d "$SWAPLAB_POLICIES" ] ||
	skip_all "the tests' policies were not built, for lack of the kernel's headers"

examples=$checkout/tools/examples
trace=(--no-opt --frames "1,3,16" --workload 80-20:pages=40:refs=600:writes=30%)

# counts sim|replay POLICY
counts() {
	swaplab "$1" --csv --policy "$2" "${trace[@]}" 2>/dev/null |
		csv frames misses writebacks evictions scanned fallbacks
}

# Nothing, if this kernel can run a BPF policy
what_bpf_lacks() {
	local major minor

	IFS=.- read -r major minor _ </proc/sys/kernel/osrelease
	if ((major == 6 && minor < 12)); then
		echo "Linux 6.12 or later, and this is 6.$minor"
	elif [ ! -e /sys/kernel/btf/vmlinux ]; then
		echo "a kernel with BTF"
	fi
}

# The policy of the test's pool
chosen() {
	sed 's/.*\[\(.*\)\].*/\1/' "$pool/policy"
}

# NAME KIND for each policy and prefetcher that is not built in
loaded() {
	{ swaplab policy list --csv && swaplab policy list --csv --prefetchers | sed 1d; } |
		cut -d , -f 1-4 | csv policy kind | grep -v built-in || echo none
}

unload_all() {
	local name

	set_pool policy=clock prefetch=none
	for name in $(loaded | awk '$2 { print $1 }'); do
		swaplab policy unload "$name" >/dev/null
	done
}

# A case that fails must not keep swaplab.ko in use for the tests after it.
trap 'unload_all; rm -rf "$tmp"' EXIT
