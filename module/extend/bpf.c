// SPDX-License-Identifier: GPL-2.0
/*
 * BPF policies, through struct_ops. A program can write only its own words of a
 * policy or a frame, and call only what cannot wait for a pool. A frame that it
 * gets hold of is one of its policy's, and none is freed while a hook runs.
 */
#include "compat.h"
#include "extend.h"
#include "helper-list.h"

#if SL_HAVE_BPF
#include <linux/bpf.h>
#include <linux/bpf_verifier.h>
#include <linux/btf_ids.h>
#include <linux/filter.h>
#include <swaplab/bpf-abi.h>

#define HELP_SIZE 128

struct swaplab_description {
	struct swaplab_policy_ops ops;
	u32 hooks;
	char name[2 * SWAPLAB_NAME_SIZE], help[HELP_SIZE];
	char key[SWAPLAB_PARAMS][2 * SWAPLAB_NAME_SIZE], param_help[SWAPLAB_PARAMS][HELP_SIZE];
};

struct bpf_policy {
	struct sl_external external;
	struct swaplab_description description;
};

static const struct btf *own_btf;

__bpf_kfunc_start_defs();

__bpf_kfunc void swaplab_bpf_name(struct swaplab_description *description, const char *name__str,
				  const char *help__str)
{
	strscpy(description->name, name__str);
	strscpy(description->help, help__str);
	description->ops.name = description->name;
	description->ops.help = description->help;
}

__bpf_kfunc void swaplab_bpf_traits(struct swaplab_description *description, u32 hooks, u32 needs,
				    bool ranks)
{
	description->hooks = hooks;
	description->ops.needs = needs;
	description->ops.ranks = ranks != 0;
	description->ops.sampled = hooks & SWAPLAB_BPF_SAMPLED;
}

__bpf_kfunc void swaplab_bpf_lookup(struct swaplab_description *description, bool lookup, u32 words)
{
	description->ops.lookup = lookup != 0;
	description->ops.words = words;
}

__bpf_kfunc void swaplab_bpf_param(struct swaplab_description *description, u32 number,
				   const char *key__str, const char *help__str)
{
	if (number >= SWAPLAB_PARAMS)
		return;
	strscpy(description->key[number], key__str);
	strscpy(description->param_help[number], help__str);
	description->ops.params[number].key = description->key[number];
	description->ops.params[number].help = description->param_help[number];
}

__bpf_kfunc void swaplab_bpf_range(struct swaplab_description *description, u32 number, u64 initial,
				   u64 least, u64 most)
{
	if (number >= SWAPLAB_PARAMS)
		return;
	description->ops.params[number].initial = initial;
	description->ops.params[number].min = least;
	description->ops.params[number].max = most;
}

__bpf_kfunc void swaplab_bpf_answer(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	sl_policy_of(policy)->answer = frame;
}

__bpf_kfunc_end_defs();

#define KFUNC(name, flags) BTF_ID_FLAGS(func, name, flags)

/* clang-format off */
BTF_KFUNCS_START(kfunc_ids)
SL_HELPERS(KFUNC)
KFUNC(swaplab_bpf_name, 0)
KFUNC(swaplab_bpf_traits, 0)
KFUNC(swaplab_bpf_lookup, 0)
KFUNC(swaplab_bpf_param, 0)
KFUNC(swaplab_bpf_range, 0)
KFUNC(swaplab_bpf_answer, 0)
BTF_KFUNCS_END(kfunc_ids)

static const struct btf_kfunc_id_set kfuncs = { .owner = THIS_MODULE, .set = &kfunc_ids };
/* clang-format on */

/* The three structures of ours that a program can point to lead to no other. */
static_assert(sizeof(struct swaplab_frame) < sizeof(struct swaplab_policy) &&
	      sizeof(struct swaplab_policy) < sizeof(struct swaplab_description));

static int check_write(struct bpf_verifier_log *log, const struct bpf_reg_state *reg, int offset,
		       int size)
{
	u32 whole = reg->btf == own_btf ? btf_type_by_id(reg->btf, reg->btf_id)->size : 0, end = 0;

	if (whole == sizeof(struct swaplab_frame))
		end = offsetofend(struct swaplab_frame, data);
	else if (whole == sizeof(struct swaplab_policy))
		end = offsetofend(struct swaplab_policy, needs);
	if (offset >= 0 && offset + size <= end)
		return SCALAR_VALUE;
	bpf_log(log, "a policy may write only frame->data, and policy->data, passed and needs\n");
	return -EACCES;
}

/* Others may touch user memory, which may be the pool's, under the pool's lock. */
static const struct bpf_func_proto *find_helper(enum bpf_func_id id, const struct bpf_prog *program)
{
	switch (id) {
	case BPF_FUNC_map_lookup_elem:
	case BPF_FUNC_map_update_elem:
	case BPF_FUNC_map_delete_elem:
	case BPF_FUNC_ktime_get_ns:
	case BPF_FUNC_get_prandom_u32:
	case BPF_FUNC_ringbuf_output:
	case BPF_FUNC_trace_printk:
	case BPF_FUNC_trace_vprintk:
		return bpf_base_func_proto(id, program);
	default:
		return NULL;
	}
}

/* The same goes for the kernel's own kfuncs, which have no index of a module's BTF. */
static int check_program(const struct btf_type *type, const struct btf_member *member,
			 const struct bpf_prog *program)
{
	for (u32 i = 0; i < program->len; i++) {
		const struct bpf_insn *at = &program->insnsi[i];

		if (at->code == (BPF_JMP | BPF_CALL) && at->src_reg == BPF_PSEUDO_KFUNC_CALL &&
		    !at->off) {
			pr_notice("a policy may call none of the kernel's own kfuncs\n");
			return -EPERM;
		}
	}
	return 0;
}

static int copy_member(const struct btf_type *type, const struct btf_member *member, void *kernel,
		       const void *user)
{
	if (__btf_member_bit_offset(type, member) / 8 != offsetof(struct swaplab_bpf_ops, api))
		return 0;
	((struct swaplab_bpf_ops *)kernel)->api = ((const struct swaplab_bpf_ops *)user)->api;
	return 1;
}

static struct swaplab_frame *ask(struct swaplab_policy *view, bool for_victim)
{
	struct sl_policy *policy = sl_policy_of(view);
	const struct swaplab_bpf_ops *programs =
		container_of(policy->ops, struct sl_external, ops)->source;

	policy->answer = NULL;
	(for_victim ? programs->choose : programs->hand)(view);
	return policy->answer;
}

static struct swaplab_frame *ask_for_victim(struct swaplab_policy *policy)
{
	return ask(policy, true);
}

static struct swaplab_frame *ask_for_hand(struct swaplab_policy *policy)
{
	return ask(policy, false);
}

/* Most programs have the type of their hook, so the core calls them directly. */
static void set_hooks(struct swaplab_description *description,
		      const struct swaplab_bpf_ops *programs)
{
	struct swaplab_policy_ops *ops = &description->ops;

#define HAS(hook) (description->hooks & BIT(SWAPLAB_BPF_##hook) && programs->hook)
#define SET(hook) ops->hook = HAS(hook) ? programs->hook : NULL
	SET(init);
	SET(exit);
	SET(resize);
	SET(miss);
	SET(remove);
	SET(load);
	SET(touch);
	SET(sample);
	SET(tick);
	SET(cleaned);
	SET(fetch);
	SET(used);
	SET(wasted);
	ops->choose = HAS(choose) ? ask_for_victim : NULL;
	ops->hand = HAS(hand) ? ask_for_hand : NULL;
#undef SET
#undef HAS
}

static int attach_policy(void *data, struct bpf_link *link)
{
	struct bpf_policy *policy = kzalloc(sizeof(*policy), GFP_KERNEL);
	struct swaplab_bpf_ops *programs = data;
	struct swaplab_policy_entry entry = { programs->api, sizeof(*entry.ops) };
	int err;

	if (!policy)
		return -ENOMEM;
	if (programs->describe)
		programs->describe(&policy->description);
	set_hooks(&policy->description, programs);
	entry.ops = &policy->description.ops;
	policy->external.source = programs;
	err = sl_external_add(&policy->external, &entry);
	if (err)
		kfree(policy);
	return err;
}

static void detach_policy(void *programs, struct bpf_link *link)
{
	struct sl_external *external = sl_external_remove(programs);

	if (external)
		kfree(container_of(external, struct bpf_policy, external));
}

static int keep_btf(struct btf *btf)
{
	own_btf = btf;
	return 0;
}

/* Control-flow integrity wants a function of each type. Nothing calls these. */
static void describe_stub(struct swaplab_description *description)
{
}

static int try_stub(struct swaplab_policy *policy)
{
	return 0;
}

static void policy_stub(struct swaplab_policy *policy)
{
}

static void key_stub(struct swaplab_policy *policy, u64 key)
{
}

static void fetch_stub(struct swaplab_policy *policy, u64 key, bool first)
{
}

static void frame_stub(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
}

static void remove_stub(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted)
{
}

static struct swaplab_bpf_ops stubs = {
	.describe = describe_stub,
	.init = try_stub,
	.exit = policy_stub,
	.resize = try_stub,
	.miss = key_stub,
	.choose = policy_stub,
	.remove = remove_stub,
	.load = frame_stub,
	.touch = frame_stub,
	.sample = frame_stub,
	.tick = policy_stub,
	.cleaned = frame_stub,
	.hand = policy_stub,
	.fetch = fetch_stub,
	.used = key_stub,
	.wasted = key_stub,
};

static const struct bpf_verifier_ops verifier_ops = {
	.get_func_proto = find_helper,
	.is_valid_access = bpf_tracing_btf_ctx_access,
	.btf_struct_access = check_write,
};

static struct bpf_struct_ops struct_ops = {
	.name = "swaplab_bpf_ops",
	.owner = THIS_MODULE,
	.verifier_ops = &verifier_ops,
	.init = keep_btf,
	.check_member = check_program,
	.init_member = copy_member,
	.reg = attach_policy,
	.unreg = detach_policy,
	.cfi_stubs = &stubs,
};

/* All else works without it. Both registrations end with the module's BTF. */
void sl_bpf_init(void)
{
	int err = register_btf_kfunc_id_set(BPF_PROG_TYPE_STRUCT_OPS, &kfuncs);

	err = err ?: register_bpf_struct_ops(&struct_ops, swaplab_bpf_ops);
	if (err)
		pr_info("no BPF policies: %pe; was the module built without pahole?\n",
			ERR_PTR(err));
}

#else

void sl_bpf_init(void)
{
}

#endif /* SL_HAVE_BPF */
