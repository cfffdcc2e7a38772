// SPDX-License-Identifier: GPL-2.0
#include "engine/prefetcher.h"

#include "engine/private-pool.h"
#include "engine/sim-mmu.h"
#include "util/sysfs.h"

bool prefetcher_is_here(const struct sl_settings *settings)
{
	const char *text = settings->prefetch;
	size_t length = strcspn(text, ":");

	return !sl_prefetches(settings) || sl_builtin(text, length) ||
	       sl_external_get(text, length);
}

static int ask_simulator(const struct sl_settings *trial, struct prefetch_needs *needs,
			 struct sl_error *why)
{
	struct sl_pool pool;
	int err = sim_pool_init(&pool, why);

	if (err)
		return err;
	err = sim_pool_configure(&pool, trial, why);
	if (!err) {
		needs->reach = pool.prefetcher->reach;
		needs->true_keys = sl_prefetcher_has_keys(pool.prefetcher);
		needs->extra = needs->true_keys ? 2 * needs->reach : pool.prefetcher->view.param[0];
	}
	sl_pool_exit(&pool);
	return err;
}

static int ask_module(const struct sl_settings *trial, struct prefetch_needs *needs,
		      struct sl_error *why)
{
	struct private_pool pool;
	char text[32];
	int err = private_pool_add(&pool, SWAPLAB_POOL_TRACE, trial, why);

	if (err)
		return err;
	err = sysfs_get(pool.id, "prefetch_reach", text, sizeof(text), why);
	private_pool_remove(&pool);
	if (err)
		return err;
	needs->reach = strtoul(text, NULL, 10);
	needs->true_keys = true;
	needs->extra = 2 * needs->reach;
	return 0;
}

int prefetcher_ask(const struct sl_settings *settings, bool here, struct prefetch_needs *needs,
		   struct sl_error *why)
{
	struct sl_settings trial;

	*needs = (struct prefetch_needs){};
	if (!sl_prefetches(settings))
		return 0;
	sl_settings_init(&trial);
	memcpy(trial.prefetch, settings->prefetch, sizeof(trial.prefetch));
	if (settings->buffer < settings->frames)
		trial.frames = settings->frames - settings->buffer;
	return (here ? ask_simulator : ask_module)(&trial, needs, why);
}
