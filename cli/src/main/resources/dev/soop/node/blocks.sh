# shellcheck shell=sh
# PATH SIZE. Prints the CRC of each block of a file, and then the SHA-256 of each.
. ./node.sh
. ./files.sh
[ -f "$root/$1" ] || exit 66
scratch=$root/incoming.$$.blocks
mkdir -m 700 "$scratch"
cd "$scratch"
split -b "$2" -a 4 "$root/$1"
cksum x*
sha256 x*
