/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The types of the policy API as its first release had them, in place of <swaplab/policy.h>.
 * The checksums of the exported symbols are made from these, so never edit them.
 */
#ifndef _SWAPLAB_EXTEND_VERSION_1_H
#define _SWAPLAB_EXTEND_VERSION_1_H

#include <swaplab/port.h>

struct swaplab_frame {
	u64 data[2];
	u64 key;
	union {
		u64 loaded;
		void *unforgeable;
	};
};

enum swaplab_needs {
	SWAPLAB_NEEDS_BITS,
	SWAPLAB_NEEDS_REFERENCES,
	SWAPLAB_NEEDS_FUTURE,
};

struct swaplab_policy {
	u64 data[8];
	u64 passed;
	enum swaplab_needs needs;
	u32 frames;
	u32 count;
	u64 ticks;
	u64 param[4];
	void *state;
};

struct swaplab_param {
	const char *key;
	const char *help;
	u64 initial, min, max;
};

struct swaplab_policy_ops {
	const char *name;
	const char *help;
	struct swaplab_param params[4];
	const char *queues[4];
	const char *histories[2];
	size_t state_size;
	enum swaplab_needs needs;
	bool ranks;
	int (*init)(struct swaplab_policy *policy);
	void (*exit)(struct swaplab_policy *policy);
	int (*resize)(struct swaplab_policy *policy);
	void (*miss)(struct swaplab_policy *policy, u64 key);
	struct swaplab_frame *(*choose)(struct swaplab_policy *policy);
	void (*remove)(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted);
	void (*load)(struct swaplab_policy *policy, struct swaplab_frame *frame);
	void (*touch)(struct swaplab_policy *policy, struct swaplab_frame *frame);
	void (*sample)(struct swaplab_policy *policy, struct swaplab_frame *frame);
	void (*tick)(struct swaplab_policy *policy);
	void (*cleaned)(struct swaplab_policy *policy, struct swaplab_frame *frame);
	struct swaplab_frame *(*hand)(struct swaplab_policy *policy);
	void (*show_frame)(struct swaplab_policy *policy, struct swaplab_frame *frame, char *buf,
			   size_t size);
	void (*show)(struct swaplab_policy *policy, char *buf, size_t size);
};

struct swaplab_policy_entry {
	u32 api;
	u32 ops_size;
	const struct swaplab_policy_ops *ops;
};

#define _SWAPLAB_POLICY_H
#include <swaplab/helpers.h>
#include <swaplab/prefetch.h>

#endif /* _SWAPLAB_EXTEND_VERSION_1_H */
