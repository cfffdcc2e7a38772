// SPDX-License-Identifier: GPL-2.0
/* From NAME[:key=value]... to references. patterns.c has the workloads. */
#include <strings.h>
#include <swaplab/random.h>

#include "trace/workload.h"
#include "util/units.h"
#include "util/util.h"

#define COMMON_KEYS "writes=0%:seed=1"
#define MAX_ALPHA 10

enum key_kind { COUNT, SHARE, REAL };

struct key {
	const char *name;
	size_t offset;
	enum key_kind kind;
	u64 least, most;
};

#define KEY(name, ...)                                               \
	{                                                            \
#name, offsetof(struct generator, name), __VA_ARGS__ \
	}

static const struct key keys[] = {
	KEY(pages, COUNT, 1, TRACE_MAX_PAGES),
	KEY(hot, SHARE, 0, 1),
	KEY(share, SHARE, 0, 1),
	KEY(alpha, REAL, 0, MAX_ALPHA),
	KEY(set, COUNT, 1, TRACE_MAX_PAGES),
	KEY(run, COUNT, 1, TRACE_MAX_REFERENCES),
	KEY(length, COUNT, 1, TRACE_MAX_REFERENCES),
	KEY(step, COUNT, 1, TRACE_MAX_PAGES),
	KEY(rows, COUNT, 1, TRACE_MAX_REFERENCES),
	KEY(columns, COUNT, 1, TRACE_MAX_REFERENCES),
	KEY(per_page, COUNT, 0, TRACE_MAX_REFERENCES),
	KEY(passes, COUNT, 1, TRACE_MAX_REFERENCES),
	KEY(refs, COUNT, 1, TRACE_MAX_REFERENCES),
	KEY(writes, SHARE, 0, 1),
	KEY(seed, COUNT, 0, U64_MAX),
};

/* Each key's value as text: first the defaults, which tell the keys there are, then the user's. */
struct values {
	const char *text[ARRAY_SIZE(keys)];
	bool given[ARRAY_SIZE(keys)];
};

static int parse_real(const struct key *key, const char *text, double *value, struct sl_error *why)
{
	const char *suffix = text + strspn(text, "0123456789.");
	bool percent = key->kind == SHARE && !strcmp(suffix, "%");
	char *end;

	*value = strtod(text, &end) / (percent ? 100 : 1);
	if (end > text && end == suffix && (percent || !*suffix) && *value <= (double)key->most)
		return 0;
	if (key->kind == SHARE)
		return sl_fail(why, -EINVAL,
			       "%s '%.40s' is not a share; give 0%% to 100%%, or 0 to 1", key->name,
			       text);
	return sl_fail(why, -EINVAL, "%s '%.40s' is not a number from 0 to %llu", key->name, text,
		       key->most);
}

static int parse_values(const struct values *values, struct generator *generator,
			struct sl_error *why)
{
	int err = 0;

	for (size_t i = 0; !err && i < ARRAY_SIZE(keys); i++) {
		const struct key *key = &keys[i];
		void *value = (char *)generator + key->offset;
		const char *text = values->text[i];

		if (text && key->kind == COUNT)
			err = parse_count(key->name, text, key->least, key->most, value, why);
		else if (text)
			err = parse_real(key, text, value, why);
	}
	return err;
}

static int unknown_key(const struct values *values, const char *name, struct sl_error *why)
{
	const char *separator = "; give";

	scnprintf(why->text, sizeof(why->text), "there is no key '%.40s'", name);
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		if (!values->text[i])
			continue;
		sl_error_add(why, "%s %s", separator, keys[i].name);
		separator = ",";
	}
	return -EINVAL;
}

/* Cuts up @list, into which @values then points. */
static int assign(struct values *values, char *list, bool given, struct sl_error *why)
{
	while (list) {
		char *text = strsep(&list, ":");
		const char *name = strsep(&text, "=");
		size_t i = 0;

		while (i < ARRAY_SIZE(keys) && strcasecmp(name, keys[i].name) != 0)
			i++;
		if (i == ARRAY_SIZE(keys) || (given && !values->text[i]))
			return unknown_key(values, name, why);
		if (!text)
			return sl_fail(why, -EINVAL, "%s has no value; write it as %s=%s", name,
				       name, values->text[i]);
		if (values->given[i])
			return sl_fail(why, -EINVAL, "%s is given twice; give it once", name);
		values->text[i] = text;
		values->given[i] = given;
	}
	return 0;
}

static void note_defaults(struct builder *builder, const struct values *values)
{
	struct buffer list;
	FILE *out = buffer_open(&list);

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (values->text[i] && !values->given[i])
			fprintf(out, ":%s=%s", keys[i].name, values->text[i]);
	buffer_close(&list);
	if (list.size)
		builder_assume(builder, "with the defaults %s", list.data + 1);
	free(list.data);
}

static int configure(struct builder *builder, const struct workload *workload, char *list,
		     struct generator *generator)
{
	char *defaults = must_format("%s:%s", workload->keys, COMMON_KEYS);
	struct sl_error *why = builder->why;
	struct values values = {};
	int err = assign(&values, defaults, false, why);

	err = err ?: assign(&values, list, true, why);
	err = err ?: parse_values(&values, generator, why);
	if (!err && workload->prepare)
		err = workload->prepare(generator, why);
	if (err) {
		struct sl_error cause = *why;

		err = sl_fail(why, err, "--workload %s: %s", workload->name, cause.text);
	}
	note_defaults(builder, &values);
	free(defaults);
	return err;
}

static int generate(struct builder *builder, const struct workload *workload,
		    struct generator *generator)
{
	/* Writes are drawn apart, so that their share does not change the pages. */
	u64 write_random = swaplab_hash(~generator->seed);
	int err = 0;

	generator->random = swaplab_hash(generator->seed);
	for (u64 position = 0; !err && position < generator->refs; position++)
		err = builder_add_one(builder, workload->page(generator, position),
				      random_fraction(&write_random) < generator->writes);
	return err;
}

static int unknown_workload(const char *name, struct sl_error *why)
{
	scnprintf(why->text, sizeof(why->text), "--workload '%.64s' is unknown; give %s", name,
		  workloads->name);
	for (const struct workload *workload = workloads + 1; workload->name; workload++)
		sl_error_add(why, "%s %s", workload[1].name ? "," : " or", workload->name);
	return -EINVAL;
}

int workload_generate(struct builder *builder, const char *spec)
{
	const struct workload *workload = workloads;
	struct generator generator = {};
	char *list = must(strdup(spec));
	char *name = strsep(&list, ":");
	int err;

	while (workload->name && strcasecmp(name, workload->name) != 0)
		workload++;
	if (workload->name)
		err = configure(builder, workload, list, &generator) ?:
			      generate(builder, workload, &generator);
	else
		err = unknown_workload(name, builder->why);
	free(generator.sums);
	free(name);
	return err;
}

void trace_list_workloads(FILE *out)
{
	for (const struct workload *workload = workloads; workload->name; workload++)
		fprintf(out, "  %-14s %s\n  %-14s   %s\n", workload->name, workload->summary, "",
			workload->keys);
	fprintf(out, "  Each also takes %s.\n", COMMON_KEYS);
}
