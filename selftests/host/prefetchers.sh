#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The prefetchers in the simulator: their counts, their names, and those of a user.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

cd "$tmp" || exit 1
need_programs python3 cc

# Runs up and down with some noise, across page tables, in two regions that lie far apart.
awk 'function below(bound) {
		state = (state * 48271 + 11) % 2147483647
		return state % bound
	}
	BEGIN {
		for (i = 0; i < 6000; i++) {
			if (!below(40)) {
				stride = below(7) - 3
				region = below(2)
			}
			page = stride ? (page + stride + 200) % 200 : below(200)
			printf "%.0f\n", region * 6000000000 + 400 + (below(10) ? page : below(200))
		}
	}' >pages

# counts PREFETCHER FRAMES
counts() {
	"$SWAPLAB_ASAN" sim --csv --no-opt --policy fifo --prefetch "$1" --frames "$2" pages 2>/dev/null |
		csv misses prefetched prefetch_used
}

as_the_model() {
	for frames in 16 50 150; do
		same "$(python3 "$checkout/selftests/model/prefetchers.py" "$1" $frames <pages)" \
			"$(counts "$1" $frames)"
	done
}

copy_is_sound() {
	matches "sim --prefetch ./my-$1.c,$1," "$(swaplab policy new "my-$1" --from "$1")"
	same "$(counts "$1:6" 1,2,50)" "$(counts "./my-$1.c:6" 1,2,50)"
	matches "no fault in 30 traces, .* requests$" "$(swaplab policy check --trials 30 "my-$1.c")"
}

# mine INIT FETCH: writes mine.c, whose hooks have those bodies
mine() {
	cat >mine.c <<-EOF
		#include <swaplab/prefetch.h>
		static int init(struct swaplab_policy *policy) { $1; return 0; }
		static void fetch(struct swaplab_policy *policy, u64 key, bool first) { $2; }
		static const struct swaplab_policy_ops ops = { .name = "mine", .init = init, .fetch = fetch };
		SWAPLAB_POLICY(mine, ops);
	EOF
}

# prefetched FRAMES REFS
prefetched() {
	"$SWAPLAB_ASAN" sim --csv --no-opt --policy fifo --prefetch ./mine.c --frames "$1" --refs "$2" |
		csv prefetched prefetch_used
}

is_bounded() {
	mine "swaplab_set_reach(policy, 5000)" "swaplab_repeat(4000) swaplab_prefetch(policy, ++key)"
	same "255 0" "$(prefetched 1000 0)"
	same "9 0" "$(prefetched 10 0)"
	refuses 1 "fetch\(\) asked for more than 255 pages" checked
}

reaches() {
	mine "" "swaplab_prefetch(policy, key + 64); swaplab_prefetch(policy, key + 65)"
	same "1 1" "$(prefetched 9 0,64)"
	mine "" "swaplab_prefetch(policy, 77000000000)"
	same "0 0" "$(prefetched 2 0,77000000000)"
	same "1 1" "$(prefetched 2 77000000000,0,1,2,77000000000)"
	# Page 0 has the place 0, but 100000 does not have the place 100000.
	mine "" "if (!key) swaplab_prefetch(policy, 100000)"
	same "1 1" "$(prefetched 2 100000,1,2,0,100000)"
}

has_a_clock() {
	mine "" "if (policy->now == 2) swaplab_prefetch(policy, key + 1)"
	same "1 1" "$(prefetched 9 0,10,20,21,30)"
}

array_is_too_long() {
	mine "return swaplab_array_resize(policy, 0, 100ULL * policy->frames)" ""
	refuses 2 "cannot start with 20000 frames: .*more than 64 for each frame" \
		swaplab sim --prefetch ./mine.c --frames 20000 --refs 0
}

checked() {
	swaplab policy check --trials 30 mine.c >&2
}

check_finds_mistakes() {
	mine "swaplab_prefetch(policy, 1)" ""
	refuses 1 "init\(\) called swaplab_prefetch\(\), which works only in fetch" checked
	mine "" "static u64 count; swaplab_prefetch(policy, key + ++count)"
	refuses 1 "a second run chose differently" checked
	mine "" "swaplab_prefetch(policy, 9 / (key - 1))"
	refuses 1 "fetch\(\) crashed" checked
}

stray_hooks_are_refused() {
	mine "" ""
	sed -i 's/.init = init/.tick = (void *)init/' mine.c
	refuses 1 "prefetcher mine has tick\(\), which only a policy gets" \
		swaplab sim --prefetch ./mine.c --refs 0
	sed -i 's/.tick =/.choose =/; s/.fetch = /.wasted = (void *)/' mine.c
	refuses 1 "policy mine has wasted\(\), which only a prefetcher gets" \
		swaplab sim --policy ./mine.c --refs 0
}

check "readahead counts as the model does" as_the_model readahead
check "leap counts as the model does" as_the_model leap
expect_eq "next keeps its released counts" "4087 7918 1482" "$(counts next:3 50)"
expect_eq "stride keeps its released counts" "2577 3410 2720" "$(counts stride:7 50)"
for name in next stride readahead leap; do
	check "$name counts the same as a plug-in, and passes the check" copy_is_sound $name
done
check "a miss loads at most 255 pages, and no more than fit" is_bounded
check "a new page must be within reach, and an old one may be anywhere" reaches
check "its clock counts the calls" has_a_clock
check "the limit on an array is named" array_is_too_long
check "the check finds a prefetcher's mistakes" check_finds_mistakes
check "a hook that would never be called is refused" stray_hooks_are_refused

# 0 brings 1 and 2, and 9 brings 10 and 11.
expect_eq "accuracy and coverage" " ,0.250000 0.333333" "$(swaplab sim --csv --frames 9 --refs 0,1,9 \
	--prefetch none,next:2 | csv prefetch_accuracy prefetch_coverage | paste -sd ,)"
expect_eq "what the warm-up has prefetched gives no accuracy above 1" 1.000000 "$(swaplab sim --csv \
	--prefetch next:8 --frames 64 --warmup 10 --refs "$(seq -s , 0 19)" | csv prefetch_accuracy)"
expect_eq "the list has them apart" "next,stride,readahead,leap" \
	"$(swaplab policy list --csv --prefetchers | csv policy | paste -sd ,)"
expect_eq "a list, a range and a key" "none,next:1,next:2,leap:history=8" \
	"$(swaplab sim --csv --refs 0 --prefetch none,next:1..2,leap:history=8 | csv prefetch | paste -sd ,)"
while IFS='|' read -r options message; do
	# shellcheck disable=SC2086 # several words
	expect_error "$options" 2 "$message" swaplab sim --refs 0 $options
done <<'EOF'
--prefetch belady|unknown prefetcher 'belady'; the known ones are none, next, stride, readahead, leap
--prefetch next:0|'0': prefetcher next takes pages=N, with N from 1 to 255
--prefetch next:256|from 1 to 255
--prefetch next:|from 1 to 255
--prefetch leap:8:8|leap has no parameter '8'; it has pages, history
--prefetch lru|lru is a policy, not a prefetcher
--policy leap|leap is a prefetcher, not a policy
EOF
finish
