#!/bin/bash
# Prints the path of a real mongod: conda-forge's, since Debian has no server package. Needs micromamba.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

version=6.0.16
home=$rigs/mongodb-$version
if [[ ! -x $home/mongod ]]; then
  command -v micromamba >/dev/null || {
    echo "mongod.sh: micromamba is not on the PATH. Install it." >&2
    exit 1
  }
  need_packages patchelf
  rm -rf "$home"
  micromamba create -q -y -p "$home" -c conda-forge "mongodb=$version" >&2
  # Tests copy the program alone, so it must find its libraries from anywhere.
  patchelf --force-rpath --set-rpath "$home/lib:/opt/mongodb/lib" --output "$home/mongod.new" "$home/bin/mongod"
  chmod 755 "$home/mongod.new"
  mv "$home/mongod.new" "$home/mongod"
fi
echo "$home/mongod"
