// SPDX-License-Identifier: GPL-2.0
#include "trace/input.h"
#include "util/util.h"

/* Leaves room for @size bytes and one more chunk. */
static void make_room(struct input *input, size_t size)
{
	size_t capacity = size + INPUT_CHUNK;

	if (input->size)
		memmove(input->buffer, input->data, input->size);
	if (capacity > input->capacity) {
		input->buffer = must(realloc(input->buffer, capacity + 1));
		input->capacity = capacity;
	}
	input->data = input->buffer;
}

int input_want(struct input *input, size_t size, struct sl_error *why)
{
	if (input->size >= size || input->ended)
		return 0;
	make_room(input, size);
	while (input->size < size && !input->ended) {
		ssize_t got = input->read(input, input->data + input->size, INPUT_CHUNK, why);

		if (got < 0)
			return (int)got;
		input->size += got;
		input->data[input->size] = '\0';
		input->ended = !got;
	}
	return 0;
}

void input_close(struct input *input)
{
	if (!input)
		return;
	free(input->buffer);
	input->release(input);
}

int input_damaged(const char *cause, struct sl_error *why)
{
	return sl_fail(why, -EBADMSG,
		       "the compressed data is truncated or damaged (%.100s); get the file again",
		       cause ?: "it ends early");
}
