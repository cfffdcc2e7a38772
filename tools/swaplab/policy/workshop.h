/* SPDX-License-Identifier: GPL-2.0 */
/* A temporary folder in which other programs build a policy. */
#ifndef SWAPLAB_WORKSHOP_H
#define SWAPLAB_WORKSHOP_H

#include <signal.h>

#include "util/util.h"

struct workshop {
	char folder[PATH_MAX / 2];
	sigset_t mask;
};

/* Until workshop_close() has removed the folder, a signal that ends the command waits. */
int workshop_open(struct workshop *shop, struct sl_error *why);
void workshop_close(struct workshop *shop);

struct path workshop_path(const struct workshop *shop, const char *name);
int workshop_link(const struct workshop *shop, const char *name, const char *target,
		  struct sl_error *why);
int workshop_write(const struct workshop *shop, const char *name, const char *text,
		   struct sl_error *why);

/* All its output goes to standard error. -ENOENT if there is no such program. */
int run_tool(const char *const *argv, struct sl_error *why);

#endif /* SWAPLAB_WORKSHOP_H */
