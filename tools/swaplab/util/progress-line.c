// SPDX-License-Identifier: GPL-2.0
#include <unistd.h>

#include "util/progress-line.h"
#include "util/units.h"
#include "util/util.h"

#define INTERVAL_NS (NS_PER_SECOND / 5)
#define BAR "##############################"
#define LINE_WIDTH 64

void progress_begin(struct progress *progress, u64 total, bool wanted)
{
	*progress = (struct progress){
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.total = total,
		.start_ns = now_ns(),
		.enabled = wanted && isatty(STDERR_FILENO),
	};
}

static void show(const struct progress *progress)
{
	double share = (double)progress->done / (double)progress->total;
	double spent = (double)(progress->shown_ns - progress->start_ns);
	int width = sizeof(BAR) - 1;
	char line[LINE_WIDTH];

	scnprintf(line, sizeof(line), "[%-*.*s] %3d%%, about %s left", width, (int)(share * width),
		  BAR, (int)(100 * share), wait_label(spent / share - spent).text);
	fprintf(stderr, "\r%-*s", LINE_WIDTH, line);
}

void progress_add(struct progress *progress, u64 done)
{
	u64 now;

	if (!progress->enabled)
		return;
	pthread_mutex_lock(&progress->lock);
	progress->done += done;
	now = now_ns();
	if (now - (progress->shown_ns ?: progress->start_ns) >= INTERVAL_NS) {
		progress->shown_ns = now;
		show(progress);
	}
	pthread_mutex_unlock(&progress->lock);
}

void progress_end(struct progress *progress)
{
	if (progress->shown_ns)
		fprintf(stderr, "\r%*s\r", LINE_WIDTH, "");
	pthread_mutex_destroy(&progress->lock);
}
