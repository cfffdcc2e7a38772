#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# On public traces, the row of linux has the misses that the kernel counts in a run made by hand.
# In small pools both vary from run to run, so each is a median. "make test-linux" runs this.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/linux/lib.sh
. "$checkout/selftests/guest/linux/lib.sh"

cd "$tmp" || exit 1
exec 3>&1
[ -d "$shared/traces" ] || skip_all "no traces in $shared"

median() {
	sort -n | awk '{ value[NR] = $1 } END { print value[int((NR + 1) / 2)] }'
}

in_the_row() {
	swaplab replay --policy "linux:mglru=$2" --swap ram --frames "$1" --no-opt --format pages \
		--csv "$3" >row.csv && csv misses <row.csv
}

# agrees FRAMES MGLRU. The OOM killer ends many runs in small pools, and those do not count.
agrees() {
	local way tries expected misses

	rm -f by_hand.misses in_the_row.misses
	touch by_hand.misses in_the_row.misses
	for ((tries = 0; tries < 40; tries++)); do
		for way in by_hand in_the_row; do
			[ "$(wc -l <$way.misses)" -lt "$runs" ] || continue
			misses=$($way "$@" pages 2>/dev/null) || continue
			echo "$misses" >>$way.misses
		done
	done
	expected=$(median <by_hand.misses) misses=$(median <in_the_row.misses)
	echo "# $misses misses in the row, and $expected by hand" >&3
	within 10 "$expected" "$misses"
}

while read -r file references runs frames; do
	swaplab trace -o - "$shared/traces/$file" 2>/dev/null |
		awk -v most="$references" '!/^#/ && n++ < most { print $1 + 0, /w/ ? "W" : "R" }' >pages
	for size in $frames; do
		check "$file in $size frames, with the two lists" agrees "$size" 0
		check "$file in $size frames, with MGLRU" agrees "$size" 1
	done
done <<'END'
memsim/gcc.trace.gz 1000000 5 512 1024
memsim/swim.trace.gz 1000000 3 512
lirs/sprite.trace.gz 1000000 5 600
lirs/multi2.trace.gz 1000000 3 2000
arc/OLTP.lis.zst 200000 1 5000
END

finish
