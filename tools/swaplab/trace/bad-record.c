// SPDX-License-Identifier: GPL-2.0
/* How formats complain about a record. */
#include "trace/reader.h"
#include "util/util.h"

#define FIELD_SHOWN 24

struct excerpt excerpt(struct field field, size_t limit)
{
	struct excerpt shown;
	char *copy = must(strndup(field.text, min(field.length, sizeof(shown.text))));
	char *safe;

	for (char *tab = copy; (tab = strchr(tab, '\t'));)
		*tab = ' ';
	safe = printable(copy, limit);
	scnprintf(shown.text, sizeof(shown.text), "%s", safe);
	free(safe);
	free(copy);
	return shown;
}

int bad_field(struct reader *reader, struct field field, const char *wanted)
{
	return sl_fail(reader->why, -EBADMSG, "'%s' is not %s", excerpt(field, FIELD_SHOWN).text,
		       wanted);
}

int check_fields(struct reader *reader, const struct line *line, unsigned int least,
		 unsigned int most)
{
	if (unlikely(!reader->fields))
		reader->fields = clamp(line->fields, least, most);
	if (likely(line->fields == reader->fields))
		return 0;
	return sl_fail(reader->why, -EBADMSG, "%s: a record has %u field%s",
		       line->fields < reader->fields ? "truncated" : "too long", reader->fields,
		       plural(reader->fields));
}
