#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# One call of swaplab run holds policies against Linux, the optimum and the program alone.
# Tags: one-cpu kernel-independent
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/linux/lib.sh
. "$checkout/selftests/guest/linux/lib.sh"

need_programs sqlite3 python3 gnuplot
cd "$tmp" || exit 1
export LC_ALL=C
exec </dev/null

cat >queries.sql <<'END'
create table t(id integer primary key, body text);
insert into t select value, zeroblob(1900) from generate_series(1, 2400);
select sum(length(body)) from generate_series(1, 1500) cross join t where id = value * value % 2399 + 1;
select sum(length(body)) from t;
END
sqlite3 <queries.sql >answer

# The input is a pipe, which the command has to keep for the later runs.
compare() {
	swaplab run --policy none,linux,clock,arc,opt --frames 25%,50% --repeat 2 --swap ram \
		--stats runs.csv --html out.html --plot out.svg -- sqlite3 < <(cat queries.sql) >out 2>said
	same "$(for _ in {1..16}; do cat answer; done)" "$(<out)"
}
check "every run gets the same input" compare

expect_eq "repeats are interleaved, and opt has one run" \
	"none linux linux clock clock arc arc opt opt none linux linux clock clock arc arc" \
	"$(csv policy <runs.csv | xargs)"
expect_match "progress says how much is left" 'run 15 of 15: arc, [0-9]+ frames; about .* left' "$(<said)"

shares() {
	local frames peak

	while read -r frames peak; do
		within 2 $((peak / 2)) "$frames"
	done < <(csv frames_share policy frames peak_pages <runs.csv | sed -n 's/^0.50* clock //p' | grep .)
	test -n "$(csv frames_share <runs.csv | grep '^0.5')"
}
check "a share is one of the program's peak" shares

# Linux frees pages in batches, and one of these short runs has only a few samples of that.
same_memory() {
	local policy

	for policy in linux clock; do
		csv policy frames mean_resident <runs.csv | grep "^$policy " >means
		same 4 "$(wc -l <means)"
		within 15 100 "$(awk '{ sum += $3 / $2 } END { printf "%.0f", 100 * sum / NR }' means)"
	done
}
check "Linux and the pools have the same memory" same_memory

expect_match "the table names the tracking and the kernel, and has spreads and bounds" \
	"tracking .*misses +spread .*vs-opt +elapsed +spread.*linux .*<=.*$(uname -r | tr + .), MGLRU.*arc +sampled:4 .*opt +window:.*the upper is" \
	"$(<said)"
expect_match "and a sentence follows" 'With [0-9]+ frames, .*Linux.*the program alone.*the optimum' \
	"$(tr -s ' \n' ' ' <said)"
check "the page and the plot have linux" grep -q linux out.html
check "the plot too" grep -q '>linux<' out.svg
expect_eq "report gives the same table again" "$(grep -E '^(policy|none|linux|clock|arc|opt) ' said | head -n 10)" \
	"$(swaplab report runs.csv 2>/dev/null | grep -E '^(policy|none|linux|clock|arc|opt) ' | head -n 10)"

alike() {
	same 0 "$(csv unlike_first <runs.csv | sort -u)"
	[[ $(<said) != *alike* ]]
}
check "runs of the same work are taken for that" alike

cat >pages.c <<'END'
#include <stdlib.h>
#include <unistd.h>

static volatile char memory[2000][4096];

/* With "read" it writes none of its pages. With the name of a file it works only once. */
int main(int argc, char **argv)
{
	if (*argv[1] != 'r' && unlink(argv[1]))
		return 0;
	for (int i = 0; i < 4000; i++)
		if (*argv[1] == 'r')
			(void)*memory[i % 2000];
		else
			*memory[i % 2000] = 1;
}
END
gcc -o pages pages.c

# unlike MARKS POLICIES ARGUMENT
unlike() {
	touch once
	swaplab run --policy "$2" --frames 50% --repeat 2 --swap ram --stats unlike.csv -- \
		./pages "$3" 2>told
	same "$1" "$(csv unlike_first <unlike.csv | xargs)"
	matches 'warning: .*first run.*The runs were not alike' "$(<told)"
	[[ $(<told) != *beat* ]]
	test "$(csv policy peak_pages mean_resident <unlike.csv | awk '/^linux/ { print $2 + $3; exit }')" -lt 500
}
check "Linux's page of zeros wins no comparison" unlike "1 0 1 0" linux,clock read
check "nor does a program that worked only in its first run" unlike "1 1 1 1" linux,clock once
check "and Linux is not charged that run's misses" \
	test "$(csv policy misses <unlike.csv | awk '/^linux/ { print $2; exit }')" -lt 500

# The shell stays behind with a few pages, and is all that the last samples see.
ends_small() {
	touch once
	swaplab run --policy clock --frames 1000 --stats small.csv -- sh -c './pages once; sleep 0.3'
	within 5 1000 "$(csv mean_resident <small.csv)"
	swaplab run --policy opt --frames 1000 --stats small.csv -- sh -c ': >once; ./pages once; :'
	within 5 1000 "$(csv mean_resident <small.csv)"
}
check "the resident pages are those of the time of paging" ends_small

as_json() {
	swaplab run --policy none,clock --frames 50% --json -- echo hello 2>said |
		python3 -S -c 'import json, sys; print(*(row["policy"] for row in json.load(sys.stdin)))' >names
	same "none clock" "$(<names)"
	grep -qx hello said
}
check "--json has standard output to itself" as_json

# Exact tracking is slow, so this leaves out the stack and has less work.
bounds_hold() {
	local exact low high record=(swaplab record --manage heap --frames '60,120')

	sed -i 's/2400/300/; s/2399/299/; s/1500/200/' queries.sql
	swaplab record --manage heap -o exact.trace -- sqlite3 <queries.sql
	"${record[@]}" --policy opt -o window.trace --stats bounds.csv -- sqlite3 <queries.sql
	same "$(csv opt_misses opt_misses_high <bounds.csv)" \
		"$(swaplab sim --frames 60,120 --csv window.trace | csv opt_misses opt_misses_high)"
	swaplab sim --frames 60,120 --csv exact.trace | csv opt_misses |
		paste - <(csv opt_misses opt_misses_high <bounds.csv) | tee bounds
	same 2 "$(wc -l <bounds)"
	while read -r exact low high; do
		test "$low" -le "$exact" -a "$exact" -le "$high"
		within 10 "$low" "$high"
	done <bounds
}
check "sqlite's bounds hold the optimum of its exact recording, within 10%" bounds_hold

failed_opt() {
	refuses 3 'opt +.* 100 +- +- +- .* 3 FAILED' swaplab run --policy opt --frames 100 \
		--stats failed.csv -- sh -c 'exit 3'
	same "100,,3" "$(csv frames misses status <failed.csv | tr ' ' ,)"
	matches '3 FAILED' "$(swaplab report failed.csv 2>&1)"
}
check "an opt whose run failed has no counts" failed_opt
expect_error "none alone gives no plot, and says why" 1 'none has no misses' \
	swaplab run --policy none --plot none.svg -- true

expect_error "a first run that fails ends the comparison" 3 'nothing to compare' \
	swaplab run --frames 50% -- sh -c 'exit 3'

finish
