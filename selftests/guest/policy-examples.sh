#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The worked examples, and the counts of two public traces and of the model, on real pages.
# Tags: one-cpu
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/policy-examples.sh
. "$checkout/selftests/policy-examples.sh"
engine=replay

string_examples
victim_examples
if [ "${SWAPLAB_SMALL:-}" = 1 ]; then
	skip "the workload examples" "they have no small size"
else
	workload_examples 70 30
fi

# from_bits_alone TABLE TRACE
from_bits_alone() {
	expected_rows "$@" 'fifo|clock|second-chance|enhanced-clock|nru|nfu|aging|linux-lru|mglru'
	same 0 "$(cut -d ' ' -f 6 "$tmp/got" | sort -u)"
}

for trace in lirs/cpp.trace.gz address/swim.trace.gz; do
	name="$trace: the expected counts, with no tracking fault"
	if [[ ${SWAPLAB_SMALL:-} = 1 && $trace = address/* ]]; then
		skip "$name" "it has no small size"
	elif have_shared "$name"; then
		check "$name" from_bits_alone "$shared/traces/expected.tsv" $trace
	fi
done

need_programs python3
"$checkout/selftests/model/generate.py" "$tmp/model" --workloads skewed --frames 24 \
	--references "$(sized 2000 400)"
check "a generated trace: the model's counts, with no tracking fault" \
	from_bits_alone "$tmp/model/expected.tsv" skewed
check "and those of the policies that need references" \
	expected_rows "$tmp/model/expected.tsv" skewed \
	'opt|[lm]ru|[lm]fu|2q|arc|car|s3fifo|sieve|clock[-:2].*|gclock|slru|lru-2|mq|w-tinylfu|lirs2'
finish
