// SPDX-License-Identifier: GPL-2.0
#include <unistd.h>

#include "compile/policy-file.h"
#include "compile/template.h"
#include "util/embed.h"
#include "util/util.h"

#define PLACEHOLDER "starter"

EMBED(template_text, "tools/examples/starter.c");
EMBED_ALL(template_builtins, POLICY_SOURCES(EMBEDDED));
EMBED(template_adaptive, "include/swaplab/adaptive.h");

/* Only the macro at the end has the name after a parenthesis, and it takes no dash. */
static void print_template(const char *name, FILE *out)
{
	char *id = replace_character(must(strdup(name)), '-', '_');
	const char *rest = template_text;

	for (const char *at; (at = strstr(rest, PLACEHOLDER)); rest = at + strlen(PLACEHOLDER))
		fprintf(out, "%.*s%s", (int)(at - rest), rest, at[-1] == '(' ? id : name);
	fputs(rest, out);
	free(id);
}

/* NULL if there is no such policy. The sources are in the order of the registry. */
static const char *builtin_source(const char *name)
{
	const char *text = template_builtins;

	for (unsigned int i = 0; sl_builtin_at(i); i++, text += strlen(text) + 1)
		if (!strcmp(sl_builtin_at(i)->name, name))
			return text;
	return NULL;
}

static bool starts_with(const char *text, const char *start)
{
	return !strncmp(text, start, strlen(start));
}

/* All but its first line and its guard, and with one blank line where the guard's start was. */
static void print_header(const char *text, FILE *out)
{
	const char *comment = strchr(text, '\n') + 1, *guard = strstr(text, "#ifndef");
	const char *body = strstr(guard, "\n\n") + 2, *end = strstr(body, "\n#endif");

	fprintf(out, "\n%.*s%.*s", (int)(guard - comment), comment, (int)(end - body), body);
}

/* What arc and car share is pasted in, so that all of the policy can be edited. */
static void print_copy(const char *text, const char *name, FILE *out)
{
	char *id = replace_character(must(strdup(name)), '-', '_');

	for (const char *end; (end = strchr(text, '\n')); text = end + 1) {
		if (starts_with(text, "#include <swaplab/adaptive.h>"))
			print_header(template_adaptive, out);
		else if (starts_with(text, "\t.name = "))
			fprintf(out, "\t.name = \"%s\",\n", name);
		else if (starts_with(text, "SWAPLAB_POLICY("))
			fprintf(out, "SWAPLAB_POLICY(%s%.*s\n", id, (int)(end - strchr(text, ',')),
				strchr(text, ','));
		else if (!starts_with(text, "\t.group = "))
			fwrite(text, 1, end + 1 - text, out);
	}
	free(id);
}

int template_write(const char *path, const char *name, const char *from, struct sl_error *why)
{
	const char *source = from ? builtin_source(from) : NULL;
	bool failed;
	FILE *out;
	int err;

	if (from && !source)
		return sl_fail(why, -EINVAL,
			       "--from: no policy '%.64s' is built in; see swaplab policy list",
			       from);
	out = fopen(path, "wxe");
	if (!out && errno == EEXIST)
		return sl_fail(why, -EEXIST, "%s exists; take another name, or move it away", path);
	if (!out)
		return sl_fail(why, -errno, "cannot make %s: %s", path, strerror(errno));
	if (source)
		print_copy(source, name, out);
	else
		print_template(name, out);
	failed = ferror(out);
	if (!fclose(out) && !failed)
		return 0;
	err = sl_fail(why, -EIO, "cannot write %s: %s", path, strerror(errno));
	unlink(path);
	return err;
}
