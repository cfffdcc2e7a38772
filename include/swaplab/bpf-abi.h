/* SPDX-License-Identifier: GPL-2.0 */
/* What the module and a BPF policy agree on. A policy's author needs none of it. */
#ifndef _SWAPLAB_BPF_ABI_H
#define _SWAPLAB_BPF_ABI_H

struct swaplab_frame;
struct swaplab_policy;
struct swaplab_description;

/* Every program's context starts with the policy. describe() says which of them matter. */
struct swaplab_bpf_ops {
	u32 api;
	void (*describe)(struct swaplab_description *description);
	int (*init)(struct swaplab_policy *policy);
	void (*exit)(struct swaplab_policy *policy);
	int (*resize)(struct swaplab_policy *policy);
	void (*miss)(struct swaplab_policy *policy, u64 key);
	void (*choose)(struct swaplab_policy *policy);
	void (*remove)(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted);
	void (*load)(struct swaplab_policy *policy, struct swaplab_frame *frame);
	void (*touch)(struct swaplab_policy *policy, struct swaplab_frame *frame);
	void (*sample)(struct swaplab_policy *policy, struct swaplab_frame *frame);
	void (*tick)(struct swaplab_policy *policy);
	void (*cleaned)(struct swaplab_policy *policy, struct swaplab_frame *frame);
	void (*hand)(struct swaplab_policy *policy);
	void (*fetch)(struct swaplab_policy *policy, u64 key, bool first);
	void (*used)(struct swaplab_policy *policy, u64 key);
	void (*wasted)(struct swaplab_policy *policy, u64 key);
};

/* X(name) for each hook, in the order of the bits that say which a policy has. */
#define SWAPLAB_BPF_HOOKS(X) \
	X(init)              \
	X(exit)              \
	X(resize)            \
	X(miss)              \
	X(choose)            \
	X(remove)            \
	X(load)              \
	X(touch)             \
	X(sample)            \
	X(tick)              \
	X(cleaned)           \
	X(hand)              \
	X(fetch)             \
	X(used)              \
	X(wasted)

#define SWAPLAB_BPF_HOOK_ID(name) SWAPLAB_BPF_##name,
enum { SWAPLAB_BPF_HOOKS(SWAPLAB_BPF_HOOK_ID) };

/* Among those bits: &swaplab_policy_ops.sampled. */
#define SWAPLAB_BPF_SAMPLED (1U << 31)

/* describe() calls these. The kernel cannot follow the pointers in a program's own table. */
SWAPLAB_HELPER void swaplab_bpf_name(struct swaplab_description *description, const char *name__str,
				     const char *help__str);
SWAPLAB_HELPER void swaplab_bpf_traits(struct swaplab_description *description, u32 hooks,
				       u32 needs, bool ranks);
SWAPLAB_HELPER void swaplab_bpf_lookup(struct swaplab_description *description, bool lookup,
				       u32 words);
SWAPLAB_HELPER void swaplab_bpf_param(struct swaplab_description *description, u32 number,
				      const char *key__str, const char *help__str);
SWAPLAB_HELPER void swaplab_bpf_range(struct swaplab_description *description, u32 number,
				      u64 initial, u64 least, u64 most);

/* choose() and hand() call this, since a program cannot return a pointer. */
SWAPLAB_HELPER void swaplab_bpf_answer(struct swaplab_policy *policy, struct swaplab_frame *frame);

#endif /* _SWAPLAB_BPF_ABI_H */
