/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An engine runs one trace through one pool: the simulator's, or a real one in
 * the module. A third runs it on the kernel's own memory. Engines share nothing but
 * the trace, so each may have a thread. Pages are named by their numbers in the trace's source.
 */
#ifndef SWAPLAB_ENGINE_H
#define SWAPLAB_ENGINE_H

#include <core/settings.h>
#include <linux/swaplab.h>

#include "reclaim/reclaim.h"
#include "trace/trace.h"

struct job {
	const struct trace *trace; /* after trace_foresee(), if the policy needs the future */
	struct sl_settings settings;
	u32 tick; /* references between ticks; 0 is none */
	bool no_fast_path; /* the simulator takes no shortcut through the core */
	bool first_word_only; /* a pool checks no more of a page than the policy linux does */
	struct reclaim *reclaim; /* for the policy linux, after reclaim_begin() */
};

struct engine;
struct engine_ops;

extern const struct engine_ops sim_engine, replay_engine, linux_engine;

/*
 * Whether a pool would take these settings for a trace. Needs no module. Sets
 * *@needs, if given, to what the policy needs. Returns 0, -EOPNOTSUPP if the
 * policy cannot work with this tracking, or -EINVAL.
 */
int engine_check(const struct sl_settings *settings, enum swaplab_needs *needs,
		 struct sl_error *why);

/* These return 0 or -errno. */
int engine_open(const struct engine_ops *ops, const struct job *job, struct engine **engine,
		struct sl_error *why);
/* Makes the next @count references, or those that are left. */
int engine_run(struct engine *engine, u64 count, struct sl_error *why);
/* The counters so far. miss_ns is 0 in the simulator. */
int engine_status(struct engine *engine, struct swaplab_status *status, struct sl_error *why);
/* Up to @max frames, in the order of their numbers. Returns how many, or -errno. */
int engine_frames(struct engine *engine, struct swaplab_frame_info *frames, u32 max,
		  struct sl_error *why);
void engine_close(struct engine *engine);

#endif /* SWAPLAB_ENGINE_H */
