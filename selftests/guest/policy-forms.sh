#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The source of each built-in policy, unchanged but for its name, is a module and a BPF policy
# with the counts of the original in the simulator. outside/policies.mk builds these copies.
# Tags: one-cpu

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/outside/lib.sh
. "$checkout/selftests/guest/outside/lib.sh"

cd "$SWAPLAB_POLICIES" || exit 1
trace=(--no-opt --tick 20 --frames "$(sized 1,2,3,5,24,70 1,5)"
	--workload "80-20:pages=200:refs=$(sized 500 200):writes=30%")

# as_the_originals FILE...
as_the_originals() {
	local file name originals=() copies=()

	for file; do
		swaplab policy load "$file"
		name=${file#*copy-}
		originals+=("${name%%.*}")
		copies+=("copy-${name%%.*}")
	done
	diff <(counts sim "$(IFS=, && echo "${originals[*]}")") \
		<(counts replay "$(IFS=, && echo "${copies[*]}")" | tee "$tmp/counts")
	[ "$(wc -l <"$tmp/counts")" -ge $((2 * $#)) ]
}

# as_its_source FILE
as_its_source() {
	swaplab policy load "$1"
	matches "agree at every reference" "$(swaplab replay --check --no-opt --frames 1,16 \
		--policy "$examples/sampler.c" --prefetch next:2 --workload zipf:refs=200 2>&1)"
}

mapfile -t policies < <(swaplab policy list --csv | csv policy | sed '/^opt$/d; s/^/copy-/')
mapfile -t modules < <(printf 'swaplab-policy-%s.ko\n' "${policies[@]}" | xargs ls 2>/dev/null)
check "${#modules[@]} as modules count as the originals do" as_the_originals "${modules[@]}"
check "the example that samples frames, as a module" as_its_source swaplab-policy-sampler.ko
unload_all

[ -z "$(what_bpf_lacks)" ] || skip_all "BPF policies need $(what_bpf_lacks)"
[ -e sampler.bpf.o ] || skip_all "no clang"
check "all ${#policies[@]} as BPF count as the originals do" as_the_originals "${policies[@]/%/.bpf.o}"
check "the example that samples frames, as BPF" as_its_source sampler.bpf.o
finish
