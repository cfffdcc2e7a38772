// SPDX-License-Identifier: GPL-2.0
/* Writes each step of a run: as a row of a table, as CSV or JSON, or as data for a report. */
#include "engine/prefetcher.h"
#include "report/steps.h"
#include "util/units.h"

/* A table waits in memory until its widths are known, so a long one comes in parts. */
#define PART_CELLS 20000

struct step {
	u64 number;
	u64 page;
	bool writes;
	const char *outcome;
	u64 victim; /* the last of @evictions */
	u64 evictions, writebacks, ticks;
	u32 frames; /* in &steps.frame */
};

void steps_begin(struct steps *steps, enum style style, FILE *out)
{
	*steps = (struct steps){};
	records_begin(&steps->records, style, out);
}

void steps_begin_run(struct steps *steps, const struct job *job)
{
	const struct sl_settings *settings = &job->settings;
	u64 pages = job->trace->pages;
	struct prefetch_needs prefetch;
	struct sl_error ignored;

	/* No more frames can fill than there are pages to touch or to prefetch. */
	if (!prefetcher_ask(settings, prefetcher_is_here(settings), &prefetch, &ignored))
		pages *= 1 + prefetch.extra;
	steps->job = job;
	steps->before = (struct swaplab_counters){};
	steps->columns = min(pages, job->settings.frames);
	if (steps->records.style == STYLE_TABLE)
		fprintf(steps->records.out, "%s with %u frame%s\n", job->settings.policy,
			job->settings.frames, plural(job->settings.frames));
}

/* Such as ">7 R- 0110": the hand, the page, its bits and the policy's note. */
static void print_frame(const struct steps *steps, const struct swaplab_frame_info *frame,
			const char *no_hand, FILE *out)
{
	fprintf(out, frame->flags & SWAPLAB_FRAME_BUFFERED ? "%s(%s)%s %c%c" : "%s%s%s %c%c",
		frame->flags & SWAPLAB_FRAME_HAND ? ">" : no_hand,
		trace_page_label(steps->job->trace, frame->page).text,
		frame->flags & SWAPLAB_FRAME_PREFETCHED ? "+" : "",
		frame->flags & SWAPLAB_FRAME_YOUNG ? 'R' : '-',
		frame->flags & SWAPLAB_FRAME_DIRTY ? 'M' : '-');
	if (frame->note[0])
		fprintf(out, " %s", frame->note);
}

static void add_record(struct steps *steps, const struct step *step)
{
	const struct trace *trace = steps->job->trace;
	struct page_label page = trace_page_label(trace, step->page);
	struct page_label victim = trace_page_label(trace, step->victim);
	struct record record = {};
	struct buffer contents;
	FILE *out = buffer_open(&contents);

	for (u32 i = 0; i < step->frames; i++) {
		fputs(i ? "; " : "", out);
		print_frame(steps, &steps->frame[i], "", out);
	}
	buffer_close(&contents);
	record_text(&record, "policy", steps->job->settings.policy);
	record_count(&record, "frames", steps->job->settings.frames);
	record_count(&record, "step", step->number);
	if (trace->keys)
		record_text(&record, "page", page.text);
	else
		record_count(&record, "page", step->page);
	record_text(&record, "op", step->writes ? "W" : "R");
	record_text(&record, "outcome", step->outcome);
	if (trace->keys && step->evictions)
		record_text(&record, "victim", victim.text);
	else
		record_count_if(&record, "victim", step->victim, step->evictions);
	record_count(&record, "evictions", step->evictions);
	record_count(&record, "writebacks", step->writebacks);
	record_count(&record, "ticks", step->ticks);
	record_text(&record, "contents", contents.data);
	records_add(&steps->records, &record);
	free(contents.data);
}

static void add_frame_data(const struct steps *steps, const struct swaplab_frame_info *frame)
{
	FILE *out = steps->records.out;

	fprintf(out, "{\"number\":%u,\"young\":%d,\"dirty\":%d,%s%s%s\"page\":", frame->number,
		!!(frame->flags & SWAPLAB_FRAME_YOUNG), !!(frame->flags & SWAPLAB_FRAME_DIRTY),
		frame->flags & SWAPLAB_FRAME_HAND ? "\"hand\":1," : "",
		frame->flags & SWAPLAB_FRAME_BUFFERED ? "\"buffered\":1," : "",
		frame->flags & SWAPLAB_FRAME_PREFETCHED ? "\"prefetched\":1," : "");
	script_string(trace_page_label(steps->job->trace, frame->page).text, out);
	fputs(",\"note\":", out);
	script_string(frame->note, out);
	fputc('}', out);
}

/* An element of a JSON array, for page/steps.js. */
static void add_data(const struct steps *steps, const struct step *step)
{
	const struct trace *trace = steps->job->trace;
	FILE *out = steps->records.out;

	fprintf(out, "%s{\"outcome\":\"%s\",\"mark\":\"%s\",\"page\":", step->number > 1 ? "," : "",
		step->outcome, step->writes ? trace_write_mark(trace) : "");
	script_string(trace_page_label(trace, step->page).text, out);
	fputs(",\"victim\":", out);
	script_string(step->evictions ? trace_page_label(trace, step->victim).text : "", out);
	fprintf(out, ",\"evictions\":%llu,\"writebacks\":%llu,\"ticks\":%llu,\"frames\":[",
		step->evictions, step->writebacks, step->ticks);
	for (u32 i = 0; i < step->frames; i++) {
		fputs(i ? "," : "", out);
		add_frame_data(steps, &steps->frame[i]);
	}
	fputs("]}", out);
}

static __printf(3, 4) void add_cell(struct steps *steps, enum align align, const char *format, ...)
{
	char text[2 * sizeof(struct page_label)];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	table_cell(&steps->records.table, align, text);
}

static void add_header(struct steps *steps)
{
	add_cell(steps, RIGHT, "step");
	add_cell(steps, LEFT, "page");
	add_cell(steps, LEFT, "outcome");
	add_cell(steps, LEFT, "victim");
	for (u32 i = 0; i < steps->columns; i++)
		add_cell(steps, LEFT, " frame %u", i);
	table_end_row(&steps->records.table);
}

/* A frame keeps its column, so that a page is seen to take its victim's place. */
static void add_frame_cells(struct steps *steps, const struct step *step)
{
	u32 next = 0;

	for (u32 column = 0; column < steps->columns || next < step->frames; column++) {
		struct buffer cell;
		FILE *out = buffer_open(&cell);

		if (next < step->frames && steps->frame[next].number <= column)
			print_frame(steps, &steps->frame[next++], " ", out);
		else
			fputs(" .", out);
		buffer_close(&cell);
		table_cell(&steps->records.table, LEFT, cell.data);
		free(cell.data);
	}
}

static void end_part(struct steps *steps)
{
	if (!steps->rows)
		return;
	table_flush(&steps->records.table, steps->records.out);
	fputc('\n', steps->records.out);
	steps->rows = 0;
}

static void add_row(struct steps *steps, const struct step *step)
{
	const struct trace *trace = steps->job->trace;
	struct page_label victim = trace_page_label(trace, step->victim);
	struct label written = {};

	if (!steps->rows++)
		add_header(steps);
	add_cell(steps, RIGHT, "%llu", step->number);
	add_cell(steps, LEFT, "%s%s", trace_page_label(trace, step->page).text,
		 step->writes ? trace_write_mark(trace) : "");
	add_cell(steps, LEFT, "%s", step->outcome);
	if (step->evictions > 1)
		add_cell(steps, LEFT, "%s and %llu more", victim.text, step->evictions - 1);
	else if (step->evictions)
		add_cell(steps, LEFT, "%s", victim.text);
	else
		add_cell(steps, LEFT, "-");
	add_frame_cells(steps, step);
	if (step->writebacks)
		scnprintf(written.text, sizeof(written.text), "%llu writeback%s%s",
			  step->writebacks, plural(step->writebacks), step->ticks ? ", " : "");
	add_cell(steps, LEFT, "%s%s", written.text, step->ticks ? "tick" : "");
	table_end_row(&steps->records.table);
	if (steps->rows * steps->columns >= PART_CELLS)
		end_part(steps);
}

static const char *outcome_of(const struct swaplab_counters *now,
			      const struct swaplab_counters *before)
{
	if (now->misses > before->misses)
		return "miss";
	return now->reclaims > before->reclaims ? "reclaim" : "hit";
}

int steps_add(struct steps *steps, struct engine *engine, u64 position,
	      const struct swaplab_status *status, struct sl_error *why)
{
	const struct swaplab_counters *now = &status->counters;
	const struct trace *trace = steps->job->trace;
	struct step step = {
		.number = position + 1,
		.outcome = outcome_of(now, &steps->before),
		.victim = status->victim,
		.evictions = now->evictions - steps->before.evictions,
		.writebacks = now->writebacks - steps->before.writebacks,
		.ticks = now->ticks - steps->before.ticks,
	};
	int frames, err;
	u32 ref;

	if (now->resident > steps->room) {
		steps->room = now->resident;
		steps->frame = must(reallocarray(steps->frame, steps->room, sizeof(*steps->frame)));
	}
	frames = engine_frames(engine, steps->frame, steps->room, why);
	err = frames < 0 ? frames : trace_read(trace, position, 1, &ref, why);
	if (err)
		return err;
	step.frames = frames;
	step.page = trace->page[ref_id(ref)];
	step.writes = ref_writes(ref);
	steps->before = *now;
	if (steps->records.style == STYLE_TABLE)
		add_row(steps, &step);
	else if (steps->records.style == STYLE_HTML)
		add_data(steps, &step);
	else
		add_record(steps, &step);
	if (ferror(steps->records.out))
		return sl_fail(why, -EIO, "stopped at step %llu", step.number);
	return 0;
}

void steps_end_run(struct steps *steps)
{
	end_part(steps);
}

void steps_end(struct steps *steps)
{
	records_end(&steps->records);
	free(steps->frame);
}
