#!/bin/bash
# Makes the image soop-rig/shells: an SSH host that has csh, tcsh and fish for its logins. It needs `docker.sh up`.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"
version=$(sha256sum <"$0" | cut -c -12)
[[ $(docker image inspect -f '{{index .Config.Labels "soop-rig"}}' soop-rig/shells 2>/dev/null) != "$version" ]] || exit 0

need_packages mmdebstrap
sources=/etc/apt/sources.list.d/debian.sources
[[ -f $sources ]] || sources=/etc/apt/sources.list
# shellcheck disable=SC2016 # mmdebstrap gives its hooks the tree as $1
mmdebstrap --quiet --variant=essential --include=openssh-server,sudo,busybox,csh,tcsh,fish \
  --dpkgopt=force-unsafe-io --dpkgopt='path-exclude=/usr/share/doc/*' --dpkgopt='path-exclude=/usr/share/locale/*' \
  --customize-hook='chroot "$1" useradd -m -p "*" deploy' bookworm "$rigs/shells.tar" "$sources"
docker import -c "LABEL soop-rig=$version" "$rigs/shells.tar" soop-rig/shells >/dev/null
rm "$rigs/shells.tar"
