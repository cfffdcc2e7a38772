/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Turns a policy's table into BPF programs. The table is constant, so the compiler
 * inlines each hook into its program. Include <swaplab/port.h>, not this file.
 */
#ifndef _SWAPLAB_BPF_H
#define _SWAPLAB_BPF_H

#include <swaplab/basics.h>

#define ENOMEM 12
#define EINVAL 22

#define SWAPLAB_SECTION(name) __attribute__((section(name), used))
#define SWAPLAB_HELPER __attribute__((section(".ksyms"))) extern

/*
 * The instruction may_goto, which jumps once a program has looped for too long. Its
 * offset has 16 bits, but clang would put a .short that holds a label in the wrong place.
 */
static inline __attribute__((always_inline)) bool swaplab_may_loop(void)
{
	asm goto("1: .byte 0xe5, 0\n .long ((%l[spent] - 1b) / 8 - 1) & 0xffff\n .short 0"
		 :
		 :
		 :
		 : spent);
	return true;
spent:
	return false;
}

#define SWAPLAB_MAY_LOOP swaplab_may_loop()

/* For show() and show_frame(), which compile but are left out. */
__printf(3, 4) int scnprintf(char *buf, size_t size, const char *format, ...);

__attribute__((error("BPF has no state_size; use policy->data, cursors and arrays"))) void
swaplab_c_only(void);

/* libbpf matches a structure with any other, but not with a mere declaration. */
struct swaplab_description {
	void *opaque;
};

#include <swaplab/bpf-abi.h>

/*
 * The helpers that read the bits may sleep, so the programs are of the kind that may.
 * Their variables have a prefix, since the table may have any other name.
 */
#define SWAPLAB_PROGRAM(hook, result)                                        \
	SWAPLAB_SECTION("struct_ops.s/" #hook)                               \
	__attribute__((flatten)) int swaplab_on_##hook(u64 *swaplab_context) \
	{                                                                    \
		return result;                                               \
	}

#define SWAPLAB_ARG(number) ((void *)swaplab_context[number])
#define SWAPLAB_RUN(table, hook, otherwise, ...) \
	(table.hook ? table.hook(SWAPLAB_ARG(0), ##__VA_ARGS__) : otherwise)

/* For the hooks that return nothing, an error, and a frame. */
#define SWAPLAB_CALL(table, hook, ...) \
	SWAPLAB_PROGRAM(hook, (SWAPLAB_RUN(table, hook, (void)0, ##__VA_ARGS__), 0))
#define SWAPLAB_TRY(table, hook) SWAPLAB_PROGRAM(hook, SWAPLAB_RUN(table, hook, 0))
#define SWAPLAB_ASK(table, hook) \
	SWAPLAB_PROGRAM(hook, swaplab_reply(SWAPLAB_ARG(0), SWAPLAB_RUN(table, hook, NULL)))

static inline int swaplab_reply(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	if (frame)
		swaplab_bpf_answer(policy, frame);
	return 0;
}

#define SWAPLAB_HAS_HOOK(hook) | (swaplab_ops->hook ? BIT(SWAPLAB_BPF_##hook) : 0)
#define SWAPLAB_SET_HOOK(hook) .hook = (void *)swaplab_on_##hook,

/* The verifier takes only constant strings, so there is no loop. */
#define SWAPLAB_DESCRIBE_PARAM(to, number)                                                     \
	({                                                                                     \
		const struct swaplab_param *param = &swaplab_ops->params[number];              \
		if (param->key) {                                                              \
			swaplab_bpf_param(to, number, param->key, param->help ?: "");          \
			swaplab_bpf_range(to, number, param->initial, param->min, param->max); \
		}                                                                              \
	})

#define SWAPLAB_DESCRIBE_4_PARAMS(to, first)             \
	({                                               \
		SWAPLAB_DESCRIBE_PARAM(to, first);       \
		SWAPLAB_DESCRIBE_PARAM(to, (first) + 1); \
		SWAPLAB_DESCRIBE_PARAM(to, (first) + 2); \
		SWAPLAB_DESCRIBE_PARAM(to, (first) + 3); \
	})

#define SWAPLAB_DESCRIBE(to, table)                                                     \
	({                                                                              \
		const struct swaplab_policy_ops *swaplab_ops = &(table);                \
		u32 hooks = 0 SWAPLAB_BPF_HOOKS(SWAPLAB_HAS_HOOK);                      \
		if (swaplab_ops->sampled)                                               \
			hooks |= SWAPLAB_BPF_SAMPLED;                                   \
		if (swaplab_ops->state_size)                                            \
			swaplab_c_only();                                               \
		swaplab_bpf_name(to, swaplab_ops->name ?: "", swaplab_ops->help ?: ""); \
		swaplab_bpf_traits(to, hooks, swaplab_ops->needs, swaplab_ops->ranks);  \
		swaplab_bpf_lookup(to, swaplab_ops->lookup, swaplab_ops->words);        \
		SWAPLAB_DESCRIBE_4_PARAMS(to, 0);                                       \
		SWAPLAB_DESCRIBE_4_PARAMS(to, 4);                                       \
		SWAPLAB_DESCRIBE_4_PARAMS(to, 8);                                       \
		SWAPLAB_DESCRIBE_4_PARAMS(to, 12);                                      \
		0;                                                                      \
	})

/* The loader finds the policy's name in .modinfo, as it does in a module. */
/* clang-format off */
#define SWAPLAB_DEFINE_POLICY(id, table)						\
	SWAPLAB_PROGRAM(describe, SWAPLAB_DESCRIBE(SWAPLAB_ARG(0), table))		\
	SWAPLAB_TRY(table, init)							\
	SWAPLAB_CALL(table, exit)							\
	SWAPLAB_TRY(table, resize)							\
	SWAPLAB_CALL(table, miss, swaplab_context[1])					\
	SWAPLAB_ASK(table, choose)							\
	SWAPLAB_CALL(table, remove, SWAPLAB_ARG(1), (u8)swaplab_context[2])		\
	SWAPLAB_CALL(table, load, SWAPLAB_ARG(1))					\
	SWAPLAB_CALL(table, touch, SWAPLAB_ARG(1))					\
	SWAPLAB_CALL(table, sample, SWAPLAB_ARG(1))					\
	SWAPLAB_CALL(table, tick)							\
	SWAPLAB_CALL(table, cleaned, SWAPLAB_ARG(1))					\
	SWAPLAB_ASK(table, hand)							\
	SWAPLAB_CALL(table, fetch, swaplab_context[1], (u8)swaplab_context[2])		\
	SWAPLAB_CALL(table, used, swaplab_context[1])					\
	SWAPLAB_CALL(table, wasted, swaplab_context[1])					\
	SWAPLAB_SECTION(".modinfo") char swaplab_alias[] = "alias=swaplab-policy-" #id;	\
	SWAPLAB_SECTION("license") char swaplab_license[] = "GPL";			\
	SWAPLAB_SECTION(".struct_ops.link") struct swaplab_bpf_ops swaplab_policy_##id = { \
		.api = SWAPLAB_POLICY_API,						\
		.describe = (void *)swaplab_on_describe,				\
		SWAPLAB_BPF_HOOKS(SWAPLAB_SET_HOOK)					\
	}
/* clang-format on */

#endif /* _SWAPLAB_BPF_H */
