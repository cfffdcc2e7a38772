#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# --help, the man page, the manual and the completion all describe one command.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=tools/swaplab/completion.bash
. "$checkout/tools/swaplab/completion.bash"

man_page=$checkout/Documentation/swaplab.1

# completes WORD...: what Tab offers for the last word
completes() {
	COMP_WORDS=(swaplab "$@")
	COMP_CWORD=$#
	_swaplab swaplab "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}" || true
	echo "${COMPREPLY[*]:-nothing}"
}

# documented COMMAND
documented() {
	local option

	matches $'^Usage: swaplab '"$1"$' .*\nExamples:\n  swaplab '"$1" "$(swaplab "$1" --help)"
	same "$(swaplab "$1" --help)" "$(swaplab help "$1")"
	for option in "$1" $(_swaplab_options swaplab "$1"); do
		matches "[^a-z-]${option}[^a-z-]" "$(sed 's/\\-/-/g' "$man_page")" 2>/dev/null ||
			same "$option" "not in the man page"
	done
}

completion() {
	same "sim stat" "$(completes s)"
	same "--resident-max" "$(completes sim --res)"
	same "--force" "$(completes mkstore --f)"
	same "opt,lru opt,lru-2" "$(completes sim --policy opt,lr)"
	same "sieve" "$(completes replay --policy = sie)"
	same "zipf" "$(completes sim --workload z)"
	same "lackey" "$(completes sim --format lac)"
	same "oraclegeneral" "$(completes trace --output-format o)"
	same "window:" "$(completes sim --tracking w)"
	same "stall" "$(completes report --rank s)"
	same "list" "$(completes policy li)"
	same "nothing" "$(completes sim --frames "")"
}

# The examples that need no file, run as they stand.
examples() {
	local example ran=0

	cd "$tmp"
	while read -ra example; do
		"${example[@]}" >/dev/null
		ran=$((ran + 1))
	done < <({ swaplab --help && swaplab sim --help && swaplab explain --help &&
		swaplab policy --help; } |
		grep -E '^  swaplab .*(--refs|--workload|policy list)')
	[ $ran -ge 5 ]
}

commands=$(_swaplab_section Commands swaplab)
expect_match "--help lists the commands" "sim.*replay.*run.*record.*top.*stat.*policy.*mkstore" "$commands"
for command in $commands; do
	check "$command has help, examples, and its options in the man page" documented "$command"
done
expect_eq "the man page has no warning" "none" "$(groff -man -ww -z "$man_page" 2>&1 && echo none)"
expect_match "policy list shows parameters" $'\naging +bits [^\n]+\n  :bits=8 ' "$(swaplab policy list)"
check "completion" completion
check "the examples run" examples
finish
