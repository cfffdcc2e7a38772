# SPDX-License-Identifier: GPL-2.0
#
# Reads what the benchmarks print, with tabs between the fields:
#
#   sample  GROUP  CASE  UNIT  VALUE         one round's figure
#   ratio   GROUP  CASE  PEER  TARGET        CASE over PEER, and "<= N", ">= N" or ""
#   skip    GROUP  REASON
#
# It prints a table, and writes the same to the file that the variable csv names.
# A ratio is the median of the rounds' own ratios, so drift between rounds cancels.

function summarise(values, count,    i, j, value) {
	for (i = 2; i <= count; i++) {
		value = values[i]
		for (j = i; j > 1 && values[j - 1] > value; j--)
			values[j] = values[j - 1]
		values[j] = value
	}
	median = (values[int((count + 1) / 2)] + values[int(count / 2) + 1]) / 2
	least = values[1]
	most = values[count]
}

function short(value) {
	return sprintf(value >= 100 ? "%.0f" : value >= 10 ? "%.1f" : "%.2f", value)
}

function row(group, name, unit, target, verdict) {
	if (group != shown)
		printf "\n%-52s %9s %19s  %s\n", group, "median", "least to most", "target"
	shown = group
	printf "  %-50s %9s %19s  %s\n", name (unit == "ratio" ? "" : " (" unit ")"), short(median),
		short(least) " to " short(most), target (verdict ? "  " verdict : "")
	printf "%s,\"%s\",%s,%g,%g,%g,%s,%s\n", group, name, unit, median, least, most, target,
		verdict >csv
}

function show_case(group, name,    i, values) {
	for (i = 1; i <= rounds[group, name]; i++)
		values[i] = sample[group, name, i]
	summarise(values, rounds[group, name])
	row(group, name, unit[group, name], "", "")
}

function show_ratio(group, name, peer, target,    i, count, values, bound, met) {
	count = rounds[group, name]
	if (!count || count != rounds[group, peer])
		return
	for (i = 1; i <= count; i++)
		values[i] = sample[group, name, i] / sample[group, peer, i]
	summarise(values, count)
	split(target, bound, " ")
	met = bound[1] == "<=" ? median <= bound[2] : median >= bound[2]
	row(group, name " / " peer, "ratio", target, target == "" ? "" : met ? "met" : "MISSED")
	targets += target != ""
	missed += target != "" && !met
}

BEGIN { FS = "\t" }

$1 == "sample" {
	if (!rounds[$2, $3]++)
		line[++lines] = $0
	sample[$2, $3, rounds[$2, $3]] = $5 + 0
	unit[$2, $3] = $4
}

$1 == "ratio" && !seen[$0]++ { line[++lines] = $0 }
$1 == "skip" && !seen[$0]++ { skip[++skips] = $2 ": " $3 }

END {
	print "group,case,unit,median,least,most,target,verdict" >csv
	for (n = 1; n <= lines; n++) {
		split(line[n], field, "\t")
		if (field[1] == "sample")
			show_case(field[2], field[3])
		else
			show_ratio(field[2], field[3], field[4], field[5])
	}
	print ""
	for (n = 1; n <= skips; n++)
		print "skipped " skip[n]
	printf "%d targets met, %d missed, %d skipped\n", targets - missed, missed, skips
	exit !lines
}
