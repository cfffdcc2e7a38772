#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Settings as files and as module parameters: defaults, changes and refusals.
# Tags: one-cpu
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

defaults=(frames=4096 policy=clock tracking=auto tick_ms=20 buffer=0 prefetch=none cluster=1
	batch=1 resident_max=0 thrashing=report store=ram store_max=0 store_delay_us=0 map_max=0
	flush=exact)
others=(frames=64 policy=aging:bits=4 tracking=window:8 tick_ms=5 buffer=4 prefetch=next:3
	cluster=16 batch=4 resident_max=32 thrashing=suspend store=ram store_max=999
	store_delay_us=10 map_max=100 flush=sweep)

# Sets $now to the settings, in the form and order of those above.
read_settings() {
	local name value words=()

	for name in "${defaults[@]%%=*}"; do
		read -r value <"$pool/$name"
		[[ ! $value =~ \[(.*)\] ]] || value=${BASH_REMATCH[1]}
		words+=("$name=$value")
	done
	now=${words[*]}
}

settings_are() {
	read_settings
	same "$*" "$now"
}

set_and_read() {
	set_pool "$@"
	settings_are "$@"
}

# refused SETTING=VALUE REASON
refused() {
	local before

	read_settings
	before=$now
	refuses 1 "$2" set_pool "$1"
	settings_are "$before"
}

expect_refusal() {
	check "$1 is refused" refused "$@"
}

load_refused() {
	dmesg --clear
	refuses 1 . insmod "$SWAPLAB_KO" "$1"
	matches "$2" "$(dmesg)"
	[ ! -e /dev/swaplab0 ] && [ ! -e /dev/swaplab-control ] && [ ! -e /sys/class/swaplab ]
}

default_parameters() {
	insmod "$SWAPLAB_KO"
	trap 'rmmod swaplab' EXIT
	settings_are "${defaults[@]}"
}

check "defaults" settings_are "${defaults[@]}"
expect_match "policy lists all, the current one in brackets" 'fifo .*\[clock\].* lru ' \
	"$(<"$pool/policy")"
check "each setting reads as it was written" set_and_read "${others[@]}"

expect_refusal policy=belady "'belady'.*fifo.*clock.*sieve"
expect_match "the reason is in the kernel's log" "swaplab.*'belady'" "$(dmesg | tail -n 3)"
expect_refusal policy=aging:bytes=1 "'bytes'.*bits"
expect_refusal policy=aging:bits=0 "bits=0.*from 1"
expect_refusal policy=opt "future.*replay"
expect_refusal policy= "policy"
expect_refusal frames=0 "'0'.*from 1"
expect_refusal frames=-1 "'-1'"
expect_refusal frames=12abc "'12abc'"
expect_refusal frames=4294967360 "'4294967360'"
expect_refusal frames=100000000 "100000000.*(memory|spare)"
expect_refusal frames=4 "buffer 4"
expect_refusal buffer=64 "buffer 64"
expect_refusal tracking=window:0 "'window:0'.*exact"
expect_refusal prefetch=next:0 "'0'.*next.*from 1 to 255"
expect_refusal prefetch=nex "'nex'.*none, next, stride"
expect_refusal cluster=0 "'0'"
expect_refusal thrashing=panic "'panic'.*suspend"
expect_refusal store=/no/such/file "/no/such/file"
set_pool policy=lru
expect_refusal tracking=bits "lru.*exact"

# in_effect SETTING=VALUE...
in_effect() {
	set_pool "$@" && echo "$(<"$pool/tracking_in_effect")"
}
expect_eq "auto samples for lru" sampled:4 "$(in_effect tracking=auto)"
expect_eq "auto has a window for lfu" window:4 "$(in_effect policy=lfu)"
expect_eq "any policy may be sampled" sampled:9 "$(in_effect tracking=sampled:9)"
expect_eq "clock needs no sampling" bits "$(in_effect policy=clock)"
expect_eq "a window of one is exact" exact "$(in_effect tracking=window:1)"

need_to_own_the_module
check "rmmod" rmmod swaplab
check "the defaults of the parameters" default_parameters
check "a bad policy parameter stops the load" load_refused policy=belady "'belady'.*fifo"
check "a bad frames parameter stops the load" load_refused frames=0 "'0'.*from 1"
check "too many frames stop the load" load_refused frames=100000000 100000000
check "insmod with every parameter" insmod "$SWAPLAB_KO" "${others[@]}"
check "the parameters set the first pool" settings_are "${others[@]}"
rmmod swaplab && insmod "$SWAPLAB_KO"
finish
