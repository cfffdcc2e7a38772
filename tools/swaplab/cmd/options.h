/* SPDX-License-Identifier: GPL-2.0 */
/* Options that several subcommands share. */
#ifndef SWAPLAB_OPTIONS_H
#define SWAPLAB_OPTIONS_H

#include "cmd/cli.h"
#include "report/records.h"
#include "sweep/plan.h"

/* An option for each setting. --help leaves out the @hidden, and any that @engine ignores. */
void add_setting_options(struct cli *cli, enum engine_kind engine, u64 hidden);
/* --repeat and --swap. */
void add_comparison_options(struct cli *cli);
bool setting_given(unsigned int id);
/* Completes a plan after plan_init(). A size such as 64M counts in pages of @page_size. */
int plan_from_options(struct plan *plan, u64 page_size, struct sl_error *why);

/* --csv and --json. */
void add_style_options(struct cli *cli);
int style_from_options(enum style *style, struct sl_error *why);

/* These refuse a name for an output file, which may be NULL, with -EINVAL. */
int check_html_name(const char *html, struct sl_error *why);
int check_apart(const char *option, const char *path, const char *other_option,
		const char *other_path, struct sl_error *why);
int check_not_input(const char *output, const char *input, struct sl_error *why);

/* --pool, and the time between two looks at a live pool. */
void add_pool_option(struct cli *cli);
int pool_from_options(u32 *pool, struct sl_error *why);
int parse_interval(const char *text, u64 *interval_ns, struct sl_error *why);

#endif /* SWAPLAB_OPTIONS_H */
