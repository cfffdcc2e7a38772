// SPDX-License-Identifier: GPL-2.0
#include "report/ranking.h"

/* As if a policy's runs had been one, so that its rates are their means. */
static struct result total_of(const struct results *results, size_t policy)
{
	struct result total = { .policy = result_at(results, policy, 0)->policy };

	for (size_t size = 0; size < results->sizes; size++) {
		const struct result *result = result_at(results, policy, size);

		total.references += result->references;
		total.opt_misses += result->opt_misses;
		total.elapsed_ns += result->elapsed_ns;
		total.counters.misses += result->counters.misses;
		total.counters.writebacks += result->counters.writebacks;
	}
	return total;
}

static int compare_rows(const void *a, const void *b, void *results)
{
	size_t row_a = *(const size_t *)a, row_b = *(const size_t *)b;
	u64 left = total_of(results, row_a).counters.misses;
	u64 right = total_of(results, row_b).counters.misses;

	if (left != right)
		return left < right ? -1 : 1;
	return (row_a > row_b) - (row_a < row_b);
}

size_t *ranking_order(const struct results *results)
{
	size_t *order = must_alloc(results->policies, sizeof(*order));

	for (size_t i = 0; i < results->policies; i++)
		order[i] = i;
	qsort_r(order, results->policies, sizeof(*order), compare_rows, (void *)results);
	return order;
}

static void add_rank(struct records *records, size_t rank, const struct result *total,
		     const struct results *results)
{
	struct record record = {};

	record_count(&record, "rank", rank);
	record_text(&record, "policy", total->policy);
	record_real(&record, "hit rate", UNIT_SHARE, result_hit_rate(total));
	record_count(&record, "misses", total->counters.misses);
	record_real(&record, "distance from opt", UNIT_EXCESS, result_opt_distance(total));
	record_count(&record, "writebacks", total->counters.writebacks);
	record_real(&record, "AMAT", UNIT_NS, result_amat_ns(total, &results->costs));
	if (total->elapsed_ns)
		record_real(&record, "elapsed", UNIT_NS, (double)total->elapsed_ns);
	records_add(records, &record);
}

void ranking_print(const struct results *results, enum style style, FILE *out)
{
	size_t *order = ranking_order(results);
	struct records records;
	size_t rank = 0;
	u64 misses = 0;

	records_begin(&records, style, out);
	for (size_t i = 0; i < results->policies; i++) {
		struct result total = total_of(results, order[i]);

		/* Equal misses share a rank. */
		if (!i || total.counters.misses != misses)
			rank = i + 1;
		misses = total.counters.misses;
		add_rank(&records, rank, &total, results);
	}
	records_end(&records);
	free(order);
}
