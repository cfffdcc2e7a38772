#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The worked examples and the counts of two public traces, on real pages.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/policy-examples.sh
. "$checkout/selftests/policy-examples.sh"
engine=replay

string_examples
if [ "$SWAPLAB_KERNEL" = 6.12 ]; then
	workload_examples 70 30
else
	skip "the workload examples" "they are long, so only on 6.12"
fi

from_bits_alone() {
	expected_rows "$1" 'fifo|clock|second-chance|enhanced-clock|nru|nfu|aging'
	same 0 "$(cut -d ' ' -f 6 "$tmp/got" | sort -u)"
}

for trace in lirs/cpp.trace.gz address/swim.trace.gz; do
	name="$trace: the expected counts, with no tracking fault"
	if [[ $SWAPLAB_KERNEL = debug && $trace = address/* && -z ${SWAPLAB_EVERYWHERE:-} ]]; then
		skip "$name" "it takes many minutes here; give --everywhere"
	elif have_shared "$name"; then
		check "$name" from_bits_alone $trace
	fi
done

finish
