# shellcheck shell=sh
# Prints the name of each program that a node needs and lacks.
for tool in tar sed find cat cp mv rm ln mkdir chmod readlink head tail sleep cut tr xargs grep wc dd date touch mkfifo \
  ls sort uniq sync; do
  command -v "$tool" >/dev/null || echo "$tool"
done
command -v sha256sum >/dev/null || command -v shasum >/dev/null || echo sha256sum
command -v setsid >/dev/null || command -v perl >/dev/null || echo setsid
