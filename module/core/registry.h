/* SPDX-License-Identifier: GPL-2.0 */
/* The known policies and prefetchers, and the syntax that names one. */
#ifndef _SWAPLAB_CORE_REGISTRY_H
#define _SWAPLAB_CORE_REGISTRY_H

#include <swaplab/prefetch.h>

#include "error.h"

#define SL_V1_QUEUES 4 /* in version 1 of the API */

/* A policy with values for its parameters. */
struct sl_policy_spec {
	const struct swaplab_policy_ops *ops;
	bool external;
	u64 param[SWAPLAB_PARAMS];
};

/* The built-in policy at @position in the list, or NULL past its end. */
const struct swaplab_policy_ops *sl_policy_at(unsigned int position);
const struct swaplab_policy_ops *sl_prefetcher_at(unsigned int position);
/* Of either kind: the two share their names, and the prefetchers come last. */
const struct swaplab_policy_ops *sl_builtin_at(unsigned int position);
const struct swaplab_policy_ops *sl_builtin(const char *name, size_t length);

/* Parses NAME[:key=value]... If that works, sl_policy_spec_put() must follow. */
int sl_policy_parse(const char *text, struct sl_policy_spec *spec, struct sl_error *why);
/* The same for a prefetcher, whose first parameter needs no key, as in next:4. */
int sl_prefetcher_parse(const char *text, struct sl_policy_spec *spec, struct sl_error *why);
void sl_policy_spec_put(struct sl_policy_spec *spec);

/* Checks an external policy's table, and copies it to one of this version. */
int sl_policy_import(const struct swaplab_policy_entry *entry, struct swaplab_policy_ops *ops,
		     struct sl_error *why);

/* Each machine keeps the external policies in its own way. One with a reference stays loaded. */
const struct swaplab_policy_ops *sl_external_get(const char *name, size_t length);
void sl_external_hold(const struct swaplab_policy_ops *ops);
void sl_external_put(const struct swaplab_policy_ops *ops);
/* Appends ", NAME" for each of one kind. */
void sl_external_list(struct sl_error *text, bool prefetchers);

static inline bool sl_is_prefetcher(const struct swaplab_policy_ops *ops)
{
	return ops->fetch;
}

static inline const char *sl_kind_name(bool prefetcher)
{
	return prefetcher ? "prefetcher" : "policy";
}

static inline bool sl_is_named(const char *name, const char *text, size_t length)
{
	return strlen(name) == length && !strncmp(name, text, length);
}

#endif /* _SWAPLAB_CORE_REGISTRY_H */
