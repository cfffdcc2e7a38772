// SPDX-License-Identifier: GPL-2.0
/* The workloads themselves. Users keep seeds, so a pattern's references must never change. */
#include <math.h>
#include <swaplab/random.h>

#include "trace/workload.h"

double random_fraction(u64 *state)
{
	return (double)(swaplab_random(state) >> 11) / (double)BIT_ULL(53);
}

static u64 pick(struct generator *gen, u64 pages)
{
	return swaplab_random_below(&gen->random, pages);
}

static u64 uniform_page(struct generator *gen, u64 position)
{
	return pick(gen, gen->pages);
}

static int skew_prepare(struct generator *gen, struct sl_error *why)
{
	gen->hot_pages = llround(gen->hot * (double)gen->pages);
	if (gen->hot_pages && gen->hot_pages < gen->pages)
		return 0;
	return sl_fail(why, -EINVAL, "hot=%g%% of pages=%llu leaves no %s page; change either",
		       gen->hot * 100, gen->pages, gen->hot_pages ? "cold" : "hot");
}

static u64 skew_page(struct generator *gen, u64 position)
{
	if (random_fraction(&gen->random) < gen->share)
		return pick(gen, gen->hot_pages);
	return gen->hot_pages + pick(gen, gen->pages - gen->hot_pages);
}

static int zipf_prepare(struct generator *gen, struct sl_error *why)
{
	double sum = 0;

	gen->sums = malloc(gen->pages * sizeof(*gen->sums));
	if (!gen->sums)
		return sl_fail(why, -ENOMEM, "out of memory for pages=%llu; give fewer",
			       gen->pages);
	for (u64 page = 0; page < gen->pages; page++) {
		sum += pow((double)(page + 1), -gen->alpha);
		gen->sums[page] = sum;
	}
	return 0;
}

static u64 zipf_page(struct generator *gen, u64 position)
{
	u64 low = 0, high = gen->pages - 1;
	double point = random_fraction(&gen->random) * gen->sums[high];

	while (low < high) {
		u64 middle = (low + high) / 2;

		if (gen->sums[middle] > point)
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

static u64 loop_page(struct generator *gen, u64 position)
{
	return position % gen->pages;
}

static int set_prepare(struct generator *gen, struct sl_error *why)
{
	if (gen->set < gen->pages)
		return 0;
	return sl_fail(why, -EINVAL, "set=%llu must be less than pages=%llu; change either",
		       gen->set, gen->pages);
}

/* Each scan goes on where the one before it stopped. */
static u64 scan_page(struct generator *gen, u64 position)
{
	u64 round = position / (gen->run + gen->length);
	u64 within = position % (gen->run + gen->length);

	if (within < gen->run)
		return pick(gen, gen->set);
	return gen->set + (round * gen->length + within - gen->run) % (gen->pages - gen->set);
}

static u64 stride_page(struct generator *gen, u64 position)
{
	return position * gen->step % gen->pages;
}

static u64 phases_page(struct generator *gen, u64 position)
{
	return (position / gen->length * gen->set + pick(gen, gen->set)) % gen->pages;
}

static int array_prepare(struct generator *gen, struct sl_error *why)
{
	u64 elements = gen->rows * gen->columns;

	gen->per_page = gen->per_page ?: gen->columns;
	if (elements > TRACE_MAX_REFERENCES / gen->passes)
		return sl_fail(why, -EINVAL,
			       "rows * columns * passes is more than %llu references; give fewer",
			       TRACE_MAX_REFERENCES);
	if (DIV_ROUND_UP(elements, gen->per_page) > TRACE_MAX_PAGES)
		return sl_fail(why, -EINVAL, "the array has more than %u pages; raise per_page",
			       TRACE_MAX_PAGES);
	gen->refs = elements * gen->passes;
	return 0;
}

static u64 rows_page(struct generator *gen, u64 position)
{
	return position % (gen->rows * gen->columns) / gen->per_page;
}

static u64 columns_page(struct generator *gen, u64 position)
{
	u64 row = position % gen->rows;
	u64 column = position / gen->rows % gen->columns;

	return (row * gen->columns + column) / gen->per_page;
}

#define REFS ":refs=10000"
#define ARRAY "rows=128:columns=128:per_page=0:passes=1"

const struct workload workloads[] = {
	{ "uniform", "pages=100" REFS, "every page is as likely", NULL, uniform_page },
	{ "80-20", "pages=100:hot=20%:share=80%" REFS,
	  "the hot pages get a share of the references", skew_prepare, skew_page },
	{ "zipf", "pages=1000:alpha=1" REFS, "page n has the weight 1 / (n + 1)^alpha",
	  zipf_prepare, zipf_page },
	{ "loop", "pages=50" REFS, "all pages in order, again and again", NULL, loop_page },
	{ "scan", "pages=1000:set=50:run=200:length=100" REFS,
	  "in turn, a run within a hot set and a scan of other pages", set_prepare, scan_page },
	{ "stride", "pages=1024:step=4" REFS, "pages a step apart, wrapping round", NULL,
	  stride_page },
	{ "phases", "pages=1000:set=20:length=1000" REFS,
	  "a working set that moves on after each length references", set_prepare, phases_page },
	{ "rows", ARRAY, "an array by rows; per_page=0 is one row a page", array_prepare,
	  rows_page },
	{ "columns", ARRAY, "the same array by columns", array_prepare, columns_page },
	{}
};
