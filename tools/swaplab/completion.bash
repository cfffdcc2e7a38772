# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Bash completion for swaplab. Options, policies, formats and workloads come from
# the command itself, so a new one needs no change here.

# The first word of each entry under a heading of --help: _swaplab_section HEADING COMMAND...
_swaplab_section() {
	"${@:2}" --help 2>/dev/null | sed -n "/^$1:/,/^\$/s/^  \([a-zA-Z0-9][^ :]*\).*/\1/p"
}

_swaplab_options() {
	"$@" --help 2>/dev/null | sed -n 's/^  \(-., \)\?\(--[a-z-]*\).*/\2/p'
}

# _swaplab_names PROGRAM [--prefetchers]
_swaplab_names() {
	"$1" policy list --csv "${@:2}" 2>/dev/null | sed '1d; s/,.*//'
}

# _swaplab_values OPTION PROGRAM COMMAND; fails if the word to complete may be a file
_swaplab_values() {
	case $1 in
	--policy)
		echo all && _swaplab_names "$2"
		[[ $3 != @(run|replay) ]] || echo linux
		[ "$3" != run ] || echo none
		;;
	--format) _swaplab_section Formats "${@:2}" ;;
	--workload) _swaplab_section Workloads "${@:2}" ;;
	--tracking) echo auto bits exact sampled window: ;;
	--prefetch) echo none && _swaplab_names "$2" --prefetchers ;;
	--from) _swaplab_names "$2" && _swaplab_names "$2" --prefetchers ;;
	--thrashing) echo report suspend kill ;;
	--flush) echo exact sweep ;;
	--tick) echo auto ;;
	--rank) echo misses stall ;;
	--output-format) echo text oraclegeneral ;;
	--op-column | --size-column | --device-column) echo none ;;
	--td) echo hdd ssd ;;
	--pool) compgen -G '/sys/class/swaplab/swaplab[0-9]*' | sed 's/.*swaplab//' ;;
	--plot | --html | --kdir | --symvers | --output | --stats | --store | --swap) return 1 ;;
	--*) "${@:2}" --help 2>/dev/null | grep -q -- "^  \(-., \)\?$1 [A-Z]" ;;
	*) return 1 ;;
	esac
}

_swaplab() {
	local program=${1/#\~/$HOME} word=$2 option=$3 command=${COMP_WORDS[1]} words head=

	# Bash splits --policy=lru at the sign.
	[ "$option" != = ] || option=${COMP_WORDS[COMP_CWORD - 2]}
	if [ "$COMP_CWORD" = 1 ] || [ "$command" = help ]; then
		words="$(_swaplab_section Commands "$program") --help --version"
	elif [[ $word == -* ]]; then
		words=$(_swaplab_options "$program" "$command")
	elif [ "$command" = policy ] && [ "$COMP_CWORD" = 2 ]; then
		words=$(_swaplab_section Actions "$program" policy)
	elif ! words=$(_swaplab_values "$option" "$program" "$command"); then
		compopt -o default 2>/dev/null
	fi
	[[ $word != *,* ]] || head=${word%,*},
	mapfile -t COMPREPLY < <(compgen -P "$head" -W "$words" -- "${word##*,}")
	[[ ${COMPREPLY[*]} != *: ]] || compopt -o nospace 2>/dev/null
}

complete -F _swaplab swaplab
