# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2034 # the tests use these variables
#
# What every shell test sources. A test is a list of cases and then "finish":
#
#	. "$(dirname "$0")/../lib.sh"
#	expect_eq "fifo misses" 3 "$(swaplab sim --policy fifo --refs 0,1,2 --csv | csv misses)"
#	finish
#
# Do not "set -e": a failed case must not hide those after it.

checkout=$(readlink -f "$(dirname "${BASH_SOURCE[0]}")/..")
shared=${SWAPLAB_SHARED:-${checkout%/*}/shared}
pool=/sys/class/swaplab/swaplab0

: "${KSELFTEST:=$("$checkout/tools/vm/prepare" source)/tools/testing/selftests}"
# shellcheck source=/dev/null
. "$KSELFTEST/kselftest/ktap_helpers.sh" || exit 1

tmp=$(mktemp -d) || exit 1
trap 'rm -rf "$tmp"' EXIT
set -o pipefail
ktap_print_header

# The kernel's helpers set these variables, and expand wildcards in a case's name.
ktap() {
	local - result description directive

	set -f
	"ktap_test_$1" "$2"
}

pass() {
	ktap pass "$1"
}

# fail NAME [DETAIL]...
fail() {
	[ $# -lt 2 ] || printf '%s\n' "${@:2}" | sed 's/^/#   /'
	ktap fail "$1"
}

# skip NAME REASON
skip() {
	ktap pass "$1 # SKIP $2"
	KTAP_CNT_PASS=$((KTAP_CNT_PASS - 1)) KTAP_CNT_SKIP=$((KTAP_CNT_SKIP + 1))
}

finish() {
	ktap_set_plan $((KTAP_TESTNO - 1))
	ktap_finished
}

# skip_all REASON
skip_all() {
	skip "${0##*/}" "$1"
	finish
}

# check NAME COMMAND...
#
# The command must succeed. It runs in a subshell, and a function fails at its
# first failing command. Its output is shown only if it fails.
check() {
	local status

	# Not in an "if": that would turn off errexit inside the command.
	(
		set -eE
		trap 'echo "line $LINENO: status $? from: $BASH_COMMAND" >&2' ERR
		"${@:2}"
	) >"$tmp/.check" 2>&1
	status=$?
	if [ $status = 0 ]; then
		pass "$1"
	else
		fail "$1" "$(tail -n 40 "$tmp/.check")"
	fi
}

# same EXPECTED ACTUAL, for use under check. Nothing at all is never the right answer.
same() {
	[ -n "$1" ] && [ "$1" = "$2" ] && return
	printf 'expected: %s\n     got: %s\n' "$1" "$2" >&2
	return 1
}

# matches EXTENDED-REGEX TEXT, for use under check
matches() {
	[[ $2 =~ $1 ]] && return
	printf 'expected a match of: %s\ngot: %s\n' "$1" "$2" >&2
	return 1
}

# refuses STATUS EXTENDED-REGEX COMMAND..., for use under check
#
# The command must exit with STATUS and say why on standard error.
refuses() {
	local said status=0

	said=$("${@:3}" 2>&1 >/dev/null) || status=$?
	same "status $1" "status $status" || echo "it said: $said" >&2
	matches "$2" "$said" && [ $status = "$1" ]
}

# expect_eq NAME EXPECTED ACTUAL
expect_eq() {
	check "$1" same "${@:2}"
}

# expect_match NAME EXTENDED-REGEX TEXT
expect_match() {
	check "$1" matches "${@:2}"
}

# expect_error NAME STATUS EXTENDED-REGEX COMMAND...
expect_error() {
	check "$1" refuses "${@:2}"
}

# csv COLUMN... <FILE
#
# Print the named columns of each row, with a space between them. Fields must
# not hold commas.
csv() {
	awk -F, -v names="$*" '
		{ sub(/\r$/, "") }
		NR == 1 {
			for (i = 1; i <= NF; i++)
				column[$i] = i
			count = split(names, wanted, " ")
			for (i = 1; i <= count; i++)
				if (!(wanted[i] in column)) {
					print "csv: no column " wanted[i] " in " $0 >"/dev/stderr"
					exit 1
				}
			next
		}
		{
			for (i = 1; i <= count; i++)
				printf "%s%s", $column[wanted[i]], i < count ? " " : "\n"
		}'
}

# have_shared NAME: are the public traces there? If not, the case NAME is skipped.
have_shared() {
	[ -d "$shared/traces" ] && return
	skip "$1" "no traces in $shared"
	return 1
}

# In a guest: set_pool SETTING=VALUE... for the first pool
set_pool() {
	local pair

	for pair; do
		echo "${pair#*=}" >"$pool/${pair%%=*}" && continue
		echo "$pair: $(<"$pool/error")" >&2
		return 1
	done
}

# In a guest: counter NAME, of the first pool
counter() {
	echo "$(<"$pool/stats/$1")"
}
