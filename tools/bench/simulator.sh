# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2016,SC2154 # fields are for awk; the runner sets $traces, $cachesim and $tmp
#
# The benchmarks of the simulator. Each times a whole process, reading included.

# Millions of references a second that cachesim did on P6, on one core of an AMD EPYC.
declare -rA BASELINE=([lru]=3.4 [clock]=3.7 [arc]=3.4 [s3fifo]=1.5 [opt]=1.7)
declare -rA PEER_NAME=([lru]=LRU [clock]=Clock [arc]=ARC [s3fifo]=S3FIFO [opt]=Belady)

simulate() {
	swaplab sim --csv --no-opt "$@"
}

# Once for all rounds: gcc ten times over, and both traces in the peer's fastest format.
prepare_traces() {
	local copy

	[ ! -e "$tmp/gcc" ] || return 0
	for ((copy = 0; copy < 10; copy++)); do
		zcat "$traces/memsim/gcc.trace.gz"
	done >"$tmp/gcc"
	swaplab trace "$tmp/gcc" -o "$tmp/gcc.oracleGeneral" >/dev/null
	[ -z "$cachesim" ] ||
		swaplab trace "$traces/arc/P6.lis.zst" -o "$tmp/P6.oracleGeneral" >/dev/null
}

# peer TRACE POLICY FRAMES. It leaves its results in the current folder, and runs Belady only
# on a file that has the format in its name.
peer() (
	program=$(realpath "$cachesim")
	cd "$tmp" &&
		"$program" "$1.oracleGeneral" oracleGeneral "${PEER_NAME[$2]}" "$3" --ignore-obj-size 1
)

bench_peer() {
	local policy references

	if [ ! -e "$traces/arc/P6.lis.zst" ] || [ ! -e "$traces/memsim/gcc.trace.gz" ]; then
		skip "$traces lacks arc/P6.lis.zst or memsim/gcc.trace.gz"
		return
	fi
	prepare_traces
	references=$(simulate --frames 1 "$traces/arc/P6.lis.zst" 2>/dev/null | awk -F, 'END { print $3 }')
	for policy in lru clock arc s3fifo opt; do
		elapsed "P6 $policy" simulate --policy $policy --frames 32768 "$traces/arc/P6.lis.zst"
		elapsed "gcc $policy" simulate --policy $policy --frames 256 "$tmp/gcc.oracleGeneral"
		elapsed "gcc $policy, from text" simulate --policy $policy --frames 256 "$tmp/gcc"
		if [ -z "$cachesim" ]; then
			echo "$references ${BASELINE[$policy]}" | sample "P6 $policy, baseline" ms '$1 / $2 / 1000'
			ratio "P6 $policy, baseline" "P6 $policy" '>= 5'
			skip "no --cachesim, so P6 is set against another machine, and gcc against nothing"
			continue
		fi
		elapsed "P6 $policy, cachesim" peer P6 $policy 32768
		elapsed "gcc $policy, cachesim" peer gcc $policy 256
		ratio "P6 $policy, cachesim" "P6 $policy" '>= 5'
		ratio "gcc $policy, cachesim" "gcc $policy" '>= 2'
		ratio "gcc $policy, cachesim" "gcc $policy, from text"
	done
	elapsed 'P6 lru beside opt' swaplab sim --policy lru --frames 32768 "$traces/arc/P6.lis.zst"
	ratio "P6 lru, $([ -n "$cachesim" ] && echo cachesim || echo baseline)" 'P6 lru beside opt' '>= 3'
}

bench_sweep() {
	local all=(--policy all --frames 256:4096:256 --workload zipf:pages=20000:refs=200000)
	local lru=(--jobs 1 --policy lru --workload zipf:pages=20000:refs=2000000)

	elapsed 'all at 16 sizes, one job' simulate --jobs 1 "${all[@]}"
	elapsed 'two jobs' simulate --jobs 2 "${all[@]}"
	ratio 'all at 16 sizes, one job' 'two jobs' '>= 1.5'
	elapsed 'lru at one size' simulate --frames 2000 "${lru[@]}"
	elapsed 'lru at 1,000 sizes' simulate --frames 20:20000:20 "${lru[@]}"
	ratio 'lru at 1,000 sizes' 'lru at one size' '<= 3'
}

bench_growth() {
	local policy workload=uniform:pages=40000:writes=30%

	for policy in $(swaplab policy list --csv | awk -F, 'NR > 1 { print $1 }'); do
		elapsed "$policy" simulate --policy "$policy" --frames 1000 --workload $workload:refs=400000
		elapsed "$policy, 10x references" simulate --policy "$policy" --frames 1000 \
			--workload $workload:refs=4000000
		elapsed "$policy, 10x frames" simulate --policy "$policy" --frames 10000 \
			--workload $workload:refs=400000
		ratio "$policy, 10x references" "$policy" '<= 12'
		ratio "$policy, 10x frames" "$policy" '<= 2'
	done
}

# A row for each policy and size, with the difference in points of hit rate
sample_errors() {
	paste -d , <(cut -d , -f 1,2,5 "$1") <(cut -d , -f 5 "$2") |
		awk -F, 'NR > 1 { print $1, $2, 100 * ($3 > $4 ? $3 - $4 : $4 - $3) }'
}

into() {
	"${@:2}" >"$1"
}

bench_sample() {
	local p6=$traces/arc/P6.lis.zst policy
	local sweep=(--jobs 1 --policy "lru,arc,s3fifo,lirs" --frames "8192,16384,32768,65536,131072,262144" "$p6")

	if [ ! -e "$p6" ]; then
		skip "$traces lacks arc/P6.lis.zst"
		return
	fi
	elapsed 'P6, four policies at six sizes' into "$tmp/whole" simulate "${sweep[@]}"
	elapsed 'a sample of 5%' into "$tmp/sampled" simulate --sample 5% "${sweep[@]}"
	ratio 'P6, four policies at six sizes' 'a sample of 5%' '>= 5'
	for policy in lru arc s3fifo lirs; do
		elapsed "$policy alone" simulate --policy $policy --frames 32768 "$p6"
		elapsed "$policy alone, sampled" simulate --sample 5% --policy $policy --frames 32768 "$p6"
		ratio "$policy alone" "$policy alone, sampled"
		sample_errors "$tmp/whole" "$tmp/sampled" | grep "^$policy " | sort -g -k 3 | tail -n 1 |
			sample "$policy, worst error of the hit rate" points '$3'
	done
}

# study NAME TRACES SIZES: the time and the peak memory of a summary and a report
study() {
	elapsed "$1" /usr/bin/time -f %M -o "$tmp/peak" swaplab sim --policy all --summary \
		--html "$tmp/study.html" --frames "10:$((10 * $3)):10" \
		--workload "zipf:refs=20000:pages=1001..$((1000 + $2))"
	sample "$1, memory" KiB '$1' <"$tmp/peak"
}

bench_study() {
	local more

	study '4 traces at 5 sizes' 4 5
	study '10x traces' 40 5
	study '10x sizes' 4 50
	study '10x both' 40 50
	for more in traces:10 sizes:10 both:100; do
		ratio "10x ${more%:*}" '4 traces at 5 sizes' "<= ${more#*:}"
		ratio "10x ${more%:*}, memory" '4 traces at 5 sizes, memory' "<= ${more#*:}"
	done
}
