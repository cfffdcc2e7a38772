/* SPDX-License-Identifier: GPL-2.0 */
/* Builds a text file into the command. The Makefile must name the file for its object. */
#ifndef SWAPLAB_UTIL_EMBED_H
#define SWAPLAB_UTIL_EMBED_H

#define EMBEDDED(path) ".incbin \"" path "\"; .byte 0; "

/* Defines @symbol as several strings, one after the other. @files has EMBEDDED() for each. */
#define EMBED_ALL(symbol, files)    \
	extern const char symbol[]; \
	asm(".pushsection .rodata; " #symbol ": " files ".popsection")

/* Defines the string @symbol, with the content of @path. */
#define EMBED(symbol, path) EMBED_ALL(symbol, EMBEDDED(path))

#endif /* SWAPLAB_UTIL_EMBED_H */
