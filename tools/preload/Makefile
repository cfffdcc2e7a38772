# SPDX-License-Identifier: GPL-2.0
#
# The library that "swaplab run" preloads. The top Makefile includes this.

preload := $(BUILD)/lib/swaplab/libswaplab-preload.so
preload-objects := $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard tools/preload/*.c))
# Our malloc() and its family come first and hide jemalloc's, whose own mappings
# go straight to the kernel.
preload-ldflags := -shared -pthread -Wl,-z,now,-z,defs,--allow-multiple-definition \
	-Wl,--wrap=mmap,--wrap=munmap,--wrap=madvise,--version-script=tools/preload/exports.map
# It goes into programs that were built with no sanitizer.
preload-cflags = $(filter-out -fsanitize=%,$(CFLAGS)) -fPIC -fno-lto -fno-builtin-malloc

tools: $(preload)

$(BUILD)/obj/tools/preload/%.o: tools/preload/%.c tools/preload/Makefile
	@mkdir -p $(@D)
	$(call say,CC,$<)$(CC) $(tool-cflags) $(CPPFLAGS) $(preload-cflags) -MMD -MP -c -o $@ $<

$(preload): $(preload-objects) tools/preload/exports.map
	@mkdir -p $(@D)
	$(call say,LD,$@)$(CC) $(preload-cflags) $(LDFLAGS) $(preload-ldflags) -o $@ \
		$(preload-objects) -ljemalloc_pic -static-libgcc -ldl -lm

-include $(preload-objects:.o=.d)
