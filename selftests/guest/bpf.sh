#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Policies as BPF: their counts, their detaching, and what the verifier keeps out.
# Tags: one-cpu

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/outside/lib.sh
. "$checkout/selftests/guest/outside/lib.sh"

objects=$SWAPLAB_POLICIES
cd "$tmp" || exit 1

lacks=$(what_bpf_lacks)
if [ -n "$lacks" ]; then
	expect_error "the command says what is missing" 1 "a BPF policy needs $lacks" \
		swaplab policy load "$examples/comeback.bpf.c"
	skip "BPF policies" "they need $lacks"
	finish
fi
[ -e "$objects/my-clock.bpf.o" ] || skip_all "no clang"

loads() {
	local name

	for name in my-clock comeback recent; do
		same "loaded $name as BPF" "$(swaplab policy load "$objects/$name.bpf.o")"
	done
	same $'my-clock bpf\ncomeback bpf\nrecent bpf' "$(loaded)"
	same "comeback my-clock recent" "$(cd /sys/fs/bpf/swaplab && echo *)"
	refuses 1 "loaded already" swaplab policy load "$objects/swaplab-policy-recent.ko"
}

as_the_built_ins() {
	same "$(counts sim clock,lru)" "$(counts replay my-clock,recent)"
}

ghosts() {
	local source=$examples/comeback.bpf.c

	matches "agree at every reference, in 6 runs" \
		"$(swaplab replay --check --policy "$source,$source:trial=50" "${trace[@]}" 2>&1)"
	refuses 2 "from 0 to 100" swaplab replay --refs 0 --policy comeback:trial=101
}

# A slow store keeps the replay going until the policy has gone.
detached_in_a_replay() {
	local delay=$next_pool/store_delay_us replay

	swaplab replay --csv --no-opt --policy comeback --frames 2 --store-delay-us 100000 \
		--workload uniform:pages=20:refs=5000:writes=100% >result &
	replay=$!
	until [ "$(cat "${delay%/*}/stats/writebacks" 2>/dev/null || echo 0)" -gt 1 ]; do
		kill -0 $replay
		sleep 0.1
	done
	matches "clock takes over in swaplab$next_id" "$(swaplab policy unload comeback)"
	echo 0 >"$delay"
	wait $replay
	same "comeback clock" "$(csv policy ran <result)"
}

pin_removed() {
	set_pool policy=recent
	rm /sys/fs/bpf/swaplab/recent
	eventually grep -qF '[clock]' "$pool/policy"
}

with_a_map() {
	swaplab policy load "$objects/refused-map.bpf.o"
	same "$(counts sim fifo)" "$(counts replay refused)"
	swaplab policy unload refused
}

every_helper() {
	swaplab policy load "$objects/every-helper.bpf.o"
	matches "agree at every reference, in 3 runs" "$(swaplab replay --check --tick 20 \
		--policy "$checkout/selftests/guest/outside/every-helper.c:salt=7" "${trace[@]}" 2>&1)"
	swaplab policy unload every-helper
}

# The verifier logs each turn of a long loop before it comes to the mistake.
long_log() {
	refuses 1 "start of the log is left out.*may write only.*the verifier refuses refused" \
		swaplab policy load --verbose "$objects/refused-counting.bpf.o"
}

# summed_up FILE STATEMENT ADVICE
summed_up() {
	local said line

	line=$(grep -nF "$2" "$checkout/selftests/guest/outside/refused.bpf.c" | tail -n 1)
	! said=$(swaplab policy load "$objects/refused-$1.bpf.o" 2>&1) || return
	same "swaplab: the kernel is verifying refused" "$(head -n 1 <<<"$said")"
	same "refused.bpf.c:${line%%:*}: in choose(): $2" "$(sed -n 2p <<<"$said")"
	matches "$3" "$said"
	[ "$(wc -l <<<"$said")" -le 7 ]
}

summaries() {
	summed_up counting "policy->count = 0;" "may write only"
	summed_up unchecked "swaplab_young(swaplab_front(policy));" "Test the frame"
	summed_up endless "while (swaplab_length(policy, 0))" "swaplab_repeat"
}

# refused NAME FILE REASON
refused() {
	expect_error "the verifier refuses $1" 1 "($3).*the verifier refuses refused" \
		swaplab policy load "$objects/refused-$2.bpf.o"
}

bad_objects() {
	echo alias=swaplab-policy-text >text.bpf.o
	refuses 1 "the kernel says: .*aimless has no choose" swaplab policy load "$objects/aimless.bpf.o"
	refuses 1 "make them agree" swaplab policy load "$objects/misnamed.bpf.o"
	refuses 1 "libbpf cannot read" swaplab policy load text.bpf.o
	refuses 1 "only a module" swaplab policy install "$objects/recent.bpf.o"
}

nothing_is_left() {
	swaplab policy unload my-clock
	same none "$(loaded)"
	rmdir /sys/fs/bpf/swaplab
}

check "objects load, and stay" loads
check "they count as the built-in clock and lru do" as_the_built_ins
check "a policy with ghosts agrees with the simulator" ghosts
check "clock takes over in a replay, and the result says so" detached_in_a_replay
check "removing the pin detaches too" pin_removed
check "a policy may use a map" with_a_map
check "every helper loads, and acts as in the simulator" every_helper
not_a_frame='must point to scalar|expected pointer to|expected STRUCT'
refused "a forged frame" forge "$not_a_frame"
refused "a number for a frame" number "$not_a_frame"
refused "a pointer into a frame" offset "$not_a_frame"
refused "a frame that may be NULL" unchecked "is ptr_or_null|Possibly NULL"
refused "a write to frame->key" key "may write only"
refused "a write to policy->count" count "may write only"
refused "a helper that reads user memory" helper "cannot use helper bpf_probe_read_user"
refused "the kernel's own kfuncs" kfunc "unsupported member choose"
refused "an endless loop" endless "infinite loop|too large"
check "only the end of a long log is shown" long_log
check "a refusal is summed up, with the line of the source" summaries
check "a bad object is refused with the reason" bad_objects
check "nothing is left" nothing_is_left
finish
