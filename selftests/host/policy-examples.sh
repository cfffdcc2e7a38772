#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The worked examples, in the simulator.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/policy-examples.sh
. "$checkout/selftests/policy-examples.sh"
engine=sim

string_examples
victim_examples
workload_examples 10,30,50,70 20,30,40,50,60

expect_eq "the textbook string: hit rates" "0.545455,0.363636" \
	"$(counts hit_rate --policy opt,fifo --frames 3 --refs $TEXTBOOK)"

seeds_matter() {
	local run=(misses --frames 30 --workload 80-20 --policy) first

	first=$(counts "${run[@]}" random:seed=7)
	same "$first" "$(counts "${run[@]}" random:seed=7)"
	differ "$first" "$(counts "${run[@]}" random:seed=8)"
}
check "random repeats a run with the same seed, and only then" seeds_matter

run=("misses writebacks" --frames 1:40 --tick 0 --workload 80-20:writes=30% --policy)
expect_eq "with no ticks, second-chance is clock" "$(counts "${run[@]}" clock)" \
	"$(counts "${run[@]}" second-chance)"
run=(misses --frames 1:40 --tick 0 --workload 80-20 --policy)
expect_eq "with no ticks and no writes, wsclock is clock" "$(counts "${run[@]}" clock)" \
	"$(counts "${run[@]}" wsclock)"
expect_eq "with a count of at most 1, gclock is clock" "$(counts "${run[@]}" clock)" \
	"$(counts "${run[@]}" gclock:max=1)"
run=(misses --workload 80-20:pages=8 --policy)
expect_eq "below 4 frames, clock-pro is a clock" "$(counts "${run[@]}" clock:load_bit=0 --frames 1:3)" \
	"$(counts "${run[@]}" clock-pro --frames 1:3)"
expect_eq "below 5 frames, lirs2 is lru" "$(counts "${run[@]}" lru --frames 1:4)" \
	"$(counts "${run[@]}" lirs2 --frames 1:4)"

wsclock_writes_less() {
	local run=(writebacks --frames 40 --workload 80-20:writes=30% --policy)

	[ "$(counts "${run[@]}" wsclock)" -lt "$(counts "${run[@]}" clock)" ]
}
check "wsclock writes less than clock" wsclock_writes_less

for policy in two-list 2q arc car lirs s3fifo sieve slru lru-2 mq clock-pro clock2q-plus \
	w-tinylfu lirs2; do
	check "$policy keeps more of a hot set through scans than lru" \
		holds "hit[\"$policy\"] > hit[\"lru\"] + 2" \
		--policy "lru,$policy" --frames 80 --workload scan:refs=50000
done

finish
