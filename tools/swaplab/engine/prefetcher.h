/* SPDX-License-Identifier: GPL-2.0 */
/* Tries a prefetcher before a run, and learns how much room it needs beside a trace's pages. */
#ifndef SWAPLAB_ENGINE_PREFETCHER_H
#define SWAPLAB_ENGINE_PREFETCHER_H

#include <core/settings.h>

/* All zero if there is no prefetcher. */
struct prefetch_needs {
	u32 reach; /* how far from a page of the trace it can load one that the trace lacks */
	u32 extra; /* about how many such pages it can load for each */
	bool true_keys; /* it computes with the trace's own page numbers */
};

/* Whether this process has its code. If not, only the module can have it. */
bool prefetcher_is_here(const struct sl_settings *settings);
/* Asks the simulator if @here, and else the module. */
int prefetcher_ask(const struct sl_settings *settings, bool here, struct prefetch_needs *needs,
		   struct sl_error *why);

#endif /* SWAPLAB_ENGINE_PREFETCHER_H */
