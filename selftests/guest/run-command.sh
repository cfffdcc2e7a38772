#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# swaplab run as a command: its summary, its refusals, and what it passes through.
# Tags: one-cpu kernel-independent
# shellcheck disable=SC2016 # the programs are shell scripts
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

need_programs tmux busybox gcc
cd "$tmp" || exit 1
chmod 755 .
export LC_ALL=C
exec </dev/null
seq 1500 | rev >numbers

side_by_side() {
	swaplab run --policy fifo,clock --frames 16,1M --stats stats.csv sort -r <numbers >out 2>err
	same "$(for _ in 1 2 3 4; do sort -r numbers; done | md5sum)" "$(md5sum <out)"
	same "fifo 16 fifo 256 clock 16 clock 256" "$(csv policy frames <stats.csv | xargs)"
	same "paged fits paged fits" \
		"$(csv store_reads <stats.csv | sed 's/^0$/fits/; s/^[0-9]*$/paged/' | xargs)"
	matches 'policy +tracking +frames +misses .*writebacks .*store-reads +store-writes .*elapsed' "$(<err)"
	matches 'managed: [1-9][0-9.]* KiB at the peak' "$(<err)"
	matches 'not managed: [1-9][0-9]* KiB of private and 0 bytes of shared' "$(<err)"
	same "0 0 0 0" "$(csv status <stats.csv | xargs)"
	same 4 "$(csv managed_share <stats.csv | grep -c '^0\.9')"
}
check "each policy and size gets a run, and the same input" side_by_side

flush_is_listed_if_given() {
	swaplab run --frames 16 --flush exact,sweep --stats both.csv true 2>err
	same "exact sweep" "$(csv flush <both.csv | xargs)"
	matches 'flush=sweep' "$(swaplab report both.csv)"
	swaplab run --frames 16 --stats plain.csv true 2>err
	same 0 "$(grep -c flush plain.csv)"
}
check "flush can be swept, and gets a column only then" flush_is_listed_if_given

expect_error "the status passes through" 42 'managed:' swaplab run -- sh -c 'exit 42'
expect_error "of several runs, the first failure" 3 'exited with status 3' \
	swaplab run --frames 64,65 -- sh -c '[ -e ran ] || { : >ran; exit 3; }'
expect_eq "death by a signal passes through as that" 10 \
	"$(perl -e 'system @ARGV; print $?' swaplab run -- sh -c 'kill -USR1 $$' 2>/dev/null)"

inherits() {
	local look=(sh -c 'grep -E "^Sig(Blk|Ign)" /proc/self/status; ls /proc/self/fd')
	local odd=(env '--ignore-signal=CHLD,HUP,PIPE' --block-signal=USR2)

	same "$("${look[@]}")" "$(swaplab run -- "${look[@]}")"
	same "$("${odd[@]}" grep ^Sig[BI] /proc/self/status)" \
		"$("${odd[@]}" swaplab run -- grep ^Sig[BI] /proc/self/status)"
}
check "the program inherits descriptors and signal settings, and no more" inherits

forwards() {
	local status=0

	swaplab run --frames 64,65 -- sh -c 'trap "exit 9" TERM; echo >>up; while :; do sleep 0.1; done' &
	eventually test -e up
	kill -TERM $!
	wait $! || status=$?
	same "9 1" "$status $(wc -l <up)"
}
check "a signal to the command reaches the program, and ends the series" forwards

on_screen() {
	tmux -S tmux capture-pane -p | grep -q "$1"
}

terminal() {
	trap 'tmux -S tmux capture-pane -p; tmux -S tmux kill-server' EXIT
	cat >ask.pl <<-'END'
		$| = 1;
		$SIG{INT} = sub { print "interrupt ", ++$n, "\n" };
		$SIG{CONT} = sub { print "continued\n" };
		print "tty=", -t STDIN, "\n";
		$line = <STDIN>;
		print "got $n $line";
	END
	tmux -S tmux -f /dev/null new-session -d -x 150 -y 20 'bash --norc'
	tmux -S tmux send-keys 'swaplab run -- perl ask.pl' Enter
	eventually on_screen tty=1
	tmux -S tmux send-keys C-c
	eventually on_screen 'interrupt 1'
	tmux -S tmux send-keys C-z
	eventually on_screen Stopped
	tmux -S tmux send-keys 'fg; echo status=$?' Enter
	eventually on_screen continued
	tmux -S tmux send-keys hello Enter
	eventually on_screen status=0
	on_screen 'got 1 hello'
}
check "the terminal: input, one Ctrl-C, Ctrl-Z and fg" terminal

leftovers() {
	mkfifo gate
	swaplab run -- sh -c '(read -r word <gate; echo "$word" >late) &' 2>waits &
	eventually grep -q 'waiting for sh' waits
	echo finished >gate
	wait $!
	same finished "$(<late)"

	swaplab run -- sh -c 'sleep 1000 & echo $! >sleeper' 2>waits-again &
	eventually grep -q 'waiting for' waits-again
	kill -TERM $!
	wait $!
	test ! -e "/proc/$(<sleeper)"
}
check "descendants are waited for, until the command is told to end" leftovers
check "a child that the command was born with is not waited for" \
	timeout 120 bash -c 'exec swaplab run -- sort numbers 2> >(cat)'

printf '#!/nowhere\n' >orphan-script
echo 'echo no first line' >bare-script
chmod +x ./*-script
expect_error "a script of a missing one" 127 "'/nowhere'.*interpreter of" swaplab run ./orphan-script
expect_eq "a script with no first line" "no first line" "$(swaplab run ./bare-script 2>/dev/null)"
{ printf '\177ELF\1' && head -c 100 /dev/zero; } >short-words
chmod +x short-words
expect_error "a 32-bit program" 1 'another architecture or word size' swaplab run -- ./short-words
install -o nobody -m 4755 /usr/bin/id setuid
expect_eq "a setuid program" nobody "$(swaplab run -- ./setuid -un 2>/dev/null)"
expect_eq "--user" "nobody nogroup /nonexistent" \
	"$(swaplab run --user nobody -- sh -c 'echo $(id -un) $(id -Gn) $HOME' 2>/dev/null)"
expect_error "an unknown user" 2 "--user 'no one' is no user" swaplab run --user 'no one' -- true
expect_error "an unknown scope" 2 "'most' is neither all nor heap" swaplab run --manage most -- true
expect_error "a run within a run" 1 'itself being run in one' swaplab run -- swaplab run -- true
expect_error "a missing program" 127 "'no-such'.*not on PATH" swaplab run -- no-such
expect_error "a file that is no program" 126 'Permission denied' swaplab run -- ./numbers
expect_error "no program" 2 'no program' swaplab run --frames 8
expect_error "a missing policy file" 1 "none.c.*No such file" swaplab run --policy ./none.c -- true
expect_error "--stats is checked first" 1 "cannot write 'no/stats'" \
	swaplab run --stats no/stats -- sh -c 'exit 9'

nothing_managed() {
	if [ "$(uname -m)" = aarch64 ]; then
		echo '.globl _start; _start: mov x0, 1; mov x8, 93; svc 0'
	else
		echo '.globl _start; _start: mov $1, %edi; mov $60, %eax; syscall'
	fi | gcc -static -nostdlib -x assembler -o idle -
	refuses 1 "no memory of './idle' was managed" swaplab run --manage heap --stats none.csv -- ./idle
	test ! -e none.csv
	same 1 "$(swaplab run --manage heap -- ./idle 2>&1 | wc -l)"
}
check "a run that managed nothing says so, with no table" nothing_managed

failures_are_not_ranked() {
	refuses 3 ' 3 FAILED' swaplab run --policy fifo,clock --stats mixed.csv --html mixed.html -- \
		sh -c '[ -e tried ] || { : >tried; exit 3; }; sort numbers'
	same "3 0" "$(csv status <mixed.csv | xargs)"
	grep -q '1 of 2 runs failed' mixed.html
	same clock "$(swaplab report --summary --csv mixed.csv | csv policy)"
	refuses 138 '138 FAILED' swaplab run --stats killed.csv --html killed.html -- \
		sh -c 'kill -USR1 $$'
	grep -q '1 of 1 run failed' killed.html
	refuses 1 'every run has failed' swaplab report --summary killed.csv
	refuses 0 '0 INTERRUPTED' swaplab run -- \
		sh -c 'trap "exit 0" TERM; sh -c "kill $PPID"; while :; do sleep 0.1; done'
}
check "a run that failed or was stopped is marked, and never ranked" failures_are_not_ranked

# populate FLAGS MIB SCRIPT: Perl maps so much with MAP_POPULATE, and then runs the script.
populate() {
	swaplab run --frames 200M --stats outside.csv -- perl -e '
		my ($mmap, $munmap) = `uname -m` =~ /aarch64/ ? (222, 215) : (9, 11);
		my $size = $ARGV[1] << 20;
		my $at = syscall($mmap, 0, $size, 3, 0x8020 | hex $ARGV[0], -1, 0);
		'"$3" "$1" "$2" 2>said || true
}

# The kernel fills such a mapping before the pool takes it over.
populated_is_managed() {
	populate 1 160 ''
	matches '^0\.99' "$(csv managed_share <outside.csv)"
}
check "a mapping that was populated counts as managed" populated_is_managed

# outside_after SCRIPT: 24 MiB stay outside the pool, because they have MAP_GROWSDOWN.
outside_after() {
	populate 102 24 "$1"
	matches 'not managed: 24[0-9.]* MiB of private' "$(<said)"
	matches 'warning: only [0-9]+% .*MAP_GROWSDOWN' "$(<said)"
	matches '^0\.[01]' "$(csv managed_share <outside.csv)"
}
check "memory outside the pool is seen after munmap()" outside_after 'syscall($munmap, $at, $size)'
check "and after a change of user and an exec" outside_after '$< = $> = 65534; exec "true"'
check "and after SIGKILL" outside_after 'kill 9, $$'
expect_error "--manage heap says what it leaves out" 0 'warning: .*as --manage heap asks' \
	swaplab run --manage heap -- cat /dev/null

forks_are_free() {
	swaplab run --stats forks.csv -- bash -c 'x=$(seq 900); (x=${x//1/2}; (y=$x)); (y=$x)'
	same "0 0 0" "$(csv store_reads store_writes evictions <forks.csv)"
}
check "in a pool that is large enough, a fork takes no I/O" forks_are_free

counts_repeat() {
	for _ in 1 2 3; do
		swaplab run --policy clock,lru --frames 24 --stats again.csv -- sort numbers >/dev/null
		csv misses writebacks <again.csv | xargs
	done >counts
	same 1 "$(sort -u counts | wc -l)"
}
expect_eq "addresses are fixed, unless --aslr is given" "00040000 00000000" \
	"$(for aslr in '' --aslr; do swaplab run $aslr cat /proc/self/personality 2>/dev/null; done | xargs)"
check "so the counts of one thread repeat" counts_repeat

expect_error "a full store is named" 135 'the store was full' \
	swaplab run --frames 8 --store-max 4 -- sort numbers

# sorts_in_pool WORD...: those words start a swaplab that is to page sort.
sorts_in_pool() {
	same "$(sort numbers | md5sum)" "$("$@" run --frames 16 --stats sort.csv -- sort numbers | md5sum)"
	test "$(csv store_reads <sort.csv)" -gt 0
}
check "under a limit on the address space" sorts_in_pool prlimit --as=300000000 swaplab
check "with standard input and error closed" sorts_in_pool sh -c 'exec "$@" <&- 2>&-' - swaplab
check "with an allocator of the program's own" sorts_in_pool env LD_PRELOAD=libjemalloc.so.2 swaplab
check "with no limit on the stack" sorts_in_pool prlimit --stack=unlimited swaplab

# pages_in_child WORD...: those words start a sort whose memory is to be paged.
pages_in_child() {
	same "$(sort numbers | md5sum)" \
		"$(swaplab run --frames 16 --stats child.csv -- "$@" numbers | md5sum)"
	test "$(csv peak_pages <child.csv)" -gt 20
	matches '^0\.9' "$(csv managed_share <child.csv)"
}
check "a static program" pages_in_child busybox sort
check "a descendant with no environment" pages_in_child env -i /usr/bin/sort
check "a descendant of another user" pages_in_child setpriv --reuid nobody sort

# shellcheck disable=SC2016 # for the inner shell
resized() {
	swaplab run --frames 64 -- sh -c 'echo 99 >/sys/class/swaplab/${SWAPLAB_RUN_POOL##*/}/frames' 2>said
	same "swaplab: warning: frames went from 64 to 99" "$(grep -o '.*went from [^ ]* to [^ ]*' said)"
}
check "a setting that changes during the run is pointed out" resized

busy_pool() {
	swaplab run --frames 16 -- sh -c 'echo >started; while :; do sort numbers; done' >/dev/null &
	trap 'kill $!; wait' EXIT
	eventually test -e started
	same "$next_id" "$(swaplab stat --csv | csv pool)"
}
check "stat goes to the pool that is busy" busy_pool

finish
