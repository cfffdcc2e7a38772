#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Studies: sweeps over traces and settings, the summary, samples, shards and swaplab report.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

need_programs jq parallel
cd "$tmp" || exit 1
echo 0,1,2,0,1,3,0,3,1,2,1 >textbook
echo 1,2,3,4,1,2,5,1,2,3,4,5 >belady
seq 2000 | awk '{ print $1 * $1 % 401 ($1 % 3 ? "" : "w") }' >squares
hostile=$'=a,"b"\n<c>'
cp textbook "$hostile"
study=(--policy "lru,clock,aging:bits=2/8,opt" --tick "auto,7" --frames "10%,50%,90%" --warmup 10%
	squares belady "$hostile")

sim() {
	"$SWAPLAB_ASAN" sim "$@"
}

report() {
	"$SWAPLAB_ASAN" report "$@"
}

# column "NAME..." OPTION...: those columns of every row, on one line
column() {
	sim --csv "${@:2}" 2>/dev/null | csv "$1" | paste -sd ' '
}

ranges_and_lists() {
	same "aging:bits=2 aging:bits=3 aging:bits=8 aging:bits=10 aging:bits=30" \
		"$(column policy --policy aging:bits=2..3/8,aging:bits=3/10..49..20 textbook)"
	same "10 0 10 1 100 0 100 1" "$(column "tick buffer" --tick 10,100 --buffer 0..1 textbook)"
	same "none next:1 next:4" "$(column prefetch --prefetch none,next:1/4 textbook)"
	same "loop:pages=2 2 loop:pages=3 3 uniform 100" \
		"$(column "trace trace_pages" --workload loop:pages=2..3,uniform)"
	same "random:seed=18446744073709551614 random:seed=18446744073709551615" \
		"$(column policy --policy random:seed=18446744073709551614..18446744073709551615 belady)"
}

all_follows_each_tracking() {
	column "tracking policy" --policy all --tracking bits,exact textbook >rows
	matches "exact lru" "$(<rows)"
	matches "bits clock" "$(<rows)"
	same 0 "$(grep -c 'bits lru' rows)"
}

shares() {
	same "textbook 1 textbook 2 textbook 4 squares 20 squares 101 squares 201" \
		"$(column "trace frames" --frames 50%,10%,100% textbook squares)"
	same "0.100000 0.300000 0.500000" "$(column frames_share --frames 10%:50%:20% squares)"
}

# Each row is run again from its own columns, and must give the same counts.
rows_repeat() {
	local counts='[.misses, .writebacks, .ticks, .hits, .amat_ns, .stall_ns, .opt_misses]' row

	sim --json --policy aging:bits=2/8,lru --tick auto,7 --frames 20%,40% --warmup 10% --td 3ms \
		--workload zipf:seed=3:writes=30% --sample 50% >rows.json
	sim --json --buffer 0,2 --cluster 2 --frames 9 --format pages squares >>rows.json
	sim --json --frames 2 --refs 1,2w,3,1 >>rows.json
	same 15 "$(jq -s 'add | length' rows.json)"
	jq -c '.[]' rows.json | while read -r row; do
		same "$(jq -c "$counts" <<<"$row")" "$(eval "swaplab $(jq -r '@sh "\(.engine) --json
			--policy \(.policy) --frames \(.frames) --tick \(.tick) --warmup \(.warmup)
			--buffer \(.buffer) --cluster \(.cluster) --sample \((.sample // 1) * 100)%
			--td \(.td_ns)ns " + (.input_options // "") +
			(if .input == "file" then " " else " --\(.input) " end) + @sh "\(.trace)"
			| gsub("\\s+"; " ")' <<<"$row")" | jq -c ".[0] | $counts")"
	done
}

# With 3 frames fifo misses at references 1, 2, 3, 6, 7, 9 and 10, and opt at 1, 2, 3, 6 and 10.
warmup() {
	local options=(--policy fifo --frames 3 textbook)

	same "6 4 1 2" "$(column "references misses compulsory opt_misses" --warmup 5 "${options[@]}")"
	same "6 5 3" "$(column "warmup references misses" --warmup 50% "${options[@]}")"
	same "0 0 0.000000" "$(column "misses opt_misses opt_distance" --warmup 10 "${options[@]}")"
	same "6 1" "$(column misses --warmup 5 --policy lru --frames 1,4 textbook)"
	refuses 1 "leaves none of the 11 references" sim --warmup 11 textbook
}

seeds() {
	local options=(--policy random:seed=1..3 --frames 20 --workload "80-20:seed=1..2")

	same "$(sim --csv "${options[@]}" | csv misses | awk '
		{ sum += $1; squares += $1 * $1; most = $1 > most ? $1 : most }
		END { printf "80-20 random 6 %f %f %d", sum / NR,
			sqrt((squares - sum * sum / NR) / (NR - 1)), most }')" \
		"$(column "trace policy seeds misses_mean misses_deviation misses_most" --spread \
			"${options[@]}")"
	matches $'\nOver the seeds:\n[^\n]*\nrandom +20 +6 ' "$(sim "${options[@]}")"
	refuses 1 "needs several seeds" sim --spread textbook
}

# With 3 frames, lru, fifo and opt miss 5, 7 and 5 times on textbook, and 10, 9 and 7 on belady.
summary() {
	local options=(--summary --policy "fifo,lru" --frames 3 textbook belady)

	same "1 lru 2 1 0.195229 2 fifo 2 1 0.341641" \
		"$(column "rank policy cases wins mean_distance" "${options[@]}")"
	same "0.042857 0.214286 0.385714 0.087302" "$(column "opt_distance_p10 opt_distance_median
		opt_distance_p90 fifo_reduction_median" --summary --policy lru --frames 3 textbook belady)"
	matches $'\n\nRanked by misses on 2 traces with 3 frames:\n[^\n]*\n +1 +lru ' \
		"$(sim "${options[@]:1}")"
	same " 4 3 2 4 2" "$(column "frames cases" --summary --frames 3,4 textbook belady)"
}

# lru has fewer misses in all, but has over twice those of mru in one case of the two.
every_case_counts_the_same() {
	same "mru lru" "$(column policy --summary --policy lru,mru --frames 49 \
		--workload loop:refs=1000,80-20:refs=100000)"
}

stall() {
	local options=(--policy "clock,enhanced-clock" --frames 40 --workload 80-20:writes=20%)

	same "9000.00" "$(column stall_ns --td 1us --frames 3 --refs 0w,1w,2w,3w,4w,5w)"
	same "6000.00" "$(column stall_ns --td 1us --frames 3 --buffer 1 --refs 0w,1w,2w,3w,4w,5w)"
	same "clock enhanced-clock" "$(column policy --summary "${options[@]}")"
	same "enhanced-clock clock" "$(column policy --summary --rank stall "${options[@]}")"
}

ticks() {
	local options=(--frames 2000 --workload zipf:pages=5000:refs=100000) tick

	tick=$(column tick --policy aging --tick auto "${options[@]}")
	matches "tick 100 is far too short for aging with 2000 frames, where $tick would suit" \
		"$(sim --policy aging "${options[@]}" 2>&1)"
	matches "too long" "$(sim --policy nru --tick 90000 "${options[@]}" 2>&1)"
	[ "$(column misses --policy aging --tick auto "${options[@]}")" -lt \
		"$(column misses --policy aging "${options[@]}")" ]
	{
		sim --policy aging --tick "$tick" "${options[@]}"
		sim --policy aging --tick 10,100 "${options[@]}"
		sim --policy clock "${options[@]}"
	} >quiet 2>&1
	same 0 "$(grep -c 'far too' quiet)"
}

idle_options_are_not_listed() {
	same 0 "$(swaplab sim --help | grep -cE -- '^  --(tick-ms|thrashing|flush|store|store-delay-us) ')"
	same 2 "$(swaplab replay --help | grep -cE -- '^  --(tick-ms|thrashing|flush|store|store-delay-us) ')"
	matches "no effect" "$(sim --tick-ms 5 --thrashing kill textbook 2>&1)"
	matches "flush has no effect" "$(sim --flush sweep textbook 2>&1)"
}

sample() {
	local options=(--policy "lru,s3fifo" --frames "2000,8000" --no-opt
		--workload zipf:pages=20000:refs=300000:alpha=0.7)

	swaplab sim --csv "${options[@]}" | csv hit_rate compulsory >whole
	sim --csv --sample 20% "${options[@]}" 2>notes | csv hit_rate compulsory sample >sampled
	same 4 "$(paste -d ' ' whole sampled |
		awk '$1 != $3 && ($1 - $3) ^ 2 < 0.02 ^ 2 && $2 == $4 && $5 == 0.2' | wc -l)"
	same 0 "$(grep -c trust notes)"
	matches "fewer than 100 frames at sizes up to 2000.*sample +frames.*lru +2% +2000 " \
		"$(sim --sample 2% "${options[@]}" 2>&1)"
	refuses 1 "has no reference to count" sim --sample 0.0001% textbook
}

a_bad_trace_spoils_no_other() {
	printf '1\n2\n-\n' >bad
	refuses 1 "cannot read none" sim textbook none
	refuses 1 "bad.*1 of the 3 traces failed" sim textbook bad belady
	same "textbook belady" "$(sim --csv textbook bad belady 2>/dev/null | csv trace | xargs)"
}

# shards_join N
shards_join() {
	local shard

	for ((shard = $1; shard; shard--)); do
		swaplab sim --shard "$shard/$1" "${study[@]}" >"$1-$shard.csv"
	done
	report --csv "$1"-*.csv | diff whole.csv -
	diff <(swaplab sim "${study[@]}") <(report "$1"-*.csv)
	diff <(swaplab sim --summary --rank stall --json "${study[@]}") \
		<(report --summary --rank stall --json "$1"-*.csv)
}

gnu_parallel() {
	HOME=$tmp parallel --will-cite --quote swaplab sim --shard {}/4 "${study[@]}" ::: 4 2 1 3 |
		report --csv - | diff whole.csv -
}

parts_are_checked() {
	refuses 1 "only 60 of its 90 rows: no row is from shard 2/3$" report 3-1.csv 3-3.csv
	refuses 1 "shard 1/3 is there twice, at 3-1.csv:[0-9]+ and " report 3-*.csv ./3-1.csv
	refuses 1 "on squares is there twice" report whole.csv 3-*.csv
	sed 2d 3-2.csv >short.csv
	refuses 1 "only 89 of its 90 rows: every shard is there" report 3-1.csv short.csv 3-3.csv
	head -c -3 3-2.csv >short.csv
	refuses 1 "short.csv:[0-9]+: .*cut short" report 3-1.csv short.csv 3-3.csv
	head -c -120 3-2.csv >short.csv
	refuses 1 "short.csv:[0-9]+: .*cut short" report 3-1.csv short.csv 3-3.csv
	sim --shard 2/3 --buffer 0 --td hdd "${study[@]}" >other.csv
	refuses 1 "another command" report 3-1.csv other.csv 3-3.csv
}

released_shard_joins() {
	local old=$checkout/selftests/host/study/c71122c-shard.csv
	local options=(--policy "lru,clock" --frames 2 --refs "1,2,3,1")

	swaplab sim --shard 2/2 "${options[@]}" >new.csv
	[[ $(head -n 1 new.csv) = "$(head -n 1 "$old")",* ]]
	diff <(swaplab sim "${options[@]}") <(report "$old" new.csv)
}

separate_results_join() {
	sim --csv --frames 3 --policy lru - <textbook >lru.csv
	sim --csv --frames 3,4 --policy fifo - <textbook |
		sed '1s/^/\xef\xbb\xbf/; s/$/\r/' >spreadsheet.csv
	same "lru 5 fifo 7 fifo 4" "$(report --csv lru.csv spreadsheet.csv | csv policy misses | xargs)"
	matches "not run in every case" "$(report --summary lru.csv spreadsheet.csv 2>&1)"
	sim --csv --frames 3 - <belady >belady.csv
	refuses 1 "two traces with one name" report lru.csv belady.csv
	sed '2s/,3,/,x,/' lru.csv >bad.csv
	refuses 1 "bad.csv:2: frames 'x' is not" report bad.csv
	refuses 1 "textbook:1: there is no column" report textbook
	refuses 1 "no result" report /dev/null
	refuses 2 "is the input" report lru.csv --html lru.csv
}

check "parameters, settings and workloads take ranges and lists" ranges_and_lists
check "--policy all is what each tracking can run" all_follows_each_tracking
check "--frames takes shares of each trace's pages" shares
check "a row holds all that is needed to repeat it" rows_repeat
check "--warmup leaves the first references out of every count" warmup
check "seeds have a mean and a spread" seeds
check "the summary has the percentiles of its cases" summary
check "in a ranking every case counts the same" every_case_counts_the_same
check "the stall counts the writes that a miss waits for" stall
check "an unsuitable tick is pointed out, and auto fits it" ticks
check "--help leaves out options with no effect" idle_options_are_not_listed
check "a sample comes near the whole, and is marked" sample
check "a bad trace spoils no other" a_bad_trace_spoils_no_other
sim --csv "${study[@]}" >whole.csv 2>/dev/null
check "3 shards, joined, equal the whole" shards_join 3
check "so do more shards than a trace has runs" shards_join 37
check "so do shards from GNU parallel, in one stream" gnu_parallel
check "a missing, doubled, short or foreign part is noticed" parts_are_checked
check "a shard from a release joins a new one, and no column has moved" released_shard_joins
check "results of separate commands join, and bad ones are refused" separate_results_join

while IFS='|' read -r call reason; do
	read -ra words <<<"$call"
	expect_error "a wrong call: $call" 2 "$reason" "$SWAPLAB_ASAN" "${words[@]}"
done <<'END'
sim textbook --policy aging:bits=8..2|'8..2' is no range
sim textbook --policy aging:bits=60..64|bits=64.*from 1 to 63
sim textbook --tick 1..9..0|is no range
sim textbook --tick 1..99999|more than 10000 values
sim textbook --tick 1..999 --batch 1..999|more than 100000 combinations
sim textbook --tick soon|or auto
sim textbook --frames 5,10%|every size with % or none
sim textbook --frames 101%|not a share
sim textbook --frames 9%:3%|write 3%:9%
sim textbook --sample 5|not a share
sim textbook --sample 5% --prefetch next:1|neighbouring pages
sim textbook --shard 0/3|I from 1 to N
sim textbook --shard 1/3 --html a.html|to swaplab report
sim textbook belady --steps|one whole trace
sim textbook belady --plot a.svg|use --html
sim textbook --rank time|neither misses nor stall
sim textbook --rank stall --csv|add --summary
report|no input
END
finish
