#!/bin/bash
# Prints the folder of the released build: the commit in .ci/released-commit, taken from git's history and built.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"
checkout=$(cd "$(dirname "$0")/../.." && pwd)
commit=$(<"$checkout/.ci/released-commit")
release=$rigs/released/$commit

fail() {
  echo "released.sh: $*" >&2
  exit 1
}

require_commit() {
  git -C "$checkout" cat-file -e "$commit^{commit}" 2>/dev/null && return
  [[ $(git -C "$checkout" rev-parse --is-shallow-repository 2>/dev/null) != true ]] ||
    fail "this clone is shallow, and lacks the released commit $commit. Run \`git fetch --unshallow\`."
  fail "git finds no commit $commit in $checkout. Use a full clone, or correct .ci/released-commit."
}

mkdir -p "$rigs/released"
exec 9>"$release.lock"
flock 9
if [[ ! -e $release/ready ]]; then
  require_commit
  rm -rf "$release"
  mkdir "$release"
  git -C "$checkout" archive "$commit" | tar -xm -C "$release"
  # Its launcher builds on first use.
  "$release/soop" --version >&2 9>&-
  touch "$release/ready"
fi
echo "$release"
