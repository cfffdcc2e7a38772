// SPDX-License-Identifier: GPL-2.0
/* The tables in /sys/kernel/debug/swaplab/swaplabN. */
#include <linux/debugfs.h>
#include <linux/seq_file.h>

#include "extend/extend.h"
#include "control.h"

static struct dentry *root;

/* The position of a frame is its key plus one; 0 is the header. */
static void *frame_at(struct sl_device *device, loff_t *position)
{
	u64 key = *position - 1;
	struct sl_kspace *kspace;
	unsigned long id;

	xa_for_each_start(&device->kpool.spaces, id, kspace, key >> 32) {
		struct sl_frame *frame = sl_next_frame(&kspace->space,
						       id == key >> 32 ? (u32)key : 0);

		if (frame) {
			*position = frame->key + 1;
			return frame;
		}
	}
	return NULL;
}

static void *frames_start(struct seq_file *seq, loff_t *position)
{
	struct sl_device *device = seq->private;

	sl_lock(&device->kpool.pool);
	return *position ? frame_at(device, position) : SEQ_START_TOKEN;
}

static void *frames_next(struct seq_file *seq, void *frame, loff_t *position)
{
	++*position;
	return frame_at(seq->private, position);
}

static void frames_stop(struct seq_file *seq, void *frame)
{
	struct sl_device *device = seq->private;

	sl_unlock(&device->kpool.pool);
}

static const char *state_name(u32 flags)
{
	if (flags & SWAPLAB_FRAME_BUSY)
		return "busy";
	if (flags & SWAPLAB_FRAME_BUFFERED)
		return "buffered";
	if (flags & SWAPLAB_FRAME_PINNED)
		return "pinned";
	if (flags & SWAPLAB_FRAME_HAND)
		return "hand";
	return flags & SWAPLAB_FRAME_PREFETCHED ? "prefetched" : "resident";
}

static int frames_show(struct seq_file *seq, void *frame)
{
	struct swaplab_frame_info info;

	if (frame == SEQ_START_TOKEN) {
		seq_puts(seq, "   frame  space      page R M state      note\n");
		return 0;
	}
	sl_frame_describe(frame, &info);
	if (info.number == SL_NO_ID)
		return SEQ_SKIP;
	seq_printf(seq, "%8u %6u %9llu %d %d %-*s%s\n", info.number, info.space, info.page,
		   !!(info.flags & SWAPLAB_FRAME_YOUNG), !!(info.flags & SWAPLAB_FRAME_DIRTY),
		   info.note[0] ? 11 : 0, state_name(info.flags), info.note);
	return 0;
}

static const struct seq_operations frames_sops = {
	.start = frames_start,
	.next = frames_next,
	.stop = frames_stop,
	.show = frames_show,
};
DEFINE_SEQ_ATTRIBUTE(frames);

static int spaces_show(struct seq_file *seq, void *unused)
{
	struct sl_device *device = seq->private;
	struct sl_kspace *kspace;
	unsigned long id;

	seq_puts(seq,
		 " space      pid resident   stored     misses working_set state     command\n");
	sl_lock(&device->kpool.pool);
	xa_for_each(&device->kpool.spaces, id, kspace) {
		const struct sl_space *space = &kspace->space;
		/* A page that is on its way in may still be waiting for its victim's memory. */
		u32 resident = sl_admitted(space->count) + sl_buffered(space->count) +
			       space->count[SL_FAILED] - space->reading;

		seq_printf(seq, "%6u %8d %8u %8u %10llu %11u %-9s ", space->id, kspace->pid,
			   resident, space->stored, space->misses, space->demand.working_set,
			   space->demand.suspended ? "suspended" : "running");
		seq_escape(seq, kspace->comm, "\n\\");
		seq_putc(seq, '\n');
	}
	sl_unlock(&device->kpool.pool);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(spaces);

static void show_instance(struct seq_file *seq, struct sl_policy *policy)
{
	char line[256];

	sl_policy_show(policy, line, sizeof(line));
	seq_printf(seq, "%u of %u frames%s%s\n", policy->view.count, policy->view.frames,
		   line[0] ? "," : "", line);
}

static int policy_show(struct seq_file *seq, void *unused)
{
	struct sl_device *device = seq->private;
	struct sl_pool *pool = &device->kpool.pool;
	struct sl_space *space;

	sl_lock(pool);
	seq_printf(seq, "policy: %s\n", pool->settings.policy);
	if (pool->window_size)
		seq_printf(seq, "tracking: window:%u\n", pool->window_size);
	else if (pool->sample_size)
		seq_printf(seq, "tracking: sampled:%u\n", pool->sample_size);
	else
		seq_puts(seq, "tracking: bits\n");

	if (pool->space_limit == U32_MAX) {
		seq_puts(seq, "pool: ");
		show_instance(seq, pool->policy);
	} else {
		list_for_each_entry(space, &pool->spaces, link) {
			seq_printf(seq, "space %u: ", space->id);
			show_instance(seq, space->policy);
		}
	}
	sl_unlock(pool);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(policy);

static int latency_show(struct seq_file *seq, void *unused)
{
	struct sl_device *device = seq->private;

	seq_puts(seq, "    from_ns       miss    reclaim   tracking       read      write\n");
	for (int bucket = 0; bucket < SL_LATENCY_BUCKETS; bucket++) {
		long count[SL_NR_LATENCIES], any = 0;

		for (int i = 0; i < SL_NR_LATENCIES; i++) {
			count[i] = atomic_long_read(&device->kpool.latency[i].count[bucket]);
			any |= count[i];
		}
		if (!any)
			continue;
		seq_printf(seq, "%11llu", BIT_ULL(bucket));
		for (int i = 0; i < SL_NR_LATENCIES; i++)
			seq_printf(seq, " %10ld", count[i]);
		seq_putc(seq, '\n');
	}
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(latency);

static void show_external(const struct sl_external *external, void *seq)
{
	const struct swaplab_param *param = external->ops.params;

	seq_printf(seq, "%s %s %s %u %d", external->ops.name, external->owner ? "module" : "bpf",
		   external->owner ? module_name(external->owner) : "-", external->ops.needs,
		   atomic_read(&external->users));
	for (int i = 0; i < SWAPLAB_PARAMS && param[i].key; i++)
		seq_printf(seq, "%c%s=%llu", i ? ':' : ' ', param[i].key, param[i].initial);
	seq_puts(seq, param->key ? " " : " - ");
	seq_escape(seq, external->ops.help ?: "", "\n\\");
	seq_putc(seq, '\n');
}

static int external_show(struct seq_file *seq, void *unused)
{
	seq_puts(seq, "name kind module needs users parameters help\n");
	sl_external_for_each(show_external, seq);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(external);

void sl_debugfs_add(struct sl_device *device)
{
	device->debugfs = debugfs_create_dir(dev_name(&device->dev), root);
	debugfs_create_file("frames", 0400, device->debugfs, device, &frames_fops);
	debugfs_create_file("spaces", 0400, device->debugfs, device, &spaces_fops);
	debugfs_create_file("policy", 0400, device->debugfs, device, &policy_fops);
	debugfs_create_file("latency", 0400, device->debugfs, device, &latency_fops);
}

void sl_debugfs_init(void)
{
	root = debugfs_create_dir("swaplab", NULL);
	debugfs_create_file("outside", 0400, root, NULL, &external_fops);
}

void sl_debugfs_exit(void)
{
	debugfs_remove(root);
}
