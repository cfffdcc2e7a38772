# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2016,SC2154 # fields are for awk; the runner sets $touch and $tmp
#
# The benchmarks that need the module. They take over the first pool.

readonly POOL=/sys/class/swaplab/swaplab0 DEVICE=/dev/swaplab0 CGROUP=/sys/fs/cgroup/swaplab-bench
readonly PER_MISS='$1 / $2 / 1000' RANDOM_WRITES=(pages=8192 warm=4000 refs=24000)

# pool SETTING=VALUE...: the defaults, but for these
pool() {
	local pair

	for pair in buffer=0 policy=clock tracking=auto frames=2048 tick_ms=20 batch=1 prefetch=none \
		cluster=1 resident_max=0 thrashing=report store_delay_us=0 flush=exact "$@"; do
		echo "${pair#*=}" >"$POOL/${pair%%=*}"
	done
}

# The kernel's swap, to a RAM disk, for a program that has 2,048 frames. It fails if the
# machine has swap of its own, since that would take some of the pages.
swap_on() {
	[ "$(wc -l </proc/swaps)" = 1 ] && [ ! -e /dev/ram0 ] &&
		modprobe brd rd_nr=1 rd_size=131072 || return
	page_cluster=$(</proc/sys/vm/page-cluster)
	mkswap /dev/ram0 >/dev/null && swapon /dev/ram0 && echo 0 >/proc/sys/vm/page-cluster &&
		echo +memory >"${CGROUP%/*}/cgroup.subtree_control" && mkdir $CGROUP &&
		echo 8M >$CGROUP/memory.max
}

swap_off() {
	[ -n "${page_cluster:-}" ] || return 0
	echo "$page_cluster" >/proc/sys/vm/page-cluster
	page_cluster=
	rmdir $CGROUP
	swapoff /dev/ram0 && rmmod brd
}

swapped() (
	echo $BASHPID >$CGROUP/cgroup.procs
	exec "$touch" anonymous "$@"
)

# miss CASE SETTING=VALUE...
miss() {
	pool "${@:2}"
	"$touch" $DEVICE "${RANDOM_WRITES[@]}" | sample "$1" us "$PER_MISS"
}

bench_miss() {
	local peer

	"$touch" anonymous pages=32768 | sample floor us "$PER_MISS"
	miss fifo policy=fifo
	miss clock policy=clock
	miss 'clock, flush sweep' policy=clock flush=sweep
	miss 'clock, batch 64' policy=clock batch=64
	"$touch" userfault "${RANDOM_WRITES[@]}" | sample userfaultfd us "$PER_MISS"
	if swap_on; then
		swapped "${RANDOM_WRITES[@]}" | sample swap us "$PER_MISS"
	else
		skip "the kernel's swap: there is swap or a RAM disk already, or no brd or cgroup2"
	fi
	swap_off
	ratio fifo floor '<= 2'
	for peer in swap userfaultfd; do
		ratio $peer fifo '>= 4'
		ratio $peer clock '>= 2.5'
		ratio $peer 'clock, flush sweep' '>= 5'
		ratio $peer 'clock, batch 64' '>= 5'
	done
}

# The warm-up ends the sharing that fork() began, so that no copy is timed.
bench_relatives() {
	local work=(pages=1024 warm=2048 refs=16384 in_order=1) children kind

	pool frames=256 policy=fifo
	for children in 0 256; do
		"$touch" $DEVICE private=1 children=$children "${work[@]}" |
			sample "private memory, $children" us "$PER_MISS"
		swaplab run --frames 256 --policy fifo -- \
			"$touch" anonymous children=$children "${work[@]}" 2>/dev/null |
			sample "a program, $children" us "$PER_MISS"
	done
	for kind in 'private memory' 'a program'; do
		ratio "$kind, 256" "$kind, 0" '<= 1.5'
	done
}

bench_hit() {
	local hits=(pages=1024 warm=100000 refs=30000000)

	pool
	"$touch" anonymous "${hits[@]}" | sample 'ordinary memory' ns '$1 / 3e7'
	"$touch" $DEVICE "${hits[@]}" | sample 'a pool' ns '$1 / 3e7'
	ratio 'a pool' 'ordinary memory' '<= 1.1'
}

bench_bpf() {
	local policy=(--bpf tools/examples/my-clock.c)

	# Under emulation clang takes minutes, so a guest gets it ready-made.
	[ -z "${SWAPLAB_KERNEL:-}" ] || policy=("build/guest/$SWAPLAB_KERNEL/policies/my-clock.bpf.o")
	if ! swaplab policy load "${policy[@]}" >&2; then
		skip "this kernel or command cannot load BPF policies"
		return
	fi
	miss built-in policy=clock
	miss BPF policy=my-clock
	pool
	swaplab policy unload my-clock >&2
	ratio BPF built-in '<= 1.15'
}

bench_scale() {
	local policy kind frames

	for policy in $(swaplab policy list --csv | awk -F, 'NR > 1 && $2 != "future" { print $1 }'); do
		for kind in clean dirty; do
			for frames in 128 12800; do
				pool policy="$policy" frames=$frames tick_ms=0
				"$touch" $DEVICE pages=$((2 * frames)) warm=$((frames / 2)) \
					refs=$((frames > 1000 ? 2 * frames : 6000)) \
					write="$([ $kind = clean ] && echo 0 || echo 1)" |
					sample "$policy $kind $frames" us "$PER_MISS"
			done
			ratio "$policy $kind 12800" "$policy $kind 128" '<= 2'
		done
	done
}

bench_prefetch() {
	local prefetcher order frames

	for prefetcher in $(<$POOL/prefetchers); do
		for order in random sequential; do
			for frames in 128 12800; do
				pool prefetch="$prefetcher" frames=$frames tick_ms=0
				"$touch" $DEVICE pages=$((2 * frames)) warm=$((frames / 2)) \
					refs=$((frames > 1000 ? frames : 3000)) \
					in_order="$([ $order = random ] && echo 0 || echo 1)" |
					sample "$prefetcher $order $frames" us "$PER_MISS"
			done
			ratio "$prefetcher $order 12800" "$prefetcher $order 128" '<= 2'
		done
	done
}

bench_tick() {
	local ticking

	pool policy=aging tick_ms=0 frames=140000
	"$touch" $DEVICE pages=13107 ticks=50 | sample 'a page of 13,107' ns '$1 / 50 / 13107'
	"$touch" $DEVICE pages=131072 ticks=5 >"$tmp/ticks"
	sample 'a page of 131,072' ns '$1 / 5 / 131072' <"$tmp/ticks"
	sample 'that whole tick' us '$1 / 5 / 1000' <"$tmp/ticks"

	"$touch" $DEVICE pages=131072 ticks=1000000 &
	ticking=$!
	until [ "$(<$POOL/stats/resident)" -ge 131072 ]; do sleep 0.2; done
	"$touch" $DEVICE pages=4096 | sample 'a miss meanwhile' us "$PER_MISS"
	kill $ticking
	wait $ticking || true
	ratio 'a page of 131,072' 'a page of 13,107' '<= 1.5'
	ratio 'a miss meanwhile' 'that whole tick' '<= 0.1'
}

bench_threads() {
	local threads rate='$2 / $1 * 1e6'

	for threads in 1 2; do
		pool
		"$touch" $DEVICE "${RANDOM_WRITES[@]}" threads=$threads |
			sample "clock, $threads" misses/ms "$rate"
		pool batch=256
		"$touch" $DEVICE "${RANDOM_WRITES[@]}" threads=$threads |
			sample "batch 256, $threads" misses/ms "$rate"
	done
	if swap_on; then
		for threads in 1 2; do
			swapped "${RANDOM_WRITES[@]}" threads=$threads |
				sample "swap, $threads" misses/ms "$rate"
		done
	else
		skip "the kernel's swap: there is swap or a RAM disk already, or no brd or cgroup2"
	fi
	swap_off
	ratio 'clock, 2' 'clock, 1'
	ratio 'batch 256, 2' 'batch 256, 1' '>= 1'
	ratio 'swap, 2' 'swap, 1'
	ratio 'batch 256, 2' 'swap, 2' '>= 1.5'
}

kernel_bytes() {
	awk '/^(Slab|VmallocUsed):/ { sum += $2 } END { printf "%.0f\n", sum * 1024 }' /proc/meminfo
}

until_stopped() {
	while [[ $(ps -o stat= "$1") = [RSD]* ]]; do sleep 0.2; done
}

# footprint CASE UNIT DIVISOR KEY=N...: what the kernel holds for a program, beyond the pages
footprint() {
	local before holder

	# Let what the last one freed leave its grace period.
	sleep 1
	before=$(kernel_bytes)
	"$touch" $DEVICE stop=1 "${@:4}" >/dev/null &
	holder=$!
	until_stopped $holder
	echo "$before $(kernel_bytes)" | sample "$1" "$2" "(\$2 - \$1) / $3"
	kill -CONT $holder
	wait $holder
}

bench_memory() {
	local frames=$((1 << 20))

	if ! pool frames=$frames 2>/dev/null; then
		skip "a pool of 1M frames: $(<$POOL/error)"
		return
	fi
	footprint 'a frame, of 1M' bytes $frames pages=$frames write=0
	echo 128 | sample 'the limit for a frame' bytes '$1'
	pool frames=16
	footprint 'a stored page' bytes 200000 pages=200000
	echo 32 | sample 'the limit for a stored page' bytes '$1'
	footprint '1 TiB with one page touched' KiB 1024 pages=$((1 << 28)) used=1
	ratio 'a frame, of 1M' 'the limit for a frame' '<= 1'
	ratio 'a stored page' 'the limit for a stored page' '<= 1'
}

bench_overlap() {
	local threads

	pool frames=64 store_delay_us=2000
	for threads in 1 8; do
		"$touch" $DEVICE pages=1024 refs=480 threads=$threads |
			sample "$threads at once" 'ms a miss' '$1 / $2 / 1e6'
	done
	ratio '1 at once' '8 at once' '>= 5'
}

bench_buffer() {
	local buffer

	for buffer in 0 8; do
		pool frames=32 buffer=$buffer store_delay_us=2000
		"$touch" $DEVICE pages=256 refs=150 sleep_us=5000 |
			sample "the wait, buffer $buffer" ms '$3 / $2 / 1e6'
	done
	swaplab replay --csv --no-opt --frames 1 --store-delay-us 2000 \
		--refs "0w,1w$(printf ',0,1%.0s' {1..75})" 2>/dev/null |
		columns miss_cost_ns | sample 'a miss with one operation' ms '$1 / 1e6'
	ratio 'the wait, buffer 0' 'a miss with one operation'
	ratio 'the wait, buffer 8' 'a miss with one operation' '<= 1.25'
}

# All four start together, with their pages in the store. Two that had a head start would keep
# their pages and soon end, and the pool would never thrash.
bench_thrashing() {
	local action start four

	for action in report suspend; do
		pool frames=450
		four=()
		while [ ${#four[@]} -lt 4 ]; do
			"$touch" $DEVICE pages=200 refs=20000 spin_us=50 wait=1 &
			four+=($!)
			until_stopped $!
		done >"$tmp/four"
		pool frames=1
		pool frames=450 store_delay_us=2000 thrashing=$action
		start=$EPOCHREALTIME
		kill -CONT "${four[@]}"
		wait "${four[@]}"
		echo "$start $EPOCHREALTIME" | sample $action s '$2 - $1'
		sort -n -k 4 "$tmp/four" | tail -n 1 | sample "the longest wait, $action" s '$4 / 1e9'
	done
	ratio report suspend '>= 3'
}

bench_run() {
	local sql="CREATE TABLE t AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n
		WHERE i < 200000) SELECT i, hex(i * 2654435761 % 1000003) AS s FROM n;
		CREATE INDEX by_s ON t(s); SELECT count(*) FROM t a JOIN t b USING (s);"

	if ! command -v sqlite3 >/dev/null; then
		skip "there is no sqlite3"
		return
	fi
	elapsed sqlite3 sqlite3 :memory: "$sql"
	elapsed 'sqlite3 in a pool' swaplab run --frames 128M -- sqlite3 :memory: "$sql"
	ratio 'sqlite3 in a pool' sqlite3 '<= 1.15'
}

# run_database OPTION...: under "swaplab run", which leaves its rows in $tmp/runs
run_database() {
	program_database
	swaplab run "$@" --stats "$tmp/runs" -- "${program[@]}" >/dev/null 2>"$tmp/said" ||
		{ cat "$tmp/said" >&2 && false; }
}

# The times are those that the command reports, so its own start and opt's simulation are left out.
bench_sqlite() {
	local policy time

	if ! command -v sqlite3 >/dev/null; then
		skip "there is no sqlite3"
		return
	fi
	run_database --policy linux,clock,arc,s3fifo,opt --frames 50% --swap ram
	while read -r policy time; do
		echo "$time" | sample "$policy" s '$1 / 1e9'
	done < <(columns policy elapsed_ns <"$tmp/runs")
	ratio arc clock '<= 1.2'
	ratio s3fifo clock '<= 1.2'
	ratio opt clock '<= 4'
	ratio clock linux '<= 1'
}

# What flush=sweep does to clock's misses and time, in a small pool and in a large one.
bench_flush() {
	local frames flush misses time

	if ! command -v sqlite3 >/dev/null; then
		skip "there is no sqlite3"
		return
	fi
	for frames in 256 2500; do
		run_database --frames $frames --flush exact,sweep
		while read -r flush misses time; do
			echo "$misses" | sample "misses, $frames $flush" misses '$1'
			echo "$time" | sample "time, $frames $flush" s '$1 / 1e9'
		done < <(columns flush misses elapsed_ns <"$tmp/runs")
		ratio "misses, $frames sweep" "misses, $frames exact"
		ratio "time, $frames sweep" "time, $frames exact"
	done
}

# The worst case for "swaplab run": each turn maps 16 pages, touches one and unmaps them.
bench_mmap() {
	local churn='
import mmap
for _ in range(20000):
    with mmap.mmap(-1, 65536, flags=mmap.MAP_PRIVATE) as pages:
        pages[0] = 1'

	if ! command -v python3 >/dev/null; then
		skip "there is no python3"
		return
	fi
	elapsed 'mapping and unmapping' python3 -S -c "$churn"
	elapsed 'the same in a pool' swaplab run --frames 128M -- python3 -S -c "$churn"
	ratio 'the same in a pool' 'mapping and unmapping'
}
