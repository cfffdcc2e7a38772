# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # the runner sets $group
#
# What a benchmark prints for report.awk. Each function bench_GROUP is one round.

# sample CASE UNIT AWK-EXPRESSION, of the fields on standard input
sample() {
	awk -v OFS='\t' -v group="$group" -v name="$1" -v unit="$2" \
		'{ print "sample", group, name, unit, '"$3"' } END { exit !NR }'
}

# ratio CASE PEER [TARGET]
ratio() {
	printf 'ratio\t%s\t%s\t%s\t%s\n' "$group" "$1" "$2" "${3:-}"
}

skip() {
	printf 'skip\t%s\t%s\n' "$group" "$1"
}

# elapsed CASE COMMAND...
elapsed() {
	local said start=$EPOCHREALTIME

	said=$("${@:2}" 2>&1 >/dev/null) || { echo "$said" >&2 && return 1; }
	# shellcheck disable=SC2016 # for awk
	echo "$start $EPOCHREALTIME" | sample "$1" ms '($2 - $1) * 1000'
}

# columns NAME...: those columns of the CSV on standard input, whose fields have no commas
columns() {
	awk -F, -v names="$*" '
		NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; count = split(names, name, " "); next }
		{ for (i = 1; i <= count; i++) printf "%s%s", $at[name[i]], i < count ? " " : "\n" }'
}
