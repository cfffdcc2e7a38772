// SPDX-License-Identifier: GPL-2.0
/*
 * In each case the policies are held against a rival. That is Linux, the better one if there
 * are two, and without Linux it is the policy in second place. One has "beaten" another only if
 * repeated runs of the same work in the same frames show it.
 */
#include <math.h>

#include "report/doubts.h"
#include "report/repeats.h"
#include "report/verdict.h"
#include "util/units.h"

#define CASES_TOLD 6
#define NAMES_LISTED 3

enum outcome { BEATS, FEWER, TIED, NOISE, MORE, BEATEN, UNFAIR, NR_OUTCOMES };

struct judge {
	const struct results *results;
	const struct curves *curves;
	bool several_kernels; /* so "Linux" would not say which */
	bool unlike; /* the runs did not all do the same */
	bool untested; /* some difference rests on a single run */
	FILE *out;
};

static bool is_linux(const struct point *point)
{
	return config_is_linux(point->result->config);
}

static bool is_contender(const struct point *point)
{
	return !is_linux(point) && !point_is_opt(point);
}

static const char *name_of(const struct judge *judge, const struct point *point)
{
	return is_linux(point) && !judge->several_kernels ?
		       "Linux" :
		       judge->curves->labels.name[point->curve];
}

/* The point with the fewest misses among those of one @kind, or NULL. */
static const struct point *fewest(const struct point *first, const struct point *end,
				  bool (*kind)(const struct point *), const struct point *except)
{
	const struct point *best = NULL;

	for (const struct point *point = first; point < end; point++)
		if (kind(point) && point != except && (!best || point->misses < best->misses))
			best = point;
	return best;
}

static enum outcome outcome_of(struct judge *judge, const struct point *point,
			       const struct point *rival)
{
	struct series own = result_misses(point->result), other = result_misses(rival->result);

	if (point->misses == rival->misses)
		return TIED;
	if (frames_are_in_doubt(point->result) || frames_are_in_doubt(rival->result))
		return UNFAIR;
	if (min(own.runs, other.runs) == 1 || max(point->seeds, rival->seeds) > 1 ||
	    judge->unlike) {
		judge->untested |= min(own.runs, other.runs) == 1;
		return point->misses < rival->misses ? FEWER : MORE;
	}
	if (!series_differ(&own, &other))
		return NOISE;
	return point->misses < rival->misses ? BEATS : BEATEN;
}

static double percent_over(double value, double base)
{
	return 100 * (cost_ratio(value, base) - 1);
}

static void tell_outcome(struct judge *judge, const struct point *point, const struct point *rival,
			 enum outcome outcome)
{
	static const char *const caveats[NR_OUTCOMES] = {
		[NOISE] = ", which is within the noise",
		[UNFAIR] = ", but they may not have had the same frames",
	};
	const char *own = name_of(judge, point), *other = name_of(judge, rival);
	double change = percent_over(point->misses, rival->misses);

	if (outcome != TIED && fabs(change) < 0.05)
		fprintf(judge->out, "%s was within 0.1%% of %s in misses", own, other);
	else if (outcome == BEATS)
		fprintf(judge->out, "%s beat %s, with %.1f%% fewer misses", own, other, -change);
	else if (outcome == BEATEN)
		fprintf(judge->out, "%s beat %s, which had %.1f%% more misses", other, own, change);
	else if (outcome == TIED)
		fprintf(judge->out, "%s had as many misses as %s", own, other);
	else
		fprintf(judge->out, "%s had %.1f%% %s misses than %s%s", own, fabs(change),
			change < 0 ? "fewer" : "more", other, caveats[outcome] ?: "");
	fputs(". ", judge->out);
}

/* The policies other than the @best that had this @outcome. */
static void tell_others(struct judge *judge, const struct point *first, const struct point *end,
			const struct point *best, const struct point *rival, enum outcome outcome)
{
	static const char *const words[NR_OUTCOMES] = {
		[BEATS] = "also beat",
		[FEWER] = "also had fewer misses than",
		[TIED] = "had as many misses as",
		[NOISE] = "stayed within the noise of",
		[MORE] = "had more misses than",
		[BEATEN] = "lost to",
		[UNFAIR] = "may not have had the same frames as",
	};
	size_t count = 0;

	for (const struct point *point = first; point < end; point++) {
		if (point == best || !is_contender(point) ||
		    outcome_of(judge, point, rival) != outcome || count++ >= NAMES_LISTED)
			continue;
		fprintf(judge->out, "%s%s (%+.1f%%)", count > 1 ? ", " : "", name_of(judge, point),
			percent_over(point->misses, rival->misses));
	}
	if (count > NAMES_LISTED)
		fprintf(judge->out, " and %zu more", count - NAMES_LISTED);
	if (count)
		fprintf(judge->out, " %s %s. ", words[outcome], name_of(judge, rival));
}

static const struct result *find_alone(const struct judge *judge, const struct result *like)
{
	for_each_result(result, judge->results)
		if (result->trace == like->trace && config_is_none(result->config) &&
		    !result_failed(result))
			return result;
	return NULL;
}

static void tell_time_ratio(struct judge *judge, const struct result *result,
			    const struct result *other, const char *name)
{
	struct series own = result_elapsed(result), base = result_elapsed(other);

	fprintf(judge->out, " %.2f times as long as %s", cost_ratio(own.median, base.median), name);
	if (min(own.runs, base.runs) > 1 && !series_differ(&own, &base))
		fputs(" (within the noise)", judge->out);
}

static void tell_time(struct judge *judge, const struct point *best, const struct point *rival)
{
	const struct result *alone = find_alone(judge, best->result);

	if (rival && !results_stores_match(best->result, rival->result))
		rival = NULL;
	if (!best->result->elapsed_ns || (!rival && !alone))
		return;
	fprintf(judge->out, "%s took", name_of(judge, best));
	if (rival)
		tell_time_ratio(judge, best->result, rival->result, name_of(judge, rival));
	fputs(rival && alone ? ", and" : "", judge->out);
	if (alone)
		tell_time_ratio(judge, best->result, alone, "the program alone");
	fputs(". ", judge->out);
}

/* With prefetch, or with Linux's page of zeros, there may be fewer misses than opt's. */
static void tell_distance(struct judge *judge, const struct point *point)
{
	const struct result *result = point->result;
	double most = percent_over(point->misses, point->opt_misses);
	double least = percent_over(point->misses, (double)result->opt_misses_high);

	fprintf(judge->out, "%s had ", name_of(judge, point));
	if (most < 0)
		fprintf(judge->out, "%s%.1f%% fewer",
			result_opt_is_bound(result) ? "at least " : "", -most);
	else if (!result_opt_is_bound(result))
		fprintf(judge->out, "%.1f%% more", most);
	else if (result->opt_misses_high && least > 0 && lround(10 * least) < lround(10 * most))
		fprintf(judge->out, "%.1f%% to %.1f%% more", least, most);
	else
		fprintf(judge->out, "at most %.1f%% more", most);
}

static void tell_optimum(struct judge *judge, const struct point *best, const struct point *rival)
{
	if (!best->result->has_opt)
		return;
	tell_distance(judge, best);
	fputs(" misses than the optimum", judge->out);
	if (best->result->counters.prefetched)
		fputs(" without prefetch", judge->out);
	if (rival && is_linux(rival)) {
		fputs(", and ", judge->out);
		tell_distance(judge, rival);
	}
	fputs(". ", judge->out);
}

static void tell_case(struct judge *judge, const struct point *first, const struct point *end)
{
	const struct point *kernel = fewest(first, end, is_linux, NULL);
	const struct point *best = fewest(first, end, is_contender, NULL) ?: kernel;
	const struct point *rival = best == kernel ? fewest(first, end, is_linux, best) : kernel;

	rival = rival ?: fewest(first, end, is_contender, best);
	if (!best || (!rival && !best->result->has_opt && !find_alone(judge, best->result)))
		return;
	if (judge->curves->traces.count > 1)
		fprintf(judge->out, "On %s with ", judge->curves->traces.name[first->trace]);
	else
		fputs("With ", judge->out);
	fprintf(judge->out, "%u frame%s, ", first->result->frames, plural(first->result->frames));
	if (rival)
		tell_outcome(judge, best, rival, outcome_of(judge, best, rival));
	for (enum outcome outcome = 0; kernel && outcome < NR_OUTCOMES; outcome++)
		tell_others(judge, first, end, best, kernel, outcome);
	tell_time(judge, best, rival);
	tell_optimum(judge, best, rival);
}

/* The best of one @kind over all cases, or NULL. */
static const struct point *ranked_first(const struct summary *summary,
					bool (*kind)(const struct point *),
					const struct point *except)
{
	for (u32 i = 0; i < summary->curves->labels.count; i++)
		if (kind(summary->standing[i].point) && summary->standing[i].point != except)
			return summary->standing[i].point;
	return NULL;
}

static const struct point *point_like(const struct point *first, const struct point *end,
				      const struct point *like)
{
	for (const struct point *point = first; point < end; point++)
		if (point->curve == like->curve)
			return point;
	return NULL;
}

/* Returns whether there were several cases to sum up. */
static bool tell_tally(struct judge *judge, const struct summary *summary)
{
	static const char *const words[NR_OUTCOMES] = {
		[BEATS] = "won",
		[FEWER] = "had fewer",
		[TIED] = "tied",
		[NOISE] = "was within the noise",
		[MORE] = "had more",
		[BEATEN] = "lost",
		[UNFAIR] = "may have had other frames",
	};
	const struct point *best = ranked_first(summary, is_contender, NULL);
	const struct point *rival = ranked_first(summary, is_linux, NULL);
	size_t tally[NR_OUTCOMES] = {}, count = 0, told = 0;
	double logs = 0, change;

	rival = rival ?: ranked_first(summary, is_contender, best);
	for_each_case(first, end, judge->curves) {
		const struct point *own = best ? point_like(first, end, best) : NULL;
		const struct point *other = rival ? point_like(first, end, rival) : NULL;

		if (!own || !other)
			continue;
		tally[outcome_of(judge, own, other)]++;
		logs += log(cost_ratio(own->misses, other->misses));
		count++;
	}
	if (count < 2)
		return false;
	change = 100 * expm1(logs / (double)count);
	fprintf(judge->out, "Over the %zu %s, %s had on average %.1f%% %s misses than %s: it",
		count, judge->curves->traces.count > 1 ? "cases" : "sizes", name_of(judge, best),
		fabs(change), change > 0 ? "more" : "fewer", name_of(judge, rival));
	for (enum outcome outcome = 0; outcome < NR_OUTCOMES; outcome++) {
		if (!tally[outcome])
			continue;
		fputs(!told ? "" : told + tally[outcome] == count ? " and" : ",", judge->out);
		fprintf(judge->out, " %s in %zu", words[outcome], tally[outcome]);
		told += tally[outcome];
	}
	fputs(". ", judge->out);
	return true;
}

/* Ends the paragraph in @text, which is dropped if it is empty. */
static void add_paragraph(struct verdict *verdict, struct buffer *text)
{
	buffer_close(text);
	if (!text->size) {
		free(text->data);
		return;
	}
	text->data[text->size - 1] = '\0';
	verdict->paragraph = must_grow(verdict->paragraph, verdict->count, sizeof(char *));
	verdict->paragraph[verdict->count++] = text->data;
}

static bool has_chance(const struct results *results)
{
	for_each_result(result, results)
		if (result->config->engine == ENGINE_RUN || result->repeats ||
		    config_is_linux(result->config))
			return true;
	return false;
}

void verdict_init(struct verdict *verdict, const struct results *results,
		  const struct summary *summary)
{
	struct judge judge = { .results = results, .curves = summary->curves };
	const struct point *kernel = ranked_first(summary, is_linux, NULL);
	struct buffer text;

	*verdict = (struct verdict){};
	if (!has_chance(results) || summary->measure != BY_MISSES)
		return;
	judge.several_kernels = ranked_first(summary, is_linux, kernel);
	judge.unlike = work_is_in_doubt(results);
	if (judge.unlike && summary->curves->labels.count > 1) {
		fputs("The runs were not alike, so they do not show which policy is better. ",
		      buffer_open(&text));
		add_paragraph(verdict, &text);
	}
	for_each_case(first, end, summary->curves) {
		if (summary->cases > CASES_TOLD)
			break;
		judge.out = buffer_open(&text);
		tell_case(&judge, first, end);
		add_paragraph(verdict, &text);
	}
	judge.out = buffer_open(&text);
	if (tell_tally(&judge, summary) && !judge.unlike)
		verdict->lead = verdict->count;
	if (judge.untested)
		fputs("One run of each cannot tell a difference from noise, but --repeat 5 can. ",
		      judge.out);
	add_paragraph(verdict, &text);
}

void verdict_free(struct verdict *verdict)
{
	while (verdict->count)
		free(verdict->paragraph[--verdict->count]);
	free(verdict->paragraph);
}
