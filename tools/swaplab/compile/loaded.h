/* SPDX-License-Identifier: GPL-2.0 */
/* The outside policies that the kernel has. */
#ifndef SWAPLAB_COMPILE_LOADED_H
#define SWAPLAB_COMPILE_LOADED_H

#include "compile/policy-file.h"

#define MAX_LOADED 64
#define PIN_FOLDER "/sys/fs/bpf/swaplab"

/* Without root or debugfs only the name is known, and the other texts are empty. */
struct loaded_policy {
	char name[SWAPLAB_NAME_SIZE];
	char kind[8]; /* "module" or "bpf" */
	char module[64];
	char params[256]; /* key=initial:key=initial */
	char help[256];
	enum swaplab_needs needs;
	bool prefetcher;
};

/* Returns how many there are. */
size_t loaded_list(struct loaded_policy list[MAX_LOADED]);
bool loaded_find(const char *name, struct loaded_policy *policy);
/* Appends the pools that run @name, and returns how many do. */
unsigned int loaded_users(const char *name, struct sl_error *text);

/* Where the link of a BPF policy is pinned. The caller frees it. */
char *pin_path(const char *name);

/*
 * Copies NAME[:key=value]... to @spec, with the name of a file's policy in place of
 * the file. That policy must be loaded or installed.
 */
int loaded_spec(const char *text, char *spec, size_t size, struct sl_error *why);
/* 0 if that is not known. For a module sysfs has the time of the first call, so make one early. */
time_t loaded_at(const char *name);
/* Says so if the file that @text names has changed since its policy was loaded. */
void note_if_stale(const char *text);

#endif /* SWAPLAB_COMPILE_LOADED_H */
