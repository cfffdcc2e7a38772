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

/* The instruction may_goto, which jumps once a program has looped for too long. */
static inline __attribute__((always_inline)) bool swaplab_may_loop(void)
{
	asm goto("1: .byte 0xe5, 0\n .short (%l[spent] - 1b) / 8 - 1\n .long 0" : : : : spent);
	return true;
spent:
	return false;
}

#define SWAPLAB_MAY_LOOP swaplab_may_loop()

#include <swaplab/bpf-abi.h>

/* The helpers that read the bits may sleep, so the programs are of the kind that may. */
#define SWAPLAB_PROGRAM(hook, body)                                  \
	SWAPLAB_SECTION("struct_ops.s/" #hook)                       \
	__attribute__((flatten)) int swaplab_on_##hook(u64 *context) \
	{                                                            \
		body;                                                \
		return 0;                                            \
	}

#define SWAPLAB_ARG(number) ((void *)context[number])

#define SWAPLAB_CALL(table, hook, ...) \
	SWAPLAB_PROGRAM(hook, if (table.hook) table.hook(SWAPLAB_ARG(0), ##__VA_ARGS__))

#define SWAPLAB_TRY(table, hook) \
	SWAPLAB_PROGRAM(hook, if (table.hook) return table.hook(SWAPLAB_ARG(0)))

#define SWAPLAB_ASK(table, hook)                                                      \
	SWAPLAB_PROGRAM(hook, struct swaplab_frame *frame =                           \
				      table.hook ? table.hook(SWAPLAB_ARG(0)) : NULL; \
			if (frame) swaplab_bpf_answer(SWAPLAB_ARG(0), frame))

#define SWAPLAB_HAS_HOOK(hook) | (u32)(ops->hook != NULL) << SWAPLAB_BPF_##hook
#define SWAPLAB_SET_HOOK(hook) .hook = (void *)swaplab_on_##hook,

#define SWAPLAB_DESCRIBE_PARAM(number)                                                 \
	if (ops->params[number].key) {                                                 \
		swaplab_bpf_param(SWAPLAB_ARG(0), number, ops->params[number].key,     \
				  ops->params[number].help ?: "");                     \
		swaplab_bpf_range(SWAPLAB_ARG(0), number, ops->params[number].initial, \
				  ops->params[number].min, ops->params[number].max);   \
	}

#define SWAPLAB_DESCRIBE(table)                                                               \
	const struct swaplab_policy_ops *ops = &(table);                                      \
	swaplab_bpf_name(SWAPLAB_ARG(0), ops->name, ops->help ?: "");                         \
	swaplab_bpf_traits(SWAPLAB_ARG(0), 0 SWAPLAB_BPF_HOOKS(SWAPLAB_HAS_HOOK), ops->needs, \
			   ops->ranks);                                                       \
	SWAPLAB_DESCRIBE_PARAM(0)                                                             \
	SWAPLAB_DESCRIBE_PARAM(1)                                                             \
	SWAPLAB_DESCRIBE_PARAM(2)                                                             \
	SWAPLAB_DESCRIBE_PARAM(3)

/* clang-format off */
#define SWAPLAB_DEFINE_POLICY(id, table)                                   \
	SWAPLAB_PROGRAM(describe, SWAPLAB_DESCRIBE(table))                 \
	SWAPLAB_TRY(table, init)                                           \
	SWAPLAB_CALL(table, exit)                                          \
	SWAPLAB_TRY(table, resize)                                         \
	SWAPLAB_CALL(table, miss, context[1])                              \
	SWAPLAB_ASK(table, choose)                                         \
	SWAPLAB_CALL(table, remove, SWAPLAB_ARG(1), context[2])            \
	SWAPLAB_CALL(table, load, SWAPLAB_ARG(1))                          \
	SWAPLAB_CALL(table, touch, SWAPLAB_ARG(1))                         \
	SWAPLAB_CALL(table, sample, SWAPLAB_ARG(1))                        \
	SWAPLAB_CALL(table, tick)                                          \
	SWAPLAB_CALL(table, cleaned, SWAPLAB_ARG(1))                       \
	SWAPLAB_ASK(table, hand)                                           \
	SWAPLAB_SECTION("license") char swaplab_license[] = "GPL";         \
	SWAPLAB_SECTION(".struct_ops.link") struct swaplab_bpf_ops swaplab_policy_##id = { \
		.api = SWAPLAB_POLICY_API,                                 \
		.describe = (void *)swaplab_on_describe,                   \
		SWAPLAB_BPF_HOOKS(SWAPLAB_SET_HOOK)                        \
	}
/* clang-format on */

#endif /* _SWAPLAB_BPF_H */
