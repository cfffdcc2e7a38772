// SPDX-License-Identifier: GPL-2.0
/* The file has no name until it is whole, so not even SIGKILL leaves a part of one behind. */
#include <fcntl.h>
#include <libgen.h>
#include <linux/swaplab.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "program/recorder.h"
#include "util/output.h"
#include "util/util.h"

#define REFERENCES_AT_ONCE 16384

static int open_unnamed(const char *folder)
{
	return open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
}

/* A pipe or a device is written as it is. Not every filesystem has unnamed files. */
static int open_file(struct recorder *recorder)
{
	struct stat status;
	bool exists = !stat(recorder->path, &status);
	char *target;
	int fd;

	recorder->place = RECORDER_IN_PLACE;
	fd = recorder->scratch ?: output_stream(recorder->path);
	if (fd >= 0)
		return fcntl(fd, F_DUPFD_CLOEXEC, 0);
	if (exists && !S_ISREG(status.st_mode))
		return open(recorder->path, O_WRONLY | O_CLOEXEC);

	recorder->place = RECORDER_UNNAMED;
	target = output_target(recorder->path);
	fd = open_unnamed(dirname(target));
	free(target);
	if (fd >= 0 && exists)
		fchmod(fd, status.st_mode & 0777);
	if (fd >= 0 || errno != EOPNOTSUPP)
		return fd;

	recorder->place = RECORDER_ELSEWHERE;
	fd = open_unnamed(getenv("TMPDIR") ?: "/tmp");
	return fd >= 0 ? fd : memfd_create("swaplab-recording", MFD_CLOEXEC);
}

int recorder_start(struct recorder *recorder, int source, struct recording_info info,
		   struct sl_error *why)
{
	int err;

	if (ioctl(source, SWAPLAB_IOC_RECORD_EVENTS))
		return sl_fail(why, -errno, "cannot record the pool: %s",
			       errno == EPERM ? "that takes root" : strerror(errno));
	recorder->source = source;
	recorder->file = open_file(recorder);
	if (recorder->file < 0)
		return cannot_write(recorder->path, -errno, why);
	info.command = recorder->command;
	err = recording_begin(&recorder->recording, recorder->file, &info, recorder->as_text, why);
	if (err)
		close(recorder->file);
	return err;
}

static int add_reference(struct recorder *recorder, const struct swaplab_reference *record)
{
	u32 kind = (record->flags & SWAPLAB_REFERENCE_KIND_MASK) >> SWAPLAB_REFERENCE_KIND_SHIFT;
	int err = 0;

	recorder->references++;
	if (kind != SWAPLAB_KIND_HEAP && kind < SWAPLAB_NR_KINDS)
		err = recording_add_event(recorder->recording,
					  RECORDING_STACK + (kind - SWAPLAB_KIND_STACK),
					  recording_page(record->space, record->page), 0,
					  &recorder->why);
	return err   ?:
		       recording_add(recorder->recording, record->space, record->page,
				     record->flags & SWAPLAB_REFERENCE_WRITE, &recorder->why);
}

/* A move and a fork take two records each. */
static int add_record(struct recorder *recorder, const struct swaplab_reference *record)
{
	const struct swaplab_reference *first = &recorder->first_half;
	u64 page = recording_page(record->space, record->page);
	struct recording *recording = recorder->recording;

	if (record->flags & (SWAPLAB_EVENT_MOVE | SWAPLAB_EVENT_FORK)) {
		recorder->first_half = *record;
		return 0;
	}
	if (record->flags & SWAPLAB_EVENT_FREE)
		return recording_add_event(recording, RECORDING_FREE, page, 0, &recorder->why);
	if (!(record->flags & SWAPLAB_EVENT_TARGET))
		return add_reference(recorder, record);
	if (first->flags & SWAPLAB_EVENT_FORK)
		return recording_add_event(recording, RECORDING_FORK, first->space, record->space,
					   &recorder->why);
	return recording_add_event(recording, RECORDING_MOVE,
				   recording_page(first->space, first->page), page, &recorder->why);
}

/* Returns whether there may be more. */
static bool take_some(struct recorder *recorder)
{
	static struct swaplab_reference block[REFERENCES_AT_ONCE];
	ssize_t got = read(recorder->source, block, sizeof(block));
	size_t count = got > 0 ? got / sizeof(*block) : 0;
	bool failed_before = recorder->err;

	if (got < 0 && !recorder->err)
		recorder->err = sl_fail(&recorder->why, -errno, "cannot read the references: %s",
					strerror(errno));
	for (size_t i = 0; i < count && !recorder->err; i++)
		recorder->err = add_record(recorder, &block[i]);
	if (recorder->err && !failed_before)
		note("%s; the program runs on", recorder->why.text);
	return count;
}

void recorder_drain(struct recorder *recorder)
{
	take_some(recorder);
}

static int link_as(int fd, const char *path)
{
	char source[32];

	scnprintf(source, sizeof(source), "/proc/self/fd/%d", fd);
	return linkat(AT_FDCWD, source, AT_FDCWD, path, AT_SYMLINK_FOLLOW) ? -errno : 0;
}

/* A link replaces nothing, so a file that exists is replaced through a second name. */
static int replace(int fd, const char *target)
{
	char *folder = must(strdup(target));
	char *draft = must_format("%s/.swaplab-%d-%llu", dirname(folder), getpid(), now_ns());
	int err = link_as(fd, draft);

	if (!err && rename(draft, target)) {
		err = -errno;
		unlink(draft);
	}
	free(draft);
	free(folder);
	return err;
}

static int give_name(const struct recorder *recorder, struct sl_error *why)
{
	char *target = output_target(recorder->path);
	int err = fsync(recorder->file) ? -errno : link_as(recorder->file, target);

	if (err == -EEXIST)
		err = replace(recorder->file, target);
	free(target);
	return err ? cannot_write(recorder->path, err, why) : 0;
}

static int copy_over(const struct recorder *recorder, struct sl_error *why)
{
	size_t size = lseek(recorder->file, 0, SEEK_END);
	void *data = mmap(NULL, size, PROT_READ, MAP_SHARED, recorder->file, 0);
	int err;

	if (data == MAP_FAILED)
		return cannot_write(recorder->path, -errno, why);
	err = output_save(recorder->path, data, size, why);
	munmap(data, size);
	return err;
}

int recorder_finish(struct recorder *recorder, bool keep, struct sl_error *why)
{
	int err;

	while (take_some(recorder))
		;
	err = recording_end(recorder->recording, why);
	if (recorder->err) {
		err = recorder->err;
		*why = recorder->why;
	}
	if (err)
		sl_error_add(why, "; '%.300s' is not saved", recorder->path);
	else if (keep && recorder->place == RECORDER_UNNAMED)
		err = give_name(recorder, why);
	else if (keep && recorder->place == RECORDER_ELSEWHERE)
		err = copy_over(recorder, why);
	recorder->saved = keep && !err;
	close(recorder->file);
	return err;
}
