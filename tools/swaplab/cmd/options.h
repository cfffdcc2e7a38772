/* SPDX-License-Identifier: GPL-2.0 */
/* Options that several subcommands share. */
#ifndef SWAPLAB_OPTIONS_H
#define SWAPLAB_OPTIONS_H

#include "cmd/cli.h"
#include "report/records.h"
#include "sweep/plan.h"

/* An option for each setting. --policy and --frames take lists. */
void add_setting_options(struct cli *cli);
bool setting_given(unsigned int id);
/* Turns those options into a plan. A size such as 64M counts in pages of @page_size. */
int plan_from_options(struct plan *plan, u64 page_size, struct sl_error *why);

/* --csv and --json. */
void add_style_options(struct cli *cli);
int style_from_options(enum style *style, struct sl_error *why);

/* --pool, and the time between two looks at a live pool. */
void add_pool_option(struct cli *cli);
int pool_from_options(u32 *pool, struct sl_error *why);
int parse_interval(const char *text, u64 *interval_ns, struct sl_error *why);

#endif /* SWAPLAB_OPTIONS_H */
