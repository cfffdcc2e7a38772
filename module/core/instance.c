// SPDX-License-Identifier: GPL-2.0
/* A running policy: its start and end, and the frames that enter and leave it. */
#include "pool.h"

static void free_policy(struct sl_policy *policy)
{
	for (int i = 0; i < SWAPLAB_HISTORIES; i++)
		sl_history_free(&policy->history[i]);
	for (int i = 0; i < SWAPLAB_ARRAYS; i++)
		swaplab_free(policy->array[i].word);
	sl_index_free(&policy->index);
	swaplab_free(policy->ranks.heap);
	if (policy->external)
		sl_external_put(policy->ops);
	swaplab_free(policy);
}

/* A hook may return anything. */
static int as_errno(int result)
{
	return result == 0 || result == -ENOMEM ? result : -EINVAL;
}

struct sl_policy *sl_policy_create(const struct sl_policy_spec *spec, u32 frames, int *err)
{
	const struct swaplab_policy_ops *ops = spec->ops;
	struct sl_policy *policy = swaplab_alloc(1, sizeof(*policy) + ops->state_size);

	*err = -ENOMEM;
	if (!policy)
		return NULL;
	policy->ops = ops;
	policy->external = spec->external;
	if (policy->external)
		sl_external_hold(ops);
	policy->view.state = policy->state;
	policy->view.frames = frames;
	policy->view.needs = ops->needs;
	policy->reach = SWAPLAB_REACH_DEFAULT;
	memcpy(policy->view.param, spec->param, sizeof(spec->param));
	memcpy(policy->view.param_v1, spec->param, sizeof(policy->view.param_v1));
	policy->queues = ops->version_1 ? SL_V1_QUEUES : SWAPLAB_QUEUES;
	for (int i = 0; i < SWAPLAB_QUEUES; i++)
		INIT_LIST_HEAD(&policy->queue[i].frames);

	*err = ops->init ? as_errno(ops->init(&policy->view)) : 0;
	if (*err) {
		free_policy(policy);
		return NULL;
	}
	policy->needs = min((u32)policy->view.needs, (u32)SWAPLAB_NEEDS_FUTURE);
	policy->view.frames = 0;
	*err = sl_policy_resize(policy, frames);
	if (*err) {
		sl_policy_destroy(policy);
		return NULL;
	}
	return policy;
}

/* An empty instance with the parameters of @model. */
struct sl_policy *sl_policy_clone(const struct sl_policy *model, u32 frames, int *err)
{
	struct sl_policy_spec spec = { .ops = model->ops, .external = model->external };

	memcpy(spec.param, model->view.param, sizeof(spec.param));
	return sl_policy_create(&spec, frames, err);
}

void sl_policy_destroy(struct sl_policy *policy)
{
	if (!policy)
		return;
	if (policy->ops->exit)
		policy->ops->exit(&policy->view);
	free_policy(policy);
}

static int reserve_frames(struct sl_policy *policy, u32 frames)
{
	const struct swaplab_policy_ops *ops = policy->ops;
	int err = ops->ranks ? sl_ranks_reserve(&policy->ranks, frames) : 0;

	if (!err && (ops->lookup || ops->words))
		err = sl_index_reserve(policy, frames);
	return err;
}

/* The ranks and the index shrink last, since the old size is back if the policy refuses. */
int sl_policy_resize(struct sl_policy *policy, u32 frames)
{
	const struct swaplab_policy_ops *ops = policy->ops;
	u32 old = policy->view.frames;
	int err;

	if (frames == old)
		return 0;
	err = reserve_frames(policy, max(frames, old));
	if (err)
		return err;
	policy->view.frames = frames;
	err = ops->resize ? as_errno(ops->resize(&policy->view)) : 0;
	if (err)
		policy->view.frames = old;
	else
		reserve_frames(policy, frames);
	return err;
}

const char *sl_policy_refusal(int err)
{
	if (err != -ENOMEM)
		return "it refuses";
	return "out of memory, or an array has over 2^20 words and more than 64 for each frame";
}

/* This ends the access that brought the page in. */
void sl_policy_load(struct sl_policy *policy, struct sl_frame *frame)
{
	memset(frame->view.data, 0, sizeof(frame->view.data));
	frame->queue = policy->queues;
	frame->ranked = 0;
	if (unlikely(policy->index.room))
		sl_index_add(policy, &frame->view);
	if (policy->ops->load)
		policy->ops->load(&policy->view, &frame->view);
	policy->view.count++;
	policy->view.now += !(frame->flags & SL_PREFETCHED);
	policy->view.access = (struct swaplab_access){};
}

/* For a policy that needs references, and a frame that it holds. */
void sl_policy_touch(struct sl_policy *policy, struct sl_frame *frame)
{
	if (policy->ops->touch)
		policy->ops->touch(&policy->view, &frame->view);
	policy->view.now++;
}

void sl_policy_remove(struct sl_policy *policy, struct sl_frame *frame, bool evicted)
{
	if (policy->ops->remove)
		policy->ops->remove(&policy->view, &frame->view, evicted);
	for (u32 i = 0; i < policy->cursors; i++)
		if (policy->cursor[i] == &frame->view)
			policy->cursor[i] = swaplab_newer(&policy->view, &frame->view);
	swaplab_unqueue(&policy->view, &frame->view);
	if (unlikely(policy->index.room))
		sl_index_remove(policy, &frame->view);
	if (frame->ranked)
		swaplab_unrank(&policy->view, &frame->view);
	policy->view.count--;
}

/* The sizes of its named queues and histories, and then its own words. Each starts with a blank. */
void sl_policy_show(struct sl_policy *policy, char *buf, size_t size)
{
	const struct swaplab_policy_ops *ops = policy->ops;
	size_t at = 0;

	buf[0] = '\0';
	for (int i = 0; i < SWAPLAB_QUEUES; i++)
		if (ops->queues[i])
			at += scnprintf(buf + at, size - at, " %s=%u", ops->queues[i],
					policy->queue[i].length);
	for (int i = 0; i < SWAPLAB_HISTORIES; i++)
		if (ops->histories[i])
			at += scnprintf(buf + at, size - at, " %s=%u", ops->histories[i],
					policy->history[i].count);
	if (ops->show) {
		at += scnprintf(buf + at, size - at, " ");
		ops->show(&policy->view, buf + at, size - at);
		buf[size - 1] = '\0';
	}
}

/* The name of its queue, and then the policy's own words. */
void sl_policy_show_frame(struct sl_policy *policy, struct sl_frame *frame, char *buf, size_t size)
{
	const struct swaplab_policy_ops *ops = policy->ops;
	const char *queue = frame->queue < policy->queues ? ops->queues[frame->queue] : NULL;
	size_t at = scnprintf(buf, size, "%s%s", queue ?: "", queue ? "," : "");

	if (ops->show_frame)
		ops->show_frame(&policy->view, &frame->view, buf + at, size - at);
	buf[size - 1] = '\0';
	if (at && !buf[at])
		buf[at - 1] = '\0';
}
