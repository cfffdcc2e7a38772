/* SPDX-License-Identifier: GPL-2.0 */
/* The helpers, which modules get as symbols and BPF programs as kfuncs. */
#ifndef _SWAPLAB_EXTEND_HELPER_LIST_H
#define _SWAPLAB_EXTEND_HELPER_LIST_H

/* X(name, flags as a kfunc) for all of <swaplab/helpers.h> and <swaplab/prefetch.h>. */
#define SL_HELPERS(X)                                 \
	X(swaplab_young, KF_SLEEPABLE)                \
	X(swaplab_test_and_clear_young, KF_SLEEPABLE) \
	X(swaplab_dirty, KF_SLEEPABLE)                \
	X(swaplab_clean_later, 0)                     \
	X(swaplab_next_use, 0)                        \
	X(swaplab_push, 0)                            \
	X(swaplab_push_oldest, 0)                     \
	X(swaplab_push_before, 0)                     \
	X(swaplab_unqueue, 0)                         \
	X(swaplab_queue_of, 0)                        \
	X(swaplab_length, 0)                          \
	X(swaplab_oldest, KF_RET_NULL)                \
	X(swaplab_newest, KF_RET_NULL)                \
	X(swaplab_newer, KF_RET_NULL)                 \
	X(swaplab_older, KF_RET_NULL)                 \
	X(swaplab_cursor, KF_RET_NULL)                \
	X(swaplab_cursor_set, 0)                      \
	X(swaplab_cursor_after, 0)                    \
	X(swaplab_cursor_clear, 0)                    \
	X(swaplab_find, KF_RET_NULL)                  \
	X(swaplab_frame_at, KF_RET_NULL)              \
	X(swaplab_word, 0)                            \
	X(swaplab_word_set, 0)                        \
	X(swaplab_rank, 0)                            \
	X(swaplab_unrank, 0)                          \
	X(swaplab_rank_of, 0)                         \
	X(swaplab_tie_of, 0)                          \
	X(swaplab_ranked, KF_RET_NULL)                \
	X(swaplab_ghost_add, KF_SLEEPABLE)            \
	X(swaplab_ghost_take, 0)                      \
	X(swaplab_ghost_value, 0)                     \
	X(swaplab_ghost_set, 0)                       \
	X(swaplab_ghosts, 0)                          \
	X(swaplab_ghost_oldest, 0)                    \
	X(swaplab_ghost_newer, 0)                     \
	X(swaplab_ghost_trim, 0)                      \
	X(swaplab_ghost_expire, 0)                    \
	X(swaplab_array_resize, KF_SLEEPABLE)         \
	X(swaplab_array_length, 0)                    \
	X(swaplab_array_get, 0)                       \
	X(swaplab_array_set, 0)                       \
	X(swaplab_array_fill, KF_SLEEPABLE)           \
	X(swaplab_prefetch, 0)                        \
	X(swaplab_set_reach, 0)                       \
	X(swaplab_mapping, 0)

#endif /* _SWAPLAB_EXTEND_HELPER_LIST_H */
