# SPDX-License-Identifier: GPL-2.0
#
# Installation. The top Makefile includes this.

prefix = $(DESTDIR)$(PREFIX)
release = $(shell sed -n 's/.*UTS_RELEASE "\(.*\)"/\1/p' $(KDIR)/include/generated/utsrelease.h)
installed-module = $(DESTDIR)/lib/modules/$(release)/updates/swaplab.ko
installed-source = $(DESTDIR)/usr/src/swaplab-$(VERSION)
completion = $(prefix)/share/bash-completion/completions/swaplab
# A staged tree is left to whoever unpacks it.
depmod = $(if $(DESTDIR),:,depmod $(release))

.PHONY: install install-tools install-module install-dkms uninstall
install: install-tools install-module

install-tools: tools
	install -D -m 755 -t '$(prefix)/bin' $(BUILD)/bin/swaplab
	install -D -m 644 -t '$(prefix)/share/man/man1' Documentation/swaplab.1
	install -D -m 644 tools/swaplab/completion.bash '$(completion)'
	install -D -m 755 -t '$(prefix)/share/swaplab/bpftrace' tools/bpftrace/*.bt
	install -D -m 644 -t '$(prefix)/include/linux' include/uapi/linux/*.h
	install -D -m 644 -t '$(prefix)/include/swaplab' include/swaplab/*.h

install-module: module
	install -D -m 644 $(BUILD)/swaplab.ko '$(installed-module)'
	$(depmod)

install-dkms:
	rm -rf '$(installed-source)'
	mkdir -p '$(installed-source)'
	cp -R dkms.conf Kbuild include module '$(installed-source)'
	@echo 'now run: dkms install swaplab/$(VERSION)'

uninstall:
	rm -f '$(prefix)/bin/swaplab' '$(prefix)/share/man/man1/swaplab.1' '$(completion)' \
		$(patsubst include/uapi/%,'$(prefix)/include/%',$(wildcard include/uapi/linux/*.h))
	rm -rf '$(prefix)/share/swaplab' '$(prefix)/include/swaplab' '$(installed-source)'
ifneq ($(wildcard $(KDIR)/include),)
	[ ! -e '$(installed-module)' ] || { rm '$(installed-module)' && $(depmod); }
endif
