// SPDX-License-Identifier: GPL-2.0
/* The known policies, and the syntax that names one. The build defines SL_BUILTINS. */
#include "registry.h"
#include "settings.h"

#define DECLARE(id) extern const struct swaplab_policy_entry swaplab_policy_##id;
#define ADDRESS(id) &swaplab_policy_##id,

SL_BUILTINS(DECLARE)

static const struct swaplab_policy_entry *const builtins[] = { SL_BUILTINS(ADDRESS) };

const struct swaplab_policy_ops *sl_policy_at(unsigned int position)
{
	return position < ARRAY_SIZE(builtins) ? builtins[position]->ops : NULL;
}

static bool is_named(const char *name, const char *text, size_t length)
{
	return strlen(name) == length && !strncmp(name, text, length);
}

static int find_policy(const char *text, size_t length, struct sl_policy_spec *spec,
		       struct sl_error *why)
{
	int err;

	for (unsigned int i = 0; sl_policy_at(i); i++) {
		spec->ops = sl_policy_at(i);
		if (is_named(spec->ops->name, text, length))
			return 0;
	}

	err = sl_fail(why, -EINVAL, "unknown policy '%.*s'; the known ones are", (int)length, text);
	for (unsigned int i = 0; sl_policy_at(i); i++)
		sl_error_add(why, "%s %s", i ? "," : "", sl_policy_at(i)->name);
	return err;
}

static int find_param(const struct swaplab_policy_ops *ops, const char *text, size_t length,
		      struct sl_error *why)
{
	int count, err;

	for (count = 0; count < SWAPLAB_PARAMS && ops->params[count].key; count++)
		if (is_named(ops->params[count].key, text, length))
			return count;

	err = sl_fail(why, -EINVAL, "policy %s has no parameter '%.*s'; it has%s", ops->name,
		      (int)length, text, count ? "" : " none");
	for (int i = 0; i < count; i++)
		sl_error_add(why, "%s %s", i ? "," : "", ops->params[i].key);
	return err;
}

/* One key=value, of @length characters. */
static int parse_param(const char *text, size_t length, struct sl_policy_spec *spec,
		       struct sl_error *why)
{
	size_t key = strcspn(text, "=:");
	int i = find_param(spec->ops, text, key, why);
	const struct swaplab_param *param;

	if (i < 0)
		return i;
	param = &spec->ops->params[i];
	if (key == length || !sl_parse_number(text + key + 1, length - key - 1, &spec->param[i]) ||
	    spec->param[i] < param->min || spec->param[i] > param->max)
		return sl_fail(why, -EINVAL,
			       "'%.*s': policy %s takes %s=N, with N from %llu to %llu",
			       (int)length, text, spec->ops->name, param->key, param->min,
			       param->max);
	return 0;
}

int sl_policy_parse(const char *text, struct sl_policy_spec *spec, struct sl_error *why)
{
	size_t length = strcspn(text, ":");
	int err = find_policy(text, length, spec, why);

	if (err)
		return err;
	for (int i = 0; i < SWAPLAB_PARAMS; i++)
		spec->param[i] = spec->ops->params[i].initial;

	while (!err && text[length]) {
		text += length + 1;
		length = strcspn(text, ":");
		err = parse_param(text, length, spec, why);
	}
	return err;
}
