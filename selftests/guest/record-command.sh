#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# swaplab record: a simulation of the recording is the run, and a file is whole or absent.
# Tags: one-cpu kernel-independent
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

need_programs gcc
cd "$tmp" || exit 1
export LC_ALL=C
exec </dev/null
seq 300 | rev >numbers
# It frees memory and uses it again.
churn='for (1 .. 3) { my @a = map { "x" x 50000 } 1 .. 5; undef @a }'

# agrees FRAMES COMMAND...
agrees() {
	local misses compulsory

	swaplab record -o trace --policy lru --frames "$1" --manage "${manage:-all}" \
		--stats stats.csv -- "${@:2}" >out
	"${@:2}" | cmp - out
	swaplab sim --policy lru,opt --frames "$1" --csv trace >sim.csv
	read -r misses compulsory < <(csv misses compulsory <stats.csv)
	same "$misses $compulsory" "$(csv misses compulsory <sim.csv | sed -n 1p)"
	test "$misses" -gt "$compulsory"
	test "$(csv misses <sim.csv | sed -n 2p)" -lt "$misses"
}
check "sort: lru on the recording has the run's misses, and opt fewer" agrees 4 sort numbers

replays() {
	swaplab record -o short --frames 8 -- sort /etc/passwd >/dev/null
	swaplab replay --policy clock --frames 4 --check short
}
check "replay takes a recording" replays
manage=heap check "perl, which frees memory: the same" agrees 24 perl -e "$churn"

# It frees pages, forks, and writes in parent and child. Under SCHED_FIFO on one CPU, each
# of them runs until it waits or ends.
cat >family.c <<'END'
#define _GNU_SOURCE
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>
static char data[40 << 12];
static void touch(volatile char *map, int pages)
{
	for (int i = 0; i < 3 * pages; i++)
		map[(i * i % pages) << 12] += i & 1;
}
int main(void)
{
	char *map = mmap(0, 40 << 12, 3, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	touch(mmap(0, 9 << 12, 3, MAP_SHARED | MAP_ANONYMOUS, -1, 0), 9);
	touch(data, 37);
	touch(map, 37);
	if (!fork()) {
		touch(map, 23);
		_exit(0);
	}
	touch(map + (15 << 12), 13);
	madvise(map, 10 << 12, MADV_DONTNEED);
	wait(0);
	map = mremap(map, 40 << 12, 4000 << 12, MREMAP_MAYMOVE);
	touch(map, 53);
	munmap(map, 30 << 12);
	touch(data, 31);
	return 0;
}
END

# The recording is made in a pool of another policy and size than any of the runs.
same_under_run() {
	local options=(--policy 'fifo,clock,lru,arc,lfu' --frames '6,20') in_turn=(taskset 1 chrt -f 1)

	gcc -O1 -static -o family family.c
	"${in_turn[@]}" swaplab record -o family.trace --policy mru --frames 50 -- ./family
	"${in_turn[@]}" swaplab run "${options[@]}" --tracking exact --stats stats.csv -- ./family
	same "$(csv misses compulsory writebacks <stats.csv)" \
		"$(swaplab sim "${options[@]}" --csv family.trace | csv misses compulsory writebacks)"
	matches 'kinds: +[1-9][0-9]+ heap, [1-9] stack, [1-9][0-9] static, [1-9] shared.frees: +[1-9][0-9]+.moves: +[1-9][0-9].forks: +1' \
		"$(swaplab trace family.trace)"
	swaplab replay --policy clock,opt --frames 12 --check family.trace
}
check "a recording gives the counts of a run, through frees, moves and a fork" same_under_run

as_text() {
	swaplab record --text -o text --policy lru --frames 4 --stats stats.csv -- sort /etc/passwd \
		>/dev/null 2>err
	grep -qx '# window: 1' text
	grep -Eqx '[0-9]+ R' text
	grep -Eqx '[0-9]+ W' text
	matches "text: $(grep -vc '^#' text) references, tracked exactly" "$(<err)"
	same "$(csv misses writebacks <stats.csv)" \
		"$(swaplab sim --policy lru --frames 4 --csv text | csv misses writebacks)"
}
check "as text, with every reference and every write" as_text

windowed() {
	swaplab record -o windowed --tracking window:4 -- sort numbers >/dev/null
	refuses 0 'window of 4' swaplab sim --frames 8 windowed
}
check "results from a windowed recording say so" windowed

processes() {
	swaplab record --text -o pipeline --tracking window:8 -- sh -c 'seq 9 | sort' >/dev/null
	test "$(awk '!/^#/ { print int($1 / 2 ^ 28) }' pipeline | sort -u | wc -l)" -ge 3
}
check "each process has pages of its own" processes

to_a_pipe() {
	swaplab record -o >(cat >piped) -- sh -c :
	wait $!
	swaplab sim --frames 8 piped
}
check "into a pipe" to_a_pipe

to_redirected_output() {
	echo '# first' >appended
	swaplab record --text -o /dev/stdout -- sh -c : >>appended
	same '# first' "$(head -n 1 appended)"
	grep -Eqx '[0-9]+ W' appended
}
check "to /dev/stdout, which adds to the file that it leads to" to_redirected_output

replaces() {
	echo old >kept
	chmod 600 kept
	ln -s kept link
	install -m 700 /bin/true roots-own
	refuses 126 'cannot run' swaplab record -o link --user nobody -- ./roots-own
	same old "$(<kept)"
	refuses 3 'link: [0-9]+ references' swaplab record -o link -- sh -c 'exit 3'
	same 600 "$(stat -c %a kept)"
	swaplab sim --frames 8 kept
}
check "a file is replaced only by a whole recording" replaces

full_disk() {
	mkdir small
	mount -t tmpfs -o size=8k none small
	trap 'umount small' EXIT
	echo old >small/trace
	refuses 1 "No space left on device; 'small/trace' is not saved" \
		swaplab record --text -o small/trace -- sort -o sorted numbers
	same "trace old" "$(ls -A small) $(<small/trace)"
	sort numbers | cmp - sorted
}
check "a full disk is an error, and the program finishes" full_disk

# In a guest this folder is on 9p, which has no O_TMPFILE.
no_unnamed_files() {
	folder=$(mktemp -d /run/vm/record.XXXXXX)
	trap 'rm -r "$folder"' EXIT
	swaplab record -o "$folder/trace" -- sh -c :
	same trace "$(ls -A "$folder")"
	swaplab sim --frames 8 "$folder/trace"
}
if [ -d /run/vm ]; then
	check "on a filesystem with no unnamed files" no_unnamed_files
else
	skip "on a filesystem with no unnamed files" "only a guest of tools/vm/run has one"
fi

expect_error "no -o" 2 'give -o FILE' swaplab record -- sort
expect_error "-o -" 2 "standard output is the program's" swaplab record -o - -- sort
expect_error "-o in no folder" 1 "cannot write 'no/trace'" swaplab record -o no/trace -- sort
expect_error "-o and --stats alike" 2 'both name' swaplab record -o x --stats ./x -- sort
cp /bin/true program
expect_error "-o is the program" 1 'is the program' swaplab record -o program -- ./program
expect_error "sampled" 2 'sampled references cannot be recorded' \
	swaplab record -o x --tracking sampled -- sort
expect_error "bits" 2 'bits cannot be recorded' swaplab record -o x --tracking bits -- sort
expect_error "two sizes" 2 'one policy and one size' swaplab record -o x --frames 8,9 -- sort

finish
