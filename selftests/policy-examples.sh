# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # lib.sh sets $tmp
#
# Results that are known from elsewhere, and must hold in the simulator and on
# real pages alike. The test that sources this sets $engine to sim or replay.

readonly TEXTBOOK=0,1,2,0,1,3,0,3,1,2,1
readonly BELADY=1,2,3,4,1,2,5,1,2,3,4,5
readonly WITH_WRITES=0w,1,2,0,3w,1,4,0w,2,3,1w,4,0,2,1

# results "COLUMN..." OPTION...: a line for each policy and size. Notes show only on failure.
results() {
	swaplab "$engine" --csv --no-opt "${@:2}" 2>"$tmp/notes" | csv "$1" && return
	cat "$tmp/notes" >&2
	return 1
}

# counts "COLUMN..." OPTION...: the same in one line
counts() {
	results "$@" | paste -s -d ,
}

# victims OPTION...
victims() {
	results victim --steps "$@" | grep . | paste -s -d ,
}

# holds AWK-CONDITION OPTION...: at each size, of hit[POLICY] in percent and of frames
holds() {
	results "frames policy hit_rate" "${@:2}" | sort -s -n -k 1,1 | awk '
		function near(a, b, margin) { return a - b <= margin && b - a <= margin }
		function judge() { if (!('"$1"')) { print "not so with " frames " frames"; bad = 1 } }
		NR > 1 && $1 != frames { judge() }
		{ print; frames = $1; hit[$2] = 100 * $3 }
		END { judge(); exit bad || !NR }'
}

string_examples() {
	expect_eq "the textbook string: misses" "opt 5,fifo 7,lru 5,clock 7" \
		"$(counts "policy misses" --policy opt,fifo,lru,clock --frames 3 --refs $TEXTBOOK)"
	expect_eq "the textbook string: opt's victims" 2,3 \
		"$(victims --policy opt --frames 3 --refs $TEXTBOOK)"
	expect_eq "the textbook string: fifo's victims" 0,1,2,3 \
		"$(victims --policy fifo --frames 3 --refs $TEXTBOOK)"
	expect_eq "Belady's anomaly: fifo has it, lru and opt do not" \
		"fifo 3 9,fifo 4 10,lru 3 10,lru 4 8,opt 3 7,opt 4 6" \
		"$(results "policy frames misses" --policy fifo,lru,opt --frames 3,4 --refs $BELADY |
			sort | paste -s -d ,)"
	expect_eq "a string with writes and ticks: misses and writebacks" \
		"13 4,14 4,9 3,12 2,13 4,13 4,11 4,11 2,12 3,11 3,11 3" \
		"$(counts "misses writebacks" --frames 3 --tick 4 --refs $WITH_WRITES --policy \
			fifo,lru,mru,lfu,mfu,clock,second-chance,enhanced-clock,nru,nfu,aging)"

	# At 4, dirty 0 is passed over. With tau=0 it is old, so it is written as well.
	expect_eq "wsclock cleans an old dirty page and evicts an old clean one" "5 1,5 0" \
		"$(counts "misses writebacks" --policy wsclock:tau=0,wsclock:tau=5 --frames 3 \
			--tick 1 --refs 9,0w,1,3,4,0)"
	# 1 and 2 become active by use, and 3 by coming back soon. It outlasts the scan 6,7,8.
	expect_eq "two-list activates on a second use and on a near refault" 0,3,4,5,1,6 \
		"$(victims --policy two-list --frames 4 --refs 0,1,2,3,4,1,2,5,3,6,7,8,3,2)"
}

# evicts WHY POLICY FRAMES REFERENCES VICTIMS
evicts() {
	expect_eq "$2 $1" "$5" "$(victims --policy "$2" --frames "$3" --refs "$4")"
}

# Each was worked out by hand from the policy's definition.
victim_examples() {
	evicts "gives a page a round for each reference" gclock 3 0,0,0,1,2,3,4,5 1,2,0
	evicts "protects four of five pages from a scan" slru 5 0,1,2,3,4,0,1,2,3,4,5,6,7 0,5,6
	# At the end lru would take 1, and 2 is safe only because of its ghost.
	evicts "goes by the last reference but one" lru-2 3 0,1,1,0,2,3,2,4 2,3,0
	evicts "lets an unused page sink" mq:lifetime=2 2 0,0,1,2,3,4 1,2,0
	evicts "admits a page once it has the greater count" w-tinylfu 3 0,1,2,3,2,4 2,3,0
	# The hit on 1 comes too soon to count. That on 0 overfills main, which then gives up 2.
	evicts "ignores a burst" clock2q-plus 20 "0,1,1,0,$(seq -s , 2 21)" 1,2
	# 2 passes its trial, and of the hot pages 0 and 1 the unused one turns cold.
	evicts "exchanges a cold page for a hot one" clock-pro 4 0,1,2,3,0,2,4,5,6 3,1,4
	evicts "makes a page LIR at its third reference" lirs2 5 0,1,2,3,4,1,2,1,5,6,7,8,9 3,4,2,0,5
	evicts "keeps a page that was used twice through a scan" linux-lru:batch=1 4 \
		0,1,2,3,4,1,5,6,7,8 0,2,3,4,5
	evicts "moves used pages out of the oldest generation" mglru:batch=1 4 0,1,2,3,4,1,2,5 0,3
}

# uniform_hits_its_share FRAMES
uniform_hits_its_share() {
	results "policy frames hit_rate" --policy all --frames "$1" --workload uniform | awk '
		{ print; off = 100 * $3 - $2 }
		$1 == "opt" ? off < 10 : off < -3 || off > 3 { print "that is not as expected"; bad = 1 }
		END { exit bad || NR < 31 }'
}

# workload_examples UNIFORM-FRAMES 80-20-FRAMES
workload_examples() {
	check "a loop over 50 pages in 49 frames: lru and fifo never hit, random nearly always" \
		holds '("lru" in hit) && ("fifo" in hit) && !hit["lru"] && !hit["fifo"] &&
			hit["random"] > 90' \
		--policy lru,fifo,random --frames 49 --workload loop:pages=50:refs=10000
	check "no locality: every policy but opt hits its share of the pages" \
		uniform_hits_its_share "$1"
	check "80-20: opt > lru > clock > fifo, and random is close to fifo" \
		holds 'hit["opt"] > hit["lru"] && hit["lru"] > hit["clock"] &&
			hit["clock"] > hit["fifo"] && near(hit["random"], hit["fifo"], 2)' \
		--policy opt,lru,clock,fifo,random --frames "$2" --workload 80-20
	expect_eq "an array by rows" 128,128 \
		"$(counts misses --policy fifo,lru --frames 127 --workload rows)"
	expect_eq "an array by columns" 16384,16384 \
		"$(counts misses --policy fifo,lru --frames 127 --workload columns)"
}

# expected_rows TABLE TRACE POLICY-REGEX
#
# Those rows of the table must come out exactly. The trace lies beside it. Policies with the same
# sizes share a run. The results stay in $tmp/got, with tracking faults as column 6.
expected_rows() {
	local policies sizes

	awk -F '\t' -v trace="$2" -v policies="^($3)\$" \
		'$1 == trace && $2 ~ policies { print $2, $3, $4, $5, $6 }' \
		"$1" >"$tmp/want"
	awk '{ sizes[$1] = sizes[$1] "," $2 }
		END {
			for (policy in sizes)
				group[sizes[policy]] = group[sizes[policy]] "," policy
			for (list in group)
				print substr(group[list], 2), substr(list, 2)
		}' "$tmp/want" | while read -r policies sizes; do
		results "policy frames references misses writebacks tracking_faults" \
			--policy "$policies" --frames "$sizes" "${1%/*}/$2" </dev/null
	done >"$tmp/got"
	# A row whose writebacks are not known has four fields.
	awk 'FILENAME == ARGV[1] { short[$1, $2] = $3 " " $4; long[$1, $2] = $3 " " $4 " " $5; next }
		{ rows++ }
		(NF == 4 ? short[$1, $2] != $3 " " $4 : long[$1, $2] != $3 " " $4 " " $5) {
			print "expected " $0 ", got " long[$1, $2]
			bad = 1
		}
		END { exit bad || !rows }' "$tmp/got" "$tmp/want"
}
