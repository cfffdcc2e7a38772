#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The simulator gives the counts that other implementations give: the model in
# selftests/model on generated traces, and other people's programs on public ones.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/policy-examples.sh
. "$checkout/selftests/policy-examples.sh"
engine=sim

# expect_table TABLE
expect_table() {
	local rows trace

	while read -r rows trace; do
		check "$trace: $rows rows of ${1##*/}" expected_rows "$1" "$trace" '.*'
	done <<<"$(tail -n +2 "$1" | cut -f 1 | uniq -c)"
}

# expect_model NAME OPTION...
expect_model() {
	check "the model runs: $1" "$checkout/selftests/model/generate.py" "$tmp/model" "${@:2}"
	expect_table "$tmp/model/expected.tsv"
}

need_programs python3
expect_model "every policy" --references 3000 --frames 1 2 3 4 5 10 24 40 64 \
	--workloads uniform skewed loop phases scans
expect_model "other parameters" --references 3000 --frames 1 4 5 8 24 --workloads skewed sparse \
	--policies gclock:max=3:load=0 lru-2:{history=0,history=1,forget=1} mq:lifetime=20:history=1 \
	clock2q-plus:ghost=90 clock-pro:history={0,1} linux-lru:{batch=1,batch=4:{ratio=3,refault=0}}
expect_model "the limit on lirs2's marks" --references 6000 --frames 5 6 8 12 20 \
	--workloads skewed sparse shifts --policies lirs2:history={0,1,3,6}
expect_model "shares in percent, and several page tables" --references 8000 --frames 520 \
	--workloads wide sparse --policies clock-pro clock2q-plus w-tinylfu lirs2 linux-lru mglru \
	mglru:{batch=1,look_around={0,16},walk=0,filter=0,generations={2,7}}

if have_shared "the counts of public traces"; then
	expect_table "$shared/traces/expected.tsv"
	expect_table "$shared/traces/expected-more.tsv"
fi
finish
