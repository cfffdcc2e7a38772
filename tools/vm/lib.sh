# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the guest scripts share: the cache, progress and the build root.

vm=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
checkout=$(readlink -f "$vm/../..")
cache=${SWAPLAB_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/swaplab}
cache=$(readlink -m "$cache")

note() {
	echo "${speaker:-vm}: $*" >&2
}

die() {
	note "$@"
	exit 1
}

is_kernel() {
	case $1 in
	6.1 | 6.12 | latest | debug) ;;
	*) return 1 ;;
	esac
}

# Hold a lock on the file until this shell ends.
lock() {
	exec 9>"$1"
	if ! flock -w 5 9; then
		note "waiting for another run to release $1"
		flock 9
	fi
}

# step TITLE COMMAND...
#
# Run a command that may take long. A quick one is silent, a slow one shows its
# newest line of output now and then, and a failed one shows the end of it.
step() {
	local title=$1 start=$SECONDS log ticker status
	shift

	log=$(mktemp)
	(
		for ((tenths = 1; ; tenths++)); do
			sleep 0.1
			[ -e "$log" ] && [ -d /proc/$$ ] || exit 0
			if ((tenths == 20)); then
				note "$title"
			elif ((tenths % 200 == 0)); then
				note "  $((SECONDS - start))s: $(tail -n 1 "$log" | cut -c 1-68)"
			fi
		done
	) </dev/null >/dev/null &
	ticker=$!

	# Not "|| status=$?": that would turn off errexit inside the command.
	set +e
	(
		set -e
		"$@"
	) </dev/null >"$log" 2>&1
	status=$?
	set -e

	[ $status = 0 ] || tail -n 40 "$log" >&2
	rm -f "$log"
	wait $ticker
	[ $status = 0 ] || die "failed: $title"
}

# in_root [BWRAP-OPTION]... COMMAND...
#
# Run a command with the guest's root as a read-only /. This needs no privilege
# and gives every kernel the compiler that it was built with.
in_root() {
	local as_root=()

	[ "$(id -u)" = 0 ] || as_root=(--unshare-user --uid 0 --gid 0)
	env -i PATH=/usr/sbin:/usr/bin LC_ALL=C.UTF-8 "$(command -v bwrap)" "${as_root[@]}" \
		--die-with-parent --ro-bind "$cache/root/tree" / \
		--dev /dev --ro-bind /proc /proc --tmpfs /tmp "$@"
}

# in_checkout KERNEL COMMAND...
#
# As in_root, in the checkout, with the kernel's cache entry at /opt/kernel.
in_checkout() {
	local kit=()

	[ ! -d "$cache/source" ] || kit=(--ro-bind "$cache/source" /opt/source)
	in_root --ro-bind "$cache/kernel-$1" /opt/kernel "${kit[@]}" \
		--bind "$checkout" /src --chdir /src "${@:2}"
}
