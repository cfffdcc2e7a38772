#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2016 # the tests and the guest expand these
#
# The test runner and the guest runner fail when they should. This boots three guests.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/runner.sh
. "$checkout/selftests/runner.sh"

vm=("$checkout/tools/vm/run" --share "$tmp" --timeout 600)

# write_test NAME LINE...
write_test() {
	printf '%s\n' '#!/bin/bash' ". '$checkout/selftests/lib.sh'" "${@:2}" >"$tmp/$1"
	chmod +x "$tmp/$1"
}

# expect_totals NAME 'TOTALS: STATUS' LINE...
expect_totals() {
	local totals

	write_test test "${@:3}"
	totals=$(verdict test run_program "$tmp/test" | tally | tail -n 1)
	expect_eq "$1" "# $2" "$totals: $?"
}

expect_totals "passes and skips are counted" '1 passed, 0 failed, 1 skipped: 0' \
	'pass a' 'skip b why' finish
expect_totals "each kind of case can fail" '0 passed, 6 failed: 1' \
	'f() { false; true; }' 'check a f' 'expect_eq b 1 2' 'expect_eq c "" ""' \
	'expect_match d x y' 'expect_error e 1 x false' 'expect_error f 1 x ls /x' finish
expect_totals "a test that stops early fails" '1 passed, 1 failed: 1' 'pass a' 'exit 0'
expect_totals "a test with no case fails" '0 passed, 1 failed: 1' finish
expect_totals "a child that is left running is killed" '1 passed, 0 failed: 0' \
	'for i in {1..1000}; do sleep 1; done && echo "not ok 2 late" &' 'pass a' finish
expect_totals "a test that crashes fails" '1 passed, 1 failed: 1' 'pass a' 'echo 1..1' 'exit 139'

expect_error "an unknown kernel" 2 "'5.4'.*6.12" "${vm[@]}" --kernel 5.4
expect_error "an unknown architecture" 2 "'vax'.*arm64" "${vm[@]}" --arch vax
expect_error "a share that is no folder" 2 "'$tmp/none'" "${vm[@]}" --share "$tmp/none"

echo 'a line' | "${vm[@]}" --cpus 1 -- sh -c \
	'cat; nproc; pwd; printf "%s\n" "$2" >&2; echo kept >"$1/file"; exit 42' \
	sh "$tmp" "it's  \$two" >"$tmp/out" 2>"$tmp/err"
expect_eq "the exit status is the command's" 42 $?
expect_eq "and so are input and output" $'a line\n1\n'"$checkout" "$(<"$tmp/out")"
expect_eq "and standard error" "it's  \$two" "$(grep -v '^vm: ' "$tmp/err")"
expect_eq "a shared folder is writable" kept "$(<"$tmp/file")"

expect_error "a guest that does not end is stopped" 124 'still running' \
	"${vm[@]}" --timeout 1 -- sleep 1000

write_test warns 'echo "WARNING: CPU: 0 PID: 1" >/dev/kmsg' 'dmesg --clear' 'pass a' finish
write_test good 'echo "good: vmalloc error: size 32768, failed to map pages" >/dev/kmsg' \
	'echo "Call Trace:" >/dev/kmsg' 'check a test -c /dev/swaplab0' finish
write_test holds 'exec 3</dev/swaplab0' 'sleep 1000 &>/dev/null &' 'pass a' finish
"${vm[@]}" -- env KSELFTEST=/opt/source/tools/testing/selftests sh -c \
	'selftests/run-guest "$@" >"$1.out"; echo c >/proc/sysrq-trigger' \
	sh "$tmp"/{warns,good,holds} </dev/null 2>"$tmp/err"
expect_eq "a panic fails the run" 125 $?
expect_match "and its log is shown" 'Kernel panic' "$(<"$tmp/err")"
expect_eq "a warning fails its test alone, and so does a failed rmmod" \
	$'not ok 6.12: guest/warns\nok 6.12: guest/good\nnot ok 6.12: guest/holds' \
	"$(grep -v '^#' "$tmp/warns.out")"
finish
