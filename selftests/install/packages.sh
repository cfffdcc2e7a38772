#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The packages of "make deb" install, work and purge. DKMS compiles the module in the guest.
# shellcheck source=selftests/install/lib.sh
. "$(dirname "$0")/lib.sh"

install_packages() {
	dpkg -i "$built"/swaplab-{dkms,tools}_*.deb && return
	tail -n 20 /var/lib/dkms/swaplab/*/build/make.log
	return 1
}

check "the guest has no swaplab" start_clean
check "the packages install" install_packages
expect_match "DKMS has built the module" "^swaplab/.*: installed" "$(dkms status -k "$(uname -r)")"
check_installation
check "the packages purge" dpkg --purge swaplab-dkms swaplab-tools
check "nothing is left" is_clean_again
finish
