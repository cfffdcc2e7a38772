# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2016,SC2154 # fields are for awk; the runner sets $traces and $tmp
#
# How far the misses of linux-lru and mglru are from those of the kernel's own reclaim.

readonly MODELS=linux-lru,mglru
# Below this, one batch of reclaim is a large share of the memory.
readonly LARGE_POOL=2000

# compare_models CASE, of lines with a policy, its frames and its misses on standard input
compare_models() {
	local -A misses=() real=([linux-lru]=linux:mglru=0 [mglru]=linux:mglru=1)
	local policy frames count

	while read -r policy frames count; do
		echo "$count" | sample "$1 $frames $policy" misses '$1'
		misses[$policy]=$count
		[ -n "${real[$policy]:-}" ] || continue
		ratio "$1 $frames $policy" "$1 $frames ${real[$policy]}"
		[ "$frames" -lt $LARGE_POOL ] ||
			echo "$count ${misses[${real[$policy]}]}" >>"$tmp/pairs-$policy"
	done
}

median_distances() {
	local policy

	for policy in ${MODELS/,/ }; do
		awk '{ print 100 * ($1 > $2 ? $1 - $2 : $2 - $1) / $2 }' "$tmp/pairs-$policy" | sort -g |
			awk '{ at[NR] = $1 } END { print at[int((NR + 1) / 2)], at[int(NR / 2) + 1] }' |
			sample "$policy, median distance in large pools" % '($1 + $2) / 2'
		rm "$tmp/pairs-$policy"
	done
}

# on_linux POLICY FRAMES INPUT...: the OOM killer may strike by chance, so it has several tries.
on_linux() {
	for _ in {1..8}; do
		swaplab replay --csv --no-opt --policy "$1" --swap ram --frames "${@:2}" \
			>"$tmp/row" 2>"$tmp/said" || continue
		columns policy frames misses <"$tmp/row"
		return
	done
	cat "$tmp/said" >&2
	return 1
}

# on_trace CASE SIZES INPUT...
on_trace() {
	local frames

	for frames in $2; do
		{
			on_linux linux:mglru=0 "$frames" "${@:3}"
			on_linux linux:mglru=1 "$frames" "${@:3}"
			swaplab sim --csv --no-opt --policy $MODELS --frames "$frames" "${@:3}" 2>/dev/null |
				columns policy frames misses
		} </dev/null | compare_models "$1"
	done
}

# on_public FILE REFERENCES SIZES
on_public() {
	local name=${1##*/}

	if [ ! -e "$traces/$1" ]; then
		skip "$traces lacks $1"
		return
	fi
	head -n "$2" >"$tmp/trace" < <(swaplab trace -o - "$traces/$1" 2>/dev/null)
	on_trace "${name%%.*}" "$3" --format pages "$tmp/trace"
}

bench_models() {
	on_public arc/OLTP.lis.zst 200000 "5000 20000"
	on_public cloudphysics/cloudPhysicsIO.oracleGeneral.bin.zst 200000 20000
	on_public lirs/2_pools.trace.gz 200000 "2000 5000"
	on_public lirs/gli.trace.gz 200000 2000
	on_public lirs/multi2.trace.gz 200000 "2000 3000"
	on_public lirs/sprite.trace.gz 200000 "600 2000"
	on_public memsim/gcc.trace.gz 1000000 "512 1024"
	on_public memsim/swim.trace.gz 1000000 512
	on_trace scan 2000 --workload scan:pages=20000:set=1500:run=6000:length=3000:refs=100000
	on_trace phases 2000 --workload phases:pages=20000:set=1500:length=20000:refs=200000
	on_trace loop 2000 --workload loop:pages=2200:refs=22000
	median_distances
}
