/* SPDX-License-Identifier: GPL-2.0 */
/* What a sweep will run: each policy at each size, with one set of other settings. */
#ifndef SWAPLAB_PLAN_H
#define SWAPLAB_PLAN_H

#include <core/settings.h>

#include "sweep/sizes.h"

struct plan {
	enum { IN_KERNEL, IN_SIMULATOR, IN_BOTH } where; /* the policies must be known there */
	struct sl_settings settings; /* but for the policy and the frames */
	struct sizes sizes;
	char **policy; /* as the user wrote them */
	size_t policies;
	bool needs_future;
};

/*
 * Adds a list such as "all,clock:load_bit=0" to a plan that has its settings and
 * sizes, and checks that every run would be accepted.
 */
int plan_add_policies(struct plan *plan, const char *list, struct sl_error *why);
struct sl_settings plan_settings(const struct plan *plan, size_t policy, size_t size);
void plan_free(struct plan *plan);

#endif /* SWAPLAB_PLAN_H */
