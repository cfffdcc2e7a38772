#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The simulator gives the counts that other implementations give on public traces.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/policy-examples.sh
. "$checkout/selftests/policy-examples.sh"
engine=sim

have_shared "the counts of public traces" || finish

traces=$(tail -n +2 "$shared/traces/expected.tsv" | cut -f 1 | uniq -c)
while read -r rows trace; do
	check "$trace: $rows rows" expected_rows "$trace" '.*'
done <<<"$traces"

finish
