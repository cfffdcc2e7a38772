// SPDX-License-Identifier: GPL-2.0
/* The known policies and prefetchers, and the syntax that names one. The build lists them. */
#include "registry.h"
#include "settings.h"

#define DECLARE(id) extern const struct swaplab_policy_entry swaplab_policy_##id;
#define ADDRESS(id) &swaplab_policy_##id,

SL_BUILTINS(DECLARE)
SL_PREFETCHERS(DECLARE)

static const struct swaplab_policy_entry *const builtins[] = { SL_BUILTINS(ADDRESS) };
static const struct swaplab_policy_entry *const prefetchers[] = { SL_PREFETCHERS(ADDRESS) };

const struct swaplab_policy_ops *sl_policy_at(unsigned int position)
{
	return position < ARRAY_SIZE(builtins) ? builtins[position]->ops : NULL;
}

const struct swaplab_policy_ops *sl_prefetcher_at(unsigned int position)
{
	return position < ARRAY_SIZE(prefetchers) ? prefetchers[position]->ops : NULL;
}

const struct swaplab_policy_ops *sl_builtin_at(unsigned int position)
{
	return sl_policy_at(position) ?: sl_prefetcher_at(position - ARRAY_SIZE(builtins));
}

const struct swaplab_policy_ops *sl_builtin(const char *name, size_t length)
{
	for (unsigned int i = 0; sl_builtin_at(i); i++)
		if (sl_is_named(sl_builtin_at(i)->name, name, length))
			return sl_builtin_at(i);
	return NULL;
}

static int refuse_unknown(const char *text, size_t length, bool prefetcher, struct sl_error *why)
{
	int err = sl_fail(why, -EINVAL, "unknown %s '%.*s'; the known ones are%s",
			  sl_kind_name(prefetcher), (int)length, text, prefetcher ? " none," : "");

	for (unsigned int i = 0, count = 0; sl_builtin_at(i); i++)
		if (sl_is_prefetcher(sl_builtin_at(i)) == prefetcher)
			sl_error_add(why, "%s %s", count++ ? "," : "", sl_builtin_at(i)->name);
	sl_external_list(why, prefetcher);
	return err;
}

static int find_policy(const char *text, size_t length, bool prefetcher,
		       struct sl_policy_spec *spec, struct sl_error *why)
{
	spec->ops = sl_builtin(text, length);
	spec->external = !spec->ops;
	if (spec->external)
		spec->ops = sl_external_get(text, length);
	if (!spec->ops)
		return refuse_unknown(text, length, prefetcher, why);
	if (sl_is_prefetcher(spec->ops) == prefetcher)
		return 0;
	sl_policy_spec_put(spec);
	return sl_fail(why, -EINVAL, "%.*s is a %s, not a %s; set %s to it", (int)length, text,
		       sl_kind_name(!prefetcher), sl_kind_name(prefetcher),
		       prefetcher ? "policy" : "prefetch");
}

static int find_param(const struct swaplab_policy_ops *ops, const char *text, size_t length,
		      struct sl_error *why)
{
	int count, err;

	for (count = 0; count < SWAPLAB_PARAMS && ops->params[count].key; count++)
		if (sl_is_named(ops->params[count].key, text, length))
			return count;

	err = sl_fail(why, -EINVAL, "%s %s has no parameter '%.*s'; it has%s",
		      sl_kind_name(sl_is_prefetcher(ops)), ops->name, (int)length, text,
		      count ? "" : " none");
	for (int i = 0; i < count; i++)
		sl_error_add(why, "%s %s", i ? "," : "", ops->params[i].key);
	return err;
}

/* One key=value, of @length characters. If @bare, a value alone is the first parameter's. */
static int parse_param(const char *text, size_t length, bool bare, struct sl_policy_spec *spec,
		       struct sl_error *why)
{
	size_t key = strcspn(text, "=:"), value = bare ? 0 : key + 1;
	int i = bare ? 0 : find_param(spec->ops, text, key, why);
	const struct swaplab_param *param;

	if (i < 0)
		return i;
	param = &spec->ops->params[i];
	if (value > length || !sl_parse_number(text + value, length - value, &spec->param[i]) ||
	    spec->param[i] < param->min || spec->param[i] > param->max)
		return sl_fail(why, -EINVAL, "'%.*s': %s %s takes %s=N, with N from %llu to %llu",
			       (int)length, text, sl_kind_name(sl_is_prefetcher(spec->ops)),
			       spec->ops->name, param->key, param->min, param->max);
	return 0;
}

static int parse_spec(const char *text, bool prefetcher, struct sl_policy_spec *spec,
		      struct sl_error *why)
{
	size_t length = strcspn(text, ":");
	int err = find_policy(text, length, prefetcher, spec, why);

	if (err)
		return err;
	for (int i = 0; i < SWAPLAB_PARAMS; i++)
		spec->param[i] = spec->ops->params[i].initial;

	for (bool bare = prefetcher && spec->ops->params[0].key; !err && text[length];
	     bare = false) {
		text += length + 1;
		length = strcspn(text, ":");
		err = parse_param(text, length, bare && strcspn(text, "=:") == length, spec, why);
	}
	if (err)
		sl_policy_spec_put(spec);
	return err;
}

int sl_policy_parse(const char *text, struct sl_policy_spec *spec, struct sl_error *why)
{
	return parse_spec(text, false, spec, why);
}

int sl_prefetcher_parse(const char *text, struct sl_policy_spec *spec, struct sl_error *why)
{
	return parse_spec(text, true, spec, why);
}

void sl_policy_spec_put(struct sl_policy_spec *spec)
{
	if (spec->external)
		sl_external_put(spec->ops);
}

static bool is_word(const char *text, const char *alphabet)
{
	return text && *text && strlen(text) < SWAPLAB_NAME_SIZE && !text[strspn(text, alphabet)];
}

#define LETTERS "abcdefghijklmnopqrstuvwxyz0123456789"

static int check_params(const struct swaplab_policy_ops *ops, struct sl_error *why)
{
	for (int i = 0; i < SWAPLAB_PARAMS && ops->params[i].key; i++) {
		const struct swaplab_param *param = &ops->params[i];

		if (!is_word(param->key, LETTERS "_"))
			return sl_fail(why, -EINVAL,
				       "policy %s: the key '%.64s' is not lower-case letters, digits and underscores",
				       ops->name, param->key);
		if (param->initial < param->min || param->initial > param->max)
			return sl_fail(why, -EINVAL,
				       "policy %s: %s starts at %llu, outside its range of %llu to %llu",
				       ops->name, param->key, param->initial, param->min,
				       param->max);
	}
	return 0;
}

/* The start of a table of version 1. The rest is as it is now, from state_size to show(). */
struct ops_v1 {
	const char *name;
	const char *help;
	struct swaplab_param params[4];
	const char *queues[SL_V1_QUEUES];
	const char *histories[2];
	char rest[offsetof(struct swaplab_policy_ops, group) -
		  offsetof(struct swaplab_policy_ops, state_size)];
};

static void import_v1(const struct ops_v1 *old, struct swaplab_policy_ops *ops)
{
	ops->name = old->name;
	ops->help = old->help;
	memcpy(ops->params, old->params, sizeof(old->params));
	memcpy(ops->queues, old->queues, sizeof(old->queues));
	memcpy(ops->histories, old->histories, sizeof(old->histories));
	memcpy((char *)ops + offsetof(struct swaplab_policy_ops, state_size), old->rest,
	       sizeof(old->rest));
}

/* The name of a hook that belongs to the other kind, and so would never be called; or NULL. */
static const char *stray_hook(const struct swaplab_policy_ops *ops)
{
	const struct {
		const char *name;
		bool given, of_prefetcher;
	} hooks[] = {
		{ "choose", ops->choose, false }, { "miss", ops->miss, false },
		{ "remove", ops->remove, false }, { "load", ops->load, false },
		{ "touch", ops->touch, false },	  { "sample", ops->sample, false },
		{ "tick", ops->tick, false },	  { "cleaned", ops->cleaned, false },
		{ "hand", ops->hand, false },	  { "used", ops->used, true },
		{ "wasted", ops->wasted, true },
	};

	for (size_t i = 0; i < ARRAY_SIZE(hooks); i++)
		if (hooks[i].given && hooks[i].of_prefetcher != sl_is_prefetcher(ops))
			return hooks[i].name;
	return NULL;
}

int sl_policy_import(const struct swaplab_policy_entry *entry, struct swaplab_policy_ops *ops,
		     struct sl_error *why)
{
	if (!entry->api || entry->api > SWAPLAB_POLICY_API || entry->ops_size > sizeof(*ops))
		return sl_fail(why, -EPROTO,
			       "the policy was built for a later swaplab (API %u, and this is %u); build it again",
			       entry->api, SWAPLAB_POLICY_API);
	memset(ops, 0, sizeof(*ops));
	/* The table of a BPF policy is made by the module, and so is never the old one. */
	if (entry->ops_size == sizeof(struct ops_v1))
		import_v1((const void *)entry->ops, ops);
	else
		memcpy(ops, entry->ops, entry->ops_size);
	ops->version_1 = entry->api == 1;

	if (!is_word(ops->name, LETTERS "-"))
		return sl_fail(why, -EINVAL,
			       "the policy's name '%.64s' is not 1 to %d lower-case letters, digits and dashes",
			       ops->name ?: "", SWAPLAB_NAME_SIZE - 1);
	if (!ops->choose && !ops->fetch)
		return sl_fail(why, -EINVAL,
			       "policy %s has no choose(), nor the fetch() of a prefetcher",
			       ops->name);
	if (stray_hook(ops))
		return sl_fail(why, -EINVAL,
			       "%s %s has %s(), which only a %s gets; give each a file of its own",
			       sl_kind_name(sl_is_prefetcher(ops)), ops->name, stray_hook(ops),
			       sl_kind_name(!sl_is_prefetcher(ops)));
	if ((u32)ops->needs > SWAPLAB_NEEDS_FUTURE)
		return sl_fail(why, -EINVAL, "policy %s needs %u, which is no SWAPLAB_NEEDS_*",
			       ops->name, ops->needs);
	if (ops->words > SWAPLAB_WORDS)
		return sl_fail(why, -EINVAL,
			       "policy %s wants %u words for each frame, and the most is %d",
			       ops->name, ops->words, SWAPLAB_WORDS);
	return check_params(ops, why);
}
