/* SPDX-License-Identifier: GPL-2.0 */
/* Circular lists with the interface of <linux/list.h>, for a user-space build. */
#ifndef _SWAPLAB_HOST_LIST_H
#define _SWAPLAB_HOST_LIST_H

struct list_head {
	struct list_head *next, *prev;
};

static inline void INIT_LIST_HEAD(struct list_head *head)
{
	head->next = head;
	head->prev = head;
}

static inline bool list_empty(const struct list_head *head)
{
	return head->next == head;
}

static inline void __list_add(struct list_head *item, struct list_head *before,
			      struct list_head *after)
{
	item->next = after;
	after->prev = item;
	item->prev = before;
	before->next = item;
}

static inline void list_add(struct list_head *item, struct list_head *head)
{
	__list_add(item, head, head->next);
}

static inline void list_add_tail(struct list_head *item, struct list_head *head)
{
	__list_add(item, head->prev, head);
}

static inline void list_del(struct list_head *item)
{
	item->prev->next = item->next;
	item->next->prev = item->prev;
}

static inline void list_del_init(struct list_head *item)
{
	list_del(item);
	INIT_LIST_HEAD(item);
}

static inline void list_move(struct list_head *item, struct list_head *head)
{
	list_del(item);
	list_add(item, head);
}

static inline void list_move_tail(struct list_head *item, struct list_head *head)
{
	list_del(item);
	list_add_tail(item, head);
}

#define list_entry container_of
#define list_first_entry(head, type, member) container_of((head)->next, type, member)
#define list_last_entry(head, type, member) container_of((head)->prev, type, member)
#define list_next_entry(at, member) container_of((at)->member.next, typeof(*(at)), member)
#define list_prev_entry(at, member) container_of((at)->member.prev, typeof(*(at)), member)

#define list_first_entry_or_null(head, type, member) \
	(list_empty(head) ? NULL : list_first_entry(head, type, member))

#define list_for_each_entry(at, head, member)                                               \
	for ((at) = list_first_entry(head, typeof(*(at)), member); &(at)->member != (head); \
	     (at) = list_next_entry(at, member))

#define list_for_each_entry_reverse(at, head, member)                                      \
	for ((at) = list_last_entry(head, typeof(*(at)), member); &(at)->member != (head); \
	     (at) = list_prev_entry(at, member))

#define list_for_each_entry_safe(at, ahead, head, member)          \
	for ((at) = list_first_entry(head, typeof(*(at)), member); \
	     (ahead) = list_next_entry(at, member), &(at)->member != (head); (at) = (ahead))

#endif /* _SWAPLAB_HOST_LIST_H */
