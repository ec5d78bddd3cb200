# shellcheck shell=sh
. ./node.sh
mine || exit 75
touch -c "$root/lease.$token"
