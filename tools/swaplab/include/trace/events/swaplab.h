/* SPDX-License-Identifier: GPL-2.0 */
/* The simulator has no tracepoints. This file stands before the real one in its include path. */
#ifndef SWAPLAB_NO_TRACEPOINTS_H
#define SWAPLAB_NO_TRACEPOINTS_H

#define trace_swaplab_miss(...) ((void)0)
#define trace_swaplab_evict(...) ((void)0)
#define trace_swaplab_reclaim(...) ((void)0)
#define trace_swaplab_track(...) ((void)0)
#define trace_swaplab_prefetch(...) ((void)0)
#define trace_swaplab_tick(...) ((void)0)
#define trace_swaplab_thrash(...) ((void)0)
#define trace_swaplab_suspend(...) ((void)0)

#endif /* SWAPLAB_NO_TRACEPOINTS_H */
