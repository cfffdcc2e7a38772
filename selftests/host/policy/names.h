/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SELFTESTS_POLICY_NAMES_H
#define SELFTESTS_POLICY_NAMES_H

#include <core/registry.h>

/* Parameters that take other paths, and then every policy as it comes. NULL past the end. */
static inline const char *policy_name(unsigned int position)
{
	static const char *const variants[] = {
		"clock:load_bit=0", "aging:bits=1",	 "aging:bits=63",
		"wsclock:tau=0",    "lirs:history=0",	 "lirs:history=1",
		"lirs2:history=0",  "lirs2:history=3",	 "clock-pro:history=0",
		"mq:lifetime=5",    "linux-lru:batch=1", "mglru:batch=1:generations=2",
	};
	const struct swaplab_policy_ops *ops;

	if (position < ARRAY_SIZE(variants))
		return variants[position];
	ops = sl_policy_at(position - ARRAY_SIZE(variants));
	return ops ? ops->name : NULL;
}

#endif /* SELFTESTS_POLICY_NAMES_H */
