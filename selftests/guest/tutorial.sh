#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The tutorial, word for word, from an installed copy and with the checkout out of sight.
# Tags: one-cpu kernel-independent

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

need_to_own_the_module
need_programs clang make
[[ -n ${SWAPLAB_KERNEL:-} && -d $checkout/build/guest ]] ||
	skip_all "it installs from the checkout, in a guest of tools/vm/run"
[ -e /sys/kernel/btf/swaplab ] || skip_all "it loads a BPF policy, which this kernel cannot"

page=$checkout/Documentation/tutorial.rst
updates=/lib/modules/$(uname -r)/updates

# What make install does for the module, but with the one that is built already.
install_copy() {
	make -s -C "$checkout" -o tools install-tools BUILD=build/guest PREFIX="$tmp/prefix"
	printf '#!/bin/sh\nexec "$@"\n' | install /dev/stdin "$tmp/prefix/bin/sudo"
	cp "$SWAPLAB_KO" "$updates"
	depmod
	rmmod swaplab
	mkdir "$tmp/my work"
}

# Writes each "$ COMMAND" to NN.sh, and the lines shown under it to NN.out.
split_page() {
	awk -v folder="$tmp" '
		/^[^ ]/ { file = "" }
		/^  \$ / {
			file = sprintf("%s/%02d", folder, ++count)
			print substr($0, 5) >(file ".sh")
			printf "" >(file ".out")
			next
		}
		file && NF { print substr($0, 3) >(file ".out") }' "$page"
}

# The last two columns of a replay are measured times.
untimed() {
	sed -E 's/ +/ /g; s/( [0-9.]+[num]?s){2}$/ TIMES/' "$1"
}

prints_as_shown() {
	local status=0 expected=0

	# shellcheck disable=SC2016 # for the inner shell
	unshare --mount --propagation slave env -i -C "$tmp/my work" PATH="$tmp/prefix/bin:/usr/sbin:/usr/bin" \
		bash -c 'mount -t tmpfs none "$1" && mount -t tmpfs none /usr/local && . "$2"' \
		bash "$checkout" "$1.sh" >"$tmp/printed" || status=$?
	diff <(untimed "$1.out") <(untimed "$tmp/printed")
	! grep -q "To repeat it" "$1.out" || expected=1
	same "status $expected" "status $status"
}

excerpt_is_the_starters() {
	local excerpt

	excerpt=$(sed -n '/code-block:: c/,/^It is/s/^  //p' "$page" | tr -d ' \n')
	[ ${#excerpt} -gt 100 ]
	[[ $(tr -d ' \t\n' <"$tmp/prefix/share/swaplab/examples/starter.c") = *"$excerpt"* ]]
}

# Each command has mounts of its own, and a pin must outlast them.
mountpoint -q /sys/fs/bpf || mount -t bpf bpf /sys/fs/bpf
check "installing" install_copy
check "the excerpt is from the starter" excerpt_is_the_starters
split_page
for step in "$tmp"/[0-9]*.sh; do
	check "$(cut -c 1-70 "$step" | tr -d '\134')" prints_as_shown "${step%.sh}"
done
swaplab policy unload mine 2>/dev/null
swaplab policy unload ahead 2>/dev/null
rm -f "$updates/swaplab.ko"
depmod
finish
