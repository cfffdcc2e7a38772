#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Policies for version 1 of the API count as they did in the first release: as sources, and as
# the modules and BPF objects that were built then.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

readonly RELEASE=ee5f78b
# The misses, writebacks and scanned frames that the command of that release gave.
readonly COUNTS=$'289 78 664\n272 76 808\n246 63 432\n218 58 1317'

git -C "$checkout" cat-file -e $RELEASE 2>/dev/null || skip_all "git does not have $RELEASE here"

release=$tmp/release
sources=(tools/examples/{my-clock.c,starter.c,comeback.bpf.c} selftests/guest/outside/corners.c)
options=(--csv --no-opt --frames 12 --tick 20 "$tmp/trace")
cd "$tmp" || exit 1

awk 'BEGIN {
	for (i = 0; i < 600; i++) {
		x = (x * 75 + 74) % 65537
		printf "%d%s\n", x % (x % 3 ? 11 : 47), x % 7 ? "" : "w"
	}
}' >trace

cat >job <<END
cd "$tmp" && insmod "\$SWAPLAB_KO" || exit
for form in ko bpf.o; do
	for file in built-then/*.\$form; do
		[ \$file = built-then/swaplab.ko ] || swaplab policy load "\$file"
	done
	swaplab replay --policy my-clock,starter:credit=5,comeback,corners:bonus=40 ${options[*]} >\$form.csv
	for name in my-clock starter comeback corners; do
		swaplab policy unload \$name
	done
done
END

as_sources() {
	local source paths=("${sources[@]/#/$release/}")

	same "$COUNTS" "$(swaplab sim "${options[@]}" \
		--policy "${paths[0]},${paths[1]}:credit=5,${paths[2]},${paths[3]}:bonus=40" |
		csv misses writebacks scanned)"
	for source in "${paths[@]::3}"; do
		swaplab policy check --trials 10 "$source"
	done
}

# The rules of the tests make a module only of a file that does not end in .bpf.c.
build_both() {
	mkdir built-then built-now
	cp -R "$checkout/tools/vm" "$release/tools"
	cp "$release"/tools/examples/comeback{.bpf,}.c
	COPY_TO=$tmp/built-then "$release/tools/vm/build" 6.12 module test-policies refusals= \
		policy-modules="${sources[*]/.bpf/}"
	cp "$release"/build/guest/6.12/policies/*.{ko,bpf.o} built-then
	COPY_TO=$tmp/built-now "$checkout/tools/vm/build" 6.12 module
}

# The kernel refuses a module whose symbols had other checksums when it was built.
same_checksums() {
	cut -f 1,2 built-then/Module.symvers | sort >old
	cut -f 1,2 built-now/Module.symvers | sort >new
	grep -q swaplab_register_policy old
	same "$(<old)" "$(comm -12 old new)"
}

mkdir "$release"
git -C "$checkout" archive $RELEASE | tar -x -C "$release"
cp "$checkout/${sources[3]}" "$release/${sources[3]}"

check "the sources count as they did, and pass the check" as_sources
check "they build with that release" build_both
check "the exported symbols keep their checksums" same_checksums
check "today's module takes the built files" \
	"$checkout/tools/vm/run" --cpus 1 --timeout 900 --share "$tmp" -- bash -e "$tmp/job"
expect_eq "the modules count as they did" "$COUNTS" "$(csv misses writebacks scanned <ko.csv)"
expect_eq "so do the BPF objects" "$COUNTS" "$(csv misses writebacks scanned <bpf.o.csv)"
finish
