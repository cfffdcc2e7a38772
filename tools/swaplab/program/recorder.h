/* SPDX-License-Identifier: GPL-2.0 */
/* Carries a pool's references into a file, which appears whole or not at all. */
#ifndef SWAPLAB_RECORDER_H
#define SWAPLAB_RECORDER_H

#include "trace/recording.h"

struct recorder {
	const char *path;
	const char *command;
	bool as_text;
	int scratch; /* unless 0, an open file that takes the place of @path */

	u64 references;
	bool saved;

	struct recording *recording;
	struct swaplab_reference first_half; /* of an event that takes two records */
	int source;
	int file;
	enum { RECORDER_IN_PLACE, RECORDER_UNNAMED, RECORDER_ELSEWHERE } place;
	int err; /* the first failure */
	struct sl_error why;
};

/* @source is a space of a pool that has no other. The recorder's first four fields are set. */
int recorder_start(struct recorder *recorder, int source, struct recording_info info,
		   struct sl_error *why);
/* Takes what has come. After a failure it still does, so that the program can finish. */
void recorder_drain(struct recorder *recorder);
/* Ends a recorder that has started. The file gets its name only if @keep. */
int recorder_finish(struct recorder *recorder, bool keep, struct sl_error *why);

#endif /* SWAPLAB_RECORDER_H */
