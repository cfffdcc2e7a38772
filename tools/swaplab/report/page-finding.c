// SPDX-License-Identifier: GPL-2.0
/* Writes the sentences that open a report: which policy did best, and what to beware of. */
#include <ctype.h>
#include <math.h>

#include "report/doubts.h"
#include "report/page.h"
#include "report/verdict.h"
#include "util/units.h"

#define TIES_NAMED 3UL

/* The standings that the finding speaks of. opt is the yardstick, and not among them. */
struct contenders {
	const struct standing *tie[TIES_NAMED]; /* the first of those in first place */
	size_t ties;
	const struct standing *next, *last, *most_wins;
};

static struct contenders find_contenders(const struct page *page)
{
	struct contenders found = {};

	for (u32 i = 0; i < page->curves->labels.count; i++) {
		const struct standing *standing = &page->summary->standing[i];

		if (point_is_opt(standing->point))
			continue;
		if (!found.most_wins || standing->wins > found.most_wins->wins)
			found.most_wins = standing;
		if (found.ties && standing->rank != found.tie[0]->rank) {
			found.next = found.next ?: standing;
			found.last = standing;
		} else if (found.ties++ < TIES_NAMED) {
			found.tie[found.ties - 1] = standing;
		}
	}
	if (!found.ties)
		found = (struct contenders){ .tie = { page->summary->standing }, .ties = 1 };
	return found;
}

static void write_headline(const struct page *page, const struct contenders *found)
{
	const struct standing *best = found->tie[0];
	size_t named = min(found->ties, TIES_NAMED);
	bool stall = page->summary->measure == BY_STALL;

	for (size_t i = 0; i < named; i++)
		page_text(page, "%s%s",
			  !i		       ? "" :
			  i + 1 == found->ties ? " and " :
						 ", ",
			  standing_label(page, found->tie[i]));
	if (found->ties > named)
		page_text(page, " and %zu more", found->ties - named);
	if (found->ties > 1)
		page_text(page, " tie%s.", found->next ? " for first place" : "");
	else if (found->next)
		page_text(page, stall ? " stalls least." : " has the fewest misses.");
	else if (page->summary->cases == 1)
		page_text(page, " misses %.0f time%s.", best->point->misses,
			  plural(llround(best->point->misses)));
	else
		page_text(page, " ran in %zu cases.", best->cases);
}

static const char *more_or_less(const struct page *page, bool more)
{
	if (page->summary->measure == BY_STALL)
		return more ? "more stall" : "less stall";
	return more ? "more misses" : "fewer misses";
}

static void write_lead(const struct page *page, const struct standing *best,
		       const struct standing *other)
{
	page_text(page, "%.1f%% %s than %s", 100 * (1 - (1 + best->mean) / (1 + other->mean)),
		  more_or_less(page, false), standing_label(page, other));
}

static void write_scope(const struct page *page)
{
	const struct summary *summary = page->summary;
	u32 traces = page->curves->traces.count, frames = page->curves->point->result->frames;

	if (summary->cases == 1)
		page_text(page, "With %u frame%s", frames, plural(frames));
	else if (traces == 1)
		page_text(page, "On average over %zu sizes", summary->sizes);
	else
		page_text(page, "On average over %u traces at %zu size%s", traces, summary->sizes,
			  plural(summary->sizes));
}

static void write_margins(const struct page *page, const struct contenders *found)
{
	const struct standing *best = found->tie[0];
	bool versus_opt = page->summary->has_opt && !point_is_opt(best->point);

	if (!found->next && !versus_opt)
		return;
	write_scope(page);
	page_text(page, found->ties > 1 ? ", they have " : ", it has ");
	if (found->next)
		write_lead(page, best, found->next);
	if (found->last != found->next) {
		page_text(page, ", and ");
		write_lead(page, best, found->last);
	}
	if (found->next && versus_opt)
		page_text(page, ". That is ");
	if (versus_opt)
		page_text(page, "%s%.1f%% %s than %s",
			  !page->summary->opt_is_bound ? "" :
			  best->mean >= 0	       ? "at most " :
							 "at least ",
			  fabs(100 * best->mean), more_or_less(page, best->mean >= 0),
			  page->summary->measure == BY_STALL ? "opt's reads alone" :
							       "opt, which knows the future");
	page_text(page, ". ");
}

static void write_wins(const struct page *page, const struct contenders *found)
{
	const struct standing *best = found->tie[0], *other = found->most_wins;

	if (page->summary->cases == 1 || !found->next)
		return;
	page_text(page, "%s is unbeaten in %zu of the %zu cases", standing_label(page, best),
		  best->wins, best->cases);
	if (other->wins > best->wins)
		page_text(page, ", but %s in %zu", standing_label(page, other), other->wins);
	page_text(page, ".");
}

static void write_caution(const struct page *page, const char *text)
{
	fputs("<p class=\"caution\">", page->out);
	page_text(page, "%c%s", toupper((unsigned char)*text), text + 1);
	fputs(".</p>\n", page->out);
}

static void write_tracking(const struct page *page)
{
	struct sl_error text;
	u32 window = 0;

	for_each_result(result, page->results)
		window = max(window, result->trace->window);
	if (window == 1)
		fputs("<p>This is a recording with exact tracking. Immediate repeats of a page are "
		      "missing, other than a write after a read, so the program's own hit rates "
		      "were higher.</p>\n",
		      page->out);
	if (window <= 1)
		return;
	sl_fail(&text, 0,
		"A recording here was tracked with a window of %u pages. References within the window are missing, so hit rates and results are approximate",
		window);
	write_caution(page, text.text);
}

static void write_cautions(const struct page *page)
{
	struct sl_error text;
	u32 sample = 0;

	for_each_result(result, page->results)
		sample = sample ?: result->config->sample;
	if (sample) {
		sl_fail(&text, 0, "Counts are estimates from a sample of %s of the pages",
			share_label(sample).text);
		write_caution(page, text.text);
	}
	if (summary_is_uneven(page->summary))
		write_caution(page, UNEVEN_ADVICE);
	write_tracking(page);
}

void write_doubts(struct page *page)
{
	struct sl_error text;

	for (size_t position = 0; next_doubt(page->results, &position, &text);)
		write_caution(page, text.text);
}

/* Its headline is the first sentence of the leading paragraph. */
static void write_verdict(const struct page *page, const struct verdict *verdict)
{
	const char *lead = verdict->paragraph[verdict->lead], *end = strstr(lead, ". ");
	int length = end ? (int)(end + 1 - lead) : (int)strlen(lead);

	page_text(page, "%.*s", length, lead);
	for (size_t i = 0; i < verdict->count; i++) {
		const char *rest = verdict->paragraph[i] + (i == verdict->lead ? length : 0);

		fputs(*rest ? "</p>\n<p>" : "", page->out);
		page_text(page, "%s", rest);
	}
}

static void write_ranks(const struct page *page)
{
	struct contenders found = find_contenders(page);

	write_headline(page, &found);
	fputs("</p>\n<p>", page->out);
	write_margins(page, &found);
	write_wins(page, &found);
}

void write_finding(struct page *page)
{
	struct verdict verdict;

	verdict_init(&verdict, page->results, page->summary);
	fputs("<section id=\"finding\">\n<p class=\"headline\">", page->out);
	if (verdict.count)
		write_verdict(page, &verdict);
	else
		write_ranks(page);
	fputs("</p>\n</section>\n", page->out);
	write_doubts(page);
	write_cautions(page);
	verdict_free(&verdict);
}
