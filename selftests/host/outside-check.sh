#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# swaplab policy check passes sound policies, and finds each kind of mistake.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

cd "$tmp" || exit 1

sound() {
	local source count=0

	for source; do
		matches "no fault in 40 traces, with [1-9][0-9]+ steps and [1-9][0-9]+ (victims|requests)" \
			"$(swaplab policy check --trials 40 "$source")"
		count=$((count + 1))
	done
	[ $count -ge 3 ]
}

# write_policy [HOOK=BODY | FIELD]...: fifo, but for these
write_policy() {
	local -A body=([load]='swaplab_enqueue(p, f);' [choose]='return swaplab_front(p);')
	local frame='struct swaplab_frame *' policy='struct swaplab_policy *p' part fields=

	for part; do
		if [[ $part = .* ]]; then
			fields+="$part, "
		else
			body[${part%%=*}]=${part#*=}
		fi
	done
	echo '#include <swaplab/policy.h>'
	for part in "${!body[@]}"; do
		case $part in
		choose | hand) echo "static $frame my_$part($policy)" ;;
		init | resize) echo "static int my_$part($policy)" ;;
		tick | exit) echo "static void my_$part($policy)" ;;
		remove) echo "static void my_$part($policy, $frame f, bool evicted)" ;;
		show) echo "static void my_$part($policy, char *buf, size_t size)" ;;
		*) echo "static void my_$part($policy, $frame f)" ;;
		esac
		echo "{ ${body[$part]} }"
		fields+=".$part = my_$part, "
	done
	echo "static const struct swaplab_policy_ops ops = { .name = \"bad\", $fields };"
	echo 'SWAPLAB_POLICY(bad, ops);'
}

# finds FAULT TRACE [HOOK=BODY | FIELD]...: and the command in the report repeats it
finds() {
	local status=0

	write_policy "${@:3}" >bad.c
	swaplab policy check bad.c >report || status=$?
	matches "^bad.c: $1" "$(<report)"
	matches "^With $2\$" "$(sed -n 2p report)"
	same 1 $status
	grep -m 1 '^  swaplab policy check' report >repeat.sh
	! bash repeat.sh >again || return
	same "$(<report)" "$(<again)"
}

caught() {
	check "$1" finds "${@:2}"
}

table_mistakes() {
	write_policy touch= >bad.c
	refuses 1 "touch.. is never called" swaplab policy check bad.c
	write_policy | sed 's/"bad"/"worse"/' >bad.c
	refuses 1 "calls the policy bad, and its .name is worse" swaplab policy check bad.c
}

refusals() {
	write_policy 'resize=return p->frames < 3 ? -EINVAL : 0;' >bad.c
	matches "no fault in [0-9]+ traces.*refused to start on [1-9]" \
		"$(swaplab policy check --trials 40 bad.c 2>&1)"
	write_policy 'init=return -EINVAL;' >bad.c
	! swaplab policy check --trials 5 bad.c >report || return
	matches "nothing was checked" "$(<report)"
}

given_traces() {
	local all=0,1w,2/3,2/3w,discard:0,clean:1,fetch:1/4,tick,show,busy,nomem,close:2,frames=4
	local check=("$SWAPLAB_ASAN" policy check "$checkout/tools/examples/starter.c") step

	all+=,resident_max=2,buffer=1,batch=2,cluster=2,prefetch=next:2,tracking=window:2,5
	matches "no fault in 1 trace, with 20 steps" "$("${check[@]}" --trace $all)"
	for step in x 128 3/0 1/ frames=0 "0,,1" tick:1 -1; do
		refuses 2 "is no step; there are PAGE, PAGEw," "${check[@]}" --trace "$step"
	done
	refuses 2 "more than 1000 steps" "${check[@]}" --trace "$(yes 0 | head -n 1001 | paste -sd ,)"
	refuses 2 "no mix" "${check[@]}" --frames 2
	refuses 2 "--trials" "${check[@]}" --trials 0
}

# not_for_the_kernel REGEX [OPTION] [HOOK=BODY | FIELD]...: though the simulator runs it
not_for_the_kernel() {
	write_policy "${@:3}" >bad.c
	swaplab sim --policy bad.c --frames 2 --refs 0,1,2
	refuses 1 "$1" swaplab policy check --trials 2 ${2:+"$2"} bad.c
}

module_rules() {
	not_for_the_kernel "bad.c:[0-9]+.*bad.c uses floating point" "" 'tick=p->data[0] = p->count * 0.9;'
	not_for_the_kernel "bad.c:[0-9]+.*puts.*only the C library" "" 'tick=puts("tick");'
	not_for_the_kernel "calloc.*only the C library" "" 'tick=free(calloc(1, 1));'
	not_for_the_kernel "more stack" "" 'tick=volatile char table[9000]; table[p->count] = 1; (void)table;'
	not_for_the_kernel "variable length" "" 'tick=volatile char row[p->frames]; row[0] = 1; (void)row;'
	not_for_the_kernel "bad.c:[0-9]+.*name that the kernel" "" 'tick=u64 current = 1; p->data[0] = current;'
	not_for_the_kernel "bad.c:[0-9]+.*signed and an unsigned" "" 'tick=p->data[0] = min((int)p->data[1], p->count);'
	write_policy 'tick=u32 swap = min(p->count, 5); p->data[0] = clamp((int)swap - 9, -3, (u8)p->now);' >bad.c
	matches "no fault" "$(swaplab policy check --trials 2 bad.c)"
	write_policy | sed '1a #include <sys/types.h>' >bad.c
	refuses 1 "bad.c:2: the kernel has no <sys/types.h>" swaplab policy check --trials 2 bad.c
	write_policy $'tick=\n#ifndef __KERNEL__\nputs("tick");\n#endif\n' >bad.c
	matches "for one form alone.*no fault" "$(swaplab policy check --trials 2 bad.c 2>&1)"
}

bpf_rules() {
	not_for_the_kernel "no state_size.*does not compile as BPF" --bpf '.state_size = 8'
	not_for_the_kernel "bad.c:[0-9]+.*NULL" --bpf \
		'choose=swaplab_young(swaplab_front(p)); return swaplab_front(p);'
	not_for_the_kernel "bad.c:[0-9]+.*NULL" --bpf \
		'choose=swaplab_oldest(p, 0)->data[0]++; return swaplab_front(p);'
	matches "no fault" "$(swaplab policy check --trials 2 --bpf "$checkout/tools/examples/sampler.c")"
}

check "the examples are sound" sound "$checkout"/tools/examples/*.c
check "the built-in policies are sound as outside ones" sound "$checkout"/module/policy/*.c
check "mistakes in the table" table_mistakes
check "a policy may refuse some sizes, but not all" refusals
check "what a module may not use" module_rules
if command -v clang >/dev/null; then
	check "what BPF may not use" bpf_rules
else
	skip "what BPF may not use" "no clang"
fi
check "a given trace" given_traces

caught "no victim" 'choose.. returned NULL' '1 frame, after 2 steps: 0,1' 'load='
caught "a mistake that needs a hit and three frames" 'choose.. returned NULL' \
	'3 frames, after 5 steps: 0,[01],[012],[012],3' \
	'.needs = SWAPLAB_NEEDS_REFERENCES' 'touch=p->data[0] = 1;' \
	'choose=return p->data[0] && p->count > 2 ? NULL : swaplab_front(p);'
caught "a frame kept after a discard" 'choose.. returned a frame that has left' \
	'[12] frames?, after [3-5] steps: .*(discard|close):.*' \
	'remove=if (!evicted) p->data[0] = (unsigned long)f;' \
	'choose=return p->data[0] ? (void *)(unsigned long)p->data[0] : swaplab_front(p);'
caught "a loop that waits for R" 'choose.. does not return while R is set again' \
	'1 frame, after 3 steps: .*busy.*' \
	'choose=while (swaplab_test_and_clear_young(swaplab_front(p))); return swaplab_front(p);'
caught "a loop that calls nothing" 'tick.. does not return' '1 frame, after 1 step: tick' \
	'tick=for (;;) asm volatile("");'
caught "NULL for a helper" 'load.. passed NULL to swaplab_young' '1 frame, after 1 step: 0' \
	'load=swaplab_young(swaplab_front(p));'
caught "a crash on cleaning" 'cleaned.. crashed: Segm' '1 frame, after 2 steps: 0w,clean:0' \
	'cleaned=*(volatile int *)(8 + p->data[0]) = 1;'
caught "an index out of bounds" 'load.. crashed' '3 frames, after 3 steps: 0,1,2' \
	'load=swaplab_enqueue(p, f); f->data[p->count] = 1;'
caught "a parameter at the end of its range" 'resize.. crashed' '1 frame, after 0 steps' \
	'.params = { { "n", "", 1, 0, 2 } }' 'resize=p->data[0] = p->frames / p->param[0]; return 0;'
caught "a size that is not followed" 'choose.. returned NULL' '1 frame, after [34] steps: .*frames=2.*' \
	'init=p->data[0] = p->frames; return 0;' \
	'choose=return p->count > p->data[0] ? NULL : swaplab_front(p);'
caught "pages of two spaces confused" 'load.. crashed: Abort' '2 frames, after 2 steps: (0,[12]/0|[12]/0,0)' \
	'load=if (swaplab_front(p) && (u32)swaplab_front(p)->key == (u32)f->key) abort();
		swaplab_enqueue(p, f);'
caught "a queue that is none" 'load.. passed queue 16' '1 frame, after 1 step: 0' \
	'load=swaplab_push(p, 16, f);'
caught "ranks that were not asked for" 'load.. called swaplab_rank' '1 frame, after 1 step: 0' \
	'load=swaplab_rank(p, f, 0, 0);'
caught "a lookup that was not asked for" 'load.. called swaplab_find' '1 frame, after 1 step: 0' \
	'load=swaplab_find(p, 0);'
caught "a word too many" 'load.. passed word 2 to swaplab_word.., and the last is 1' \
	'1 frame, after 1 step: 0' '.words = 2' 'load=swaplab_word(p, f, 2);'
caught "an array that is too short" 'load.. passed index 2 to swaplab_array_set' \
	'3 frames, after 3 steps: 0,1,2' 'init=return swaplab_array_resize(p, 0, 2);' \
	'load=swaplab_enqueue(p, f); swaplab_array_set(p, 0, p->count, 1);'
caught "an array that is taken for granted" 'load.. passed index 0 .* there is none' \
	'1 frame, after 2 steps: nomem,0' \
	'load=swaplab_enqueue(p, f); swaplab_array_resize(p, 0, 1); swaplab_array_get(p, 0, 0);'
caught "a write to the key" 'load.. changed frame->key' '1 frame, after 1 step: 0' 'load=f->key++;'
caught "a write to the count" 'tick.. changed the policy' '1 frame, after 1 step: tick' \
	'tick=p->count++;'
caught "a text too long" 'show.. wrote past' '1 frame, after 1 step: show' \
	'show=memset(buf, 0, size + 1);'
caught "a leak" 'the policy ended without freeing 1' '1 frame, after 0 steps' \
	'init=p->data[0] = (unsigned long)swaplab_alloc(1, 8); return 0;'
caught "memory that is taken for granted" 'load.. crashed' '1 frame, after 2 steps: nomem,0' \
	'load=swaplab_enqueue(p, f); f->data[0] = (unsigned long)swaplab_alloc(1, 8);
		*(volatile int *)(unsigned long)f->data[0] = 1;' \
	'remove=swaplab_free((void *)(unsigned long)f->data[0]);' \
	'exit=for (struct swaplab_frame *f = swaplab_front(p); f; f = swaplab_newer(p, f))
		swaplab_free((void *)(unsigned long)f->data[0]);'
caught "a static variable" 'a second run chose differently' '2 frames, after 3 steps: 0,1,2' \
	'choose=static int n; return n++ % 3 ? swaplab_front(p) : swaplab_newest(p, 0);'
caught "a display that changes the choice" 'a run without show' '2 frames, after 4 steps: .*show.*' \
	'hand=p->data[0] = 1; return NULL;' \
	'choose=return p->data[0] ? swaplab_newest(p, 0) : swaplab_front(p);'
caught "exit()" 'choose.. ended the process' '1 frame, after 2 steps: 0,1' 'choose=exit(0);'
finish
