// SPDX-License-Identifier: GPL-2.0
/* Running instances of a policy, and the change from one to another. */
#include "internal.h"

/* Returns NULL after setting *@err. */
struct sl_policy *sl_policy_create(const struct sl_policy_spec *spec, u32 frames, int *err)
{
	const struct swaplab_policy_ops *ops = spec->ops;
	struct sl_policy *policy = swaplab_alloc(1, sizeof(*policy) + ops->state_size);

	*err = -ENOMEM;
	if (!policy)
		return NULL;
	policy->ops = ops;
	policy->view.state = policy + 1;
	policy->view.frames = frames;
	policy->view.needs = ops->needs;
	INIT_LIST_HEAD(&policy->view.queue);
	memcpy(policy->view.param, spec->param, sizeof(spec->param));

	*err = ops->init ? ops->init(&policy->view) : 0;
	if (*err) {
		swaplab_free(policy);
		return NULL;
	}
	*err = ops->resize ? ops->resize(&policy->view) : 0;
	if (*err) {
		sl_policy_destroy(policy);
		return NULL;
	}
	return policy;
}

/* An empty instance with the parameters of @model. */
struct sl_policy *sl_policy_clone(const struct sl_policy *model, u32 frames, int *err)
{
	struct sl_policy_spec spec = { .ops = model->ops };

	memcpy(spec.param, model->view.param, sizeof(spec.param));
	return sl_policy_create(&spec, frames, err);
}

void sl_policy_destroy(struct sl_policy *policy)
{
	if (policy && policy->ops->exit)
		policy->ops->exit(&policy->view);
	swaplab_free(policy);
}

int sl_policy_resize(struct sl_policy *policy, u32 frames)
{
	u32 old = policy->view.frames;
	int err = 0;

	policy->view.frames = frames;
	if (frames != old && policy->ops->resize)
		err = policy->ops->resize(&policy->view);
	if (err)
		policy->view.frames = old;
	return err;
}

void sl_touch(struct sl_frame *frame)
{
	struct sl_policy *policy = frame->space->policy;

	if (frame->place == SL_RESIDENT && policy->view.needs != SWAPLAB_NEEDS_BITS &&
	    policy->ops->touch)
		policy->ops->touch(&policy->view, &frame->view);
}

/* All or none of the spaces get a successor. */
static int name_successors(struct sl_pool *pool, struct sl_policy *policy)
{
	struct sl_space *space;
	int err = 0;

	list_for_each_entry(space, &pool->spaces, link) {
		space->successor = policy;
		if (!err && pool->space_limit != U32_MAX)
			space->successor = sl_policy_clone(policy, pool->space_limit, &err);
	}
	list_for_each_entry(space, &pool->spaces, link)
		if (err && space->successor != policy)
			sl_policy_destroy(space->successor);
	return err;
}

/* Ends the old instances, and leaves their frames nowhere but in @frames. */
static void hand_over(struct sl_pool *pool, struct sl_policy *policy, struct sl_frame **frames)
{
	struct sl_space *space;
	struct sl_frame *frame;
	u32 page;

	list_for_each_entry(space, &pool->spaces, link) {
		sl_for_each_frame(frame, space, page)
		{
			if (frame->place == SL_RESIDENT) {
				sl_move(frame, SL_NOWHERE);
				*frames++ = frame;
			}
			sl_relax();
		}
		if (space->policy != pool->policy)
			sl_policy_destroy(space->policy);
		space->policy = space->successor;
	}
	sl_policy_destroy(pool->policy);
	pool->policy = policy;
	pool->nr_to_clean = 0;
}

static int by_load_order(const void *a, const void *b)
{
	const struct sl_frame *const *x = a, *const *y = b;

	return ((*x)->view.loaded > (*y)->view.loaded) - ((*x)->view.loaded < (*y)->view.loaded);
}

/*
 * Make @policy the pool's, within its new limits. It sees the resident pages
 * arrive in the order that they were loaded. An error changes nothing.
 */
int sl_policy_switch(struct sl_pool *pool, struct sl_policy *policy)
{
	u32 count = pool->count[SL_RESIDENT];
	struct sl_frame **frames = swaplab_alloc(count + 1, sizeof(void *));
	int err = frames ? name_successors(pool, policy) : -ENOMEM;

	if (!err) {
		hand_over(pool, policy, frames);
		sort(frames, count, sizeof(void *), by_load_order, NULL);
		for (u32 i = 0; i < count; i++) {
			sl_admit(frames[i]);
			sl_relax();
		}
	}
	swaplab_free(frames);
	return err;
}
