#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What is said of a comparison: medians, noise, bounds and warnings, from rows made to order.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

cd "$tmp" || exit 1
swaplab sim --csv --no-opt --frames 1 --refs 0 >template 2>/dev/null

# runs POLICY MISSES[,MISSES]... [COLUMN=VALUE]...: a row for each run of a program
runs() {
	local own=

	[[ $1 != linux* ]] || own='kernel=6.12.0 mglru=1 readahead=0 swap_in_ram=1 oom_killed=0 disturbed=0'
	awk -F, -v OFS=, -v misses="$2" -v pairs="policy=$1 engine=run input=program trace=job \
		ran= references= hits= frames=4000 mean_resident=3980 compulsory=500 evictions=100 \
		elapsed_ns=1000000000 status=0 $own ${*:3}" '
		NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; next }
		{
			for (i = split(pairs, pair, " "); i; i--) {
				name = value = pair[i]
				sub(/=.*/, "", name)
				sub(/[^=]*=/, "", value)
				if (!done[name]++)
					$column[name] = value
			}
			count = split(misses, list, ",")
			for (i = 1; i <= count; i++) {
				$column["run"] = i
				$column["misses"] = list[i]
				print
			}
		}' template
}

# said <ROWS
said() {
	cat <(head -n 1 template) - >rows.csv
	"$SWAPLAB_ASAN" report rows.csv 2>&1 | tr -s ' \n' ' '
}

clear=$({ runs linux 1000,1010,990 && runs arc 800,2000,790 frames=9000 &&
	runs arc 800,805,795 && runs fifo 1500,1500,1500; } | said)
expect_match "a row has the median and the spread" ' arc .*4000 3980 800 1\.2% ' "$clear"
expect_match "linux names its kernel" ' linux .* 6\.12\.0, MGLRU on' "$clear"
expect_match "a clear win" 'With 4000 frames, arc beat Linux, with 20\.0% fewer misses' "$clear"
expect_match "a clear loss beside it" 'fifo \(\+50\.0%\) lost to Linux' "$clear"
expect_match "Linux may win" 'Linux beat arc, which had 25\.0% more misses' \
	"$({ runs linux 800,805,795 && runs arc 1000,1010,990; } | said)"

no_winner() {
	local text

	text=$(said)
	matches "$1" "$text"
	[[ $text != *beat* ]]
}
check "a difference within the noise is no win" no_winner '3\.0% fewer misses than Linux, which is within the noise' \
	< <(runs linux 1000,1100,900 && runs arc 970,970,970)
check "nor is one from a single run" no_winner '50\.0% fewer misses than Linux.*--repeat' \
	< <(runs linux 2000 && runs arc 1000)
check "a run that the OOM killer ended is marked, and never compared" no_winner 'OOM-KILLED' \
	< <(runs linux 600,600,600 status=137 oom_killed=1 && runs arc 1000,1001,1002)
expect_match "every repeat counts as a run" '1 of 6 runs failed' \
	"$({ runs linux 600 status=1 frames=9000 && runs linux 900,901 && runs arc 1000,1001,1002; } | said)"
expect_match "a kill by the OOM killer is explained" 'OOM killer.*swap was full' \
	"$(runs linux 600 status=137 oom_killed=1 | said)"

other_frames() {
	no_winner "$1.*fewer misses than Linux, but they may not have had the same frames"
}
check "there is no winner if Linux had extra frames" other_frames 'up to 300 frames more' \
	< <(runs linux 1000,1001 peak_pages=8000 extra_frames=300 && runs arc 800,801)
check "nor if files displaced its pages" other_frames 'pushed about 200 pages out' \
	< <(runs linux 1000,1001 displaced=200 && runs arc 800,801)
expect_match "but a few of either do no harm" 'arc beat Linux' \
	"$({ runs linux 1000,1001 peak_pages=8000 extra_frames=40 displaced=10 && runs arc 800,801; } | said)"

bounds=(opt_misses=800 opt_misses_high=820)
expect_match "a distance from opt lies between two bounds" \
	'arc had 22\.0% to 25\.0% more misses than the optimum, and Linux had 46\.3% to 50\.0% more' \
	"$({ runs linux 1200 "${bounds[@]}" && runs arc 1000 "${bounds[@]}"; } | said)"

ranking_has_bounds() {
	said < <(runs linux 1200 "${bounds[@]}" && runs arc 1000 "${bounds[@]}") >/dev/null
	matches ' arc .*<=\+25\.0%' "$(swaplab report --summary rows.csv 2>&1)"
	swaplab report --html page.html rows.csv >/dev/null 2>&1
	matches '>arc<.*>&#60;=\+25\.0%<' "$(sed -n '/id="ranking"/,/<\/section>/p' page.html)"
}
check "and the rankings mark it as a bound" ranking_has_bounds
expect_match "a tiny difference is not given as 0.0%" 'arc was within 0\.1% of Linux' \
	"$({ runs linux 100001 && runs arc 100000; } | said)"

# warns PATTERN COLUMN=VALUE...: of linux with those values, and not without them
warns() {
	matches "$1" "$({ runs linux 1200 "${@:2}" && runs arc 1000; } | said)"
	[[ ! $({ runs linux 1200 && runs arc 1000; } | said) =~ $1 ]]
}
check "a warning in a small pool" warns 'below 2000 frames' frames=500 mean_resident=490
check "when Linux had too few pages" warns '3000 pages resident' mean_resident=3000
check "when Linux read ahead" warns 'Linux read ahead' readahead=1
check "when a few shared pages were all that it read ahead" warns 'but Linux did not' \
	readahead=1 prefetch=leap
check "when other work swapped" warns 'other work swapped' disturbed=1
check "when the stores differ" warns 'times cannot be compared' swap_in_ram=0
check "when the program did other work" warns 'not do the same work' compulsory=900

unlike() {
	no_winner "$1.* The runs were not alike.* With 4000 frames, arc had 20\.0% fewer misses"
}
check "runs that touched other pages have no winner" unlike '500 pages under arc and 900 under fifo' \
	< <(runs arc 800,801 && runs linux 1000,1001 && runs fifo 950,951 compulsory=900)
check "nor have those that differ from the first" unlike 'same work under arc as in its first run' \
	< <(runs linux 1000,1001 && runs arc 800,801 unlike_first=1)
check "nor has Linux, if it needed fewer pages" unlike 'far fewer pages under linux' \
	< <(runs linux 1000,1001 unlike_first=1 && runs arc 800,801)

finish
