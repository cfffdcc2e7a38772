#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What "make install-tools" and "make install-dkms" stage works, and "make uninstall" undoes it.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

stage="$tmp/a stage"

staged_make() {
	make -s -C "$checkout" DESTDIR="$stage" PREFIX=/usr "$@"
}

header_compiles() {
	echo "#include <$1>" | cc -D_GNU_SOURCE -Wall -Werror -fsyntax-only -I"$stage/usr/include" -xc -
}

dkms_source_is_whole() {
	local PACKAGE_NAME PACKAGE_VERSION part

	# shellcheck source=/dev/null
	. "$checkout/dkms.conf"
	matches " $PACKAGE_VERSION\$" "$("$stage/usr/bin/swaplab" --version)"
	for part in dkms.conf Kbuild include module; do
		diff -r "$checkout/$part" "$stage/usr/src/$PACKAGE_NAME-$PACKAGE_VERSION/$part"
	done
}

check "install" staged_make install-tools install-dkms
expect_eq "the command runs" 3 \
	"$("$stage/usr/bin/swaplab" sim --policy fifo --frames 1 --refs 0,1,0 --csv | csv misses)"
for file in man/man1/swaplab.1 bash-completion/completions/swaplab swaplab/bpftrace/refault.bt; do
	check "share/$file is there" test -s "$stage/usr/share/$file"
done
for header in linux/swaplab.h swaplab/policy.h; do
	check "<$header> compiles" header_compiles $header
done
check "DKMS gets the module's source" dkms_source_is_whole

touch "$stage/usr/include/linux/other.h"
check "uninstall" staged_make uninstall
expect_eq "only what was not ours is left" other.h "$(find "$stage" -type f -printf '%f\n')"
expect_error "a missing KDIR is explained" 2 "no kernel headers in $tmp/none" \
	staged_make module KDIR="$tmp/none"
finish
