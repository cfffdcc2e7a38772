/* SPDX-License-Identifier: GPL-2.0 */
/* The textbook table: for each reference, what happened and what the frames then held. */
#ifndef SWAPLAB_STEPS_H
#define SWAPLAB_STEPS_H

#include "engine/engine.h"
#include "report/records.h"

struct steps {
	struct records records; /* all runs share one CSV header, or one JSON array */
	const struct job *job;
	struct swaplab_counters before;
	struct swaplab_frame_info *frame;
	u32 room; /* in @frame */
	u32 columns; /* of frames, in a table */
	size_t rows; /* under the table's last header */
};

void steps_begin(struct steps *steps, enum style style, FILE *out);
void steps_begin_run(struct steps *steps, const struct job *job);
/* @engine has just made the reference at @position, and is now in @status. */
int steps_add(struct steps *steps, struct engine *engine, u64 position,
	      const struct swaplab_status *status, struct sl_error *why);
void steps_end_run(struct steps *steps);
void steps_end(struct steps *steps);

#endif /* SWAPLAB_STEPS_H */
