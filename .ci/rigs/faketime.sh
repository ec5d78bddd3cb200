#!/bin/bash
# faketime.sh. Installs libfaketime, which gives one process a clock of its own.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

need_packages faketime
