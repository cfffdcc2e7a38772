#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A policy of the user's own, short of the kernel: policy new, sim and policy build.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

examples=$checkout/tools/examples
mkdir "$tmp/scratch" && cd "$tmp" || exit 1
export TMPDIR=$tmp/scratch
trace=(--frames "1,2,7,30" --workload 80-20:writes=30%)

# counts POLICY
counts() {
	swaplab sim --csv --policy "$1" "${trace[@]}" 2>/dev/null |
		csv frames misses writebacks scanned fallbacks
}

# variant FILE SED-SCRIPT: the clock with a change
variant() {
	sed "$2" "$examples/my-clock.c" >"$1"
}

starter() {
	swaplab policy new 2nd-try
	matches 'SWAPLAB_POLICY\(2nd_try, ' "$(<2nd-try.c)"
	same "$(counts "$examples/starter.c")" "$(counts ./2nd-try.c)"
	same "$(counts clock)" "$(counts 2nd-try.c:credit=1)"
	[ "$(counts clock)" != "$(counts ./2nd-try.c)" ]
	same "./2nd-try.c:credit=2" "$(swaplab sim --csv --policy ./2nd-try.c:credit=2 --refs 0 | csv policy)"
}

# The page numbers are large, since a built-in policy is not always given those.
copies_of_the_built_ins() {
	local name names trace=(--frames "1,2,7,30,120" --tick 20 far.csv)

	awk 'BEGIN {
		print "page,op"
		for (i = 0; i < 5000; i++)
			printf "%d,%s\n", 70000 + int(rand() * rand() * 400), rand() < 0.3 ? "W" : "R"
	}' >far.csv
	names=$(swaplab policy list --csv | csv policy kind | sed -n 's/ built-in$//p')
	mkdir copies
	for name in $names; do
		env -C copies swaplab policy new "my-$name" --from "$name"
		same "$(counts "$name")" "$(counts "copies/my-$name.c")"
	done
	matches 'name = "my-arc".*SWAPLAB_POLICY\(my_arc, ' "$(<copies/my-arc.c)"
	sed -i 's/other > own ? other . own : 1/0/' copies/my-arc.c
	differ "$(counts arc)" "$(counts copies/my-arc.c)"
	refuses 2 "no policy 'belady' is built in" swaplab policy new mine --from belady
	[ ! -e mine.c ]
}

# With one frame to look at, it is random. With many, it finds the hot pages.
sampler_learns() {
	local misses

	mapfile -t misses < <(swaplab sim --csv --frames 40 --workload 80-20 \
		--policy "$examples/sampler.c,$examples/sampler.c:samples=1,lru" | csv misses)
	((misses[0] < misses[2] && misses[2] < misses[1]))
}

nothing_is_overwritten() {
	echo precious >kept.c
	ln -s nowhere link.c
	refuses 1 "kept.c exists" swaplab policy new kept
	refuses 1 "link.c exists" swaplab policy new link
	same precious "$(<kept.c)"
	[ ! -e nowhere ]
}

bad_names() {
	local name

	for name in "" Mine a_b ../up mine.c "$(printf 'a%.0s' {1..32})"; do
		refuses 2 "cannot name a policy" swaplab policy new "$name"
	done
	refuses 2 "lru is built in" swaplab policy new lru
	refuses 2 "all is built in" swaplab policy new all
}

wrong_calls() {
	refuses 2 "needs a NAME" swaplab policy new
	refuses 2 "one word too many" swaplab policy list all
	refuses 2 "new takes no --bpf" swaplab policy new --bpf mine
	refuses 2 "build takes no --csv" swaplab policy build --csv mine.c
	refuses 2 "ends in none of" swaplab policy build mine.py
	refuses 2 "only for building a module" swaplab policy build --bpf --kdir . "$examples/my-clock.c"
}

short_clock() {
	[ "$(wc -l <"$examples/my-clock.c")" -le 30 ]
	same "$(counts clock)" "$(counts "$examples/my-clock.c")"
}

# Two files may hold policies of one name, a built-in's too.
side_by_side() {
	cp "$checkout/module/policy/lirs.c" "a copy.c"
	variant ./-newest.c 's/return frame;/return swaplab_newest(policy, 0);/'
	same "$(counts lirs,clock)" "$(counts "a copy.c,$examples/my-clock.c")"
	[ "$(counts "$examples/my-clock.c,-newest.c")" != "$(counts clock,clock:load_bit=1)" ]
}

ghosts_resist_a_scan() {
	local refs

	refs=$(for round in {1..20}; do
		seq -s , 0 5
		seq -s , $((round * 100)) $((round * 100 + 7))
	done | paste -sd ,)
	same $'280\n172' "$(swaplab sim --csv --policy "clock,$examples/comeback.bpf.c" --frames 10 \
		--refs "$refs" | csv misses)"
}

bad_files() {
	local sim=(swaplab sim --refs 0 --policy)

	mkdir folder.c
	: >empty.c
	variant typo.c 's/policy->passed++/policy->past++/'
	variant unknown.c 's/policy->passed++/{ void absent(void); absent(); }/'
	variant aimless.c '/\.choose/d'
	variant shouting.c 's/"my-clock"/"CLOCK"/'
	variant later.c 's/^SWAPLAB_POLICY/#undef SWAPLAB_POLICY_API\n#define SWAPLAB_POLICY_API 99\n&/'
	refuses 1 "cannot read ./none.c: No such file" "${sim[@]}" ./none.c
	refuses 1 "not a plain file" "${sim[@]}" folder.c
	refuses 1 "no line starts with SWAPLAB_POLICY" "${sim[@]}" empty.c
	refuses 1 "typo.c:13:.*past.*typo.c does not compile" "${sim[@]}" typo.c
	refuses 1 "cannot load unknown.c: undefined symbol: absent" "${sim[@]}" unknown.c
	refuses 1 "aimless.c: .*has no choose" "${sim[@]}" aimless.c
	refuses 1 "shouting.c: .*'CLOCK' is not" "${sim[@]}" shouting.c
	refuses 1 "later.c: .*API 99" "${sim[@]}" later.c
	refuses 2 "takes credit=N, with N from 1 to 16" "${sim[@]}" "$examples/starter.c:credit=0"
	refuses 2 "unknown policy 'my-clock'.*as ./NAME.c" "${sim[@]}" my-clock
	refuses 1 "cannot run no-cc.*set CC" env CC=no-cc "${sim[@]}" "$examples/my-clock.c"
}

crashes_are_named() {
	local sim=(swaplab sim --refs "0,1,2,3" --frames "1,2,3" --policy)

	variant null.c 's/swaplab_enqueue(policy, frame)/swaplab_enqueue(policy, NULL)/'
	variant deep.c 's/swaplab_enqueue(policy, frame)/policy->data[1] += choose(policy)->key/
		s/!swaplab_test_and_clear_young/!swaplab_young/'
	refuses 1 "the policy null.c crashed: Segm" "${sim[@]}" "null.c,$examples/my-clock.c"
	refuses 1 "the policy deep.c crashed: Segm" "${sim[@]}" deep.c
}

# misbehaves NAME STATEMENT REGEX: a policy that runs STATEMENT is named, among others
misbehaves() {
	variant "$1.c" "s/policy->passed++;/{ $2; }/"
	refuses 1 "$3" swaplab sim --refs 0,1,2,3 --frames 1,2,3 --policy "$1.c,$examples/my-clock.c"
}

no_end_is_silent() {
	misbehaves nowhere 'void (*volatile call)(void) = NULL; call()' "policy nowhere.c crashed"
	misbehaves wild 'void (*volatile call)(void) = (void *)0x7000; call()' " crashed: Segm"
	misbehaves smash 'char room[8], *volatile at = room; memset(at, 0x55, 400); puts(at); return frame' \
		" crashed: "
	misbehaves aborts 'abort()' "policy aborts.c crashed: Abort"
	misbehaves exits 'exit(0)' "policy exits.c called exit"
	variant early.c 's/^SWAPLAB_POLICY/static __attribute__((constructor)) void f(void) { abort(); }\n&/'
	refuses 1 "policy early.c crashed" swaplab sim --refs 0 --policy early.c
	refuses 1 "policy early.c crashed" swaplab policy check early.c
}

bpf_calls_are_explained() {
	local source=$checkout/selftests/guest/outside/refused.bpf.c

	refuses 1 "policy $source called a function of BPF.*policy load --bpf" \
		swaplab sim --refs 0,1 --frames 1 --policy "$source,$examples/my-clock.c"
	matches "choose\(\) called a function of BPF" "$(swaplab policy check "$source" || true)"
}

# selftests/guest/bpf.sh loads that policy as BPF. It starts only with the right random numbers.
no_helper_is_left_out() {
	local source=$checkout/selftests/guest/outside/every-helper.c helper helpers

	helpers=$(grep -ohE 'swaplab_[a-z_]+\(' "$checkout"/include/swaplab/{helpers,random}.h)
	for helper in $helpers; do
		grep -qF "$helper" "$source" || same "a call of $helper)" none
	done
	matches "no fault in 30 traces" "$(swaplab policy check --trials 30 "$source")"
}

wrong_answers_are_counted() {
	local answer

	for answer in 0 4 5; do
		same "10 8 8" "$("$SWAPLAB_ASAN" sim --csv --frames 2 --refs "$(seq -s , 10)" \
			--policy "$checkout/selftests/guest/outside/unruly.c:answer=$answer" |
			csv misses evictions fallbacks)"
	done
}

builds_as_bpf() {
	local example

	for example in "$examples"/*.c; do
		swaplab policy build --bpf "$example"
	done
	same "comeback.bpf.o follower.bpf.o my-clock.bpf.o sampler.bpf.o starter.bpf.o" "$(echo *.bpf.o)"
	variant state.c 's/\.load =/.state_size = 8, &/'
	refuses 1 "BPF has no state_size" swaplab policy build --bpf state.c
	refuses 2 "needs its source" swaplab sim --refs 0 --policy my-clock.bpf.o
	refuses 1 "is the source" swaplab policy build --bpf state.c -o ./state.c
}

what_a_build_lacks() {
	local build=(swaplab policy build "$examples/my-clock.c")

	mkdir -p kernel bare/bin
	touch kernel/Makefile
	cp "$(command -v swaplab)" bare/bin
	refuses 1 "needs clang" env CLANG=no-clang "${build[@]}" --bpf
	refuses 1 "no kernel headers in none" "${build[@]}" --kdir none
	refuses 1 "cannot use none.symvers" "${build[@]}" --kdir kernel --symvers none.symvers
	refuses 1 "bare/include/swaplab/policy.h" bare/bin/swaplab sim --refs 0 --policy "${build[3]}"
	refuses 1 "lru is built in" swaplab policy build "$checkout/module/policy/lru.c"
}

check "the starter runs, and takes its parameter" starter
check "a copy of each built-in policy has its counts, and can be edited" copies_of_the_built_ins
check "the example that samples frames learns from them" sampler_learns
check "policy new overwrites nothing" nothing_is_overwritten
check "policy new refuses a bad name" bad_names
check "wrong calls" wrong_calls
check "clock in 30 lines has the built-in's counts" short_clock
check "files run side by side" side_by_side
check "the example with ghosts resists a scan" ghosts_resist_a_scan
check "a file that is no policy is refused with the reason" bad_files
check "a crash is blamed on the right policy" crashes_are_named
check "a policy cannot end the command in silence" no_end_is_silent
if [ -e /usr/include/bpf/bpf_helpers.h ]; then
	check "a call of BPF's own helpers is explained" bpf_calls_are_explained
else
	skip "a call of BPF's own helpers is explained" "no headers of libbpf"
fi
check "one policy calls every helper" no_helper_is_left_out
check "wrong answers are counted" wrong_answers_are_counted
if command -v clang >/dev/null; then
	check "the examples build as BPF" builds_as_bpf
else
	skip "the examples build as BPF" "no clang"
fi
check "a build names what it lacks" what_a_build_lacks
expect_eq "no temporary file is left" "." "$(cd scratch && find .)"
finish
