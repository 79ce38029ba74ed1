#!/bin/sh
# export.sh SERIES_DIR: write SERIES_DIR/export, a series for git am or quilt.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

out=$1/export
make_tmp
"$root/scripts/edit-tree.sh" "$1" "$tmp/tree"
format_patches "$tmp/tree" "$tmp/export" upstream
(cd "$tmp/export" && printf '%s\n' [0-9]*.patch >series)
# Not named *.patch, so that git am can be given them all.
awk -v subjects="$(git -C "$tmp/tree" log --format=%s upstream.. | tr '\n' '|')" '
    /^\* / { absent = !index(subjects, substr($0, 3) "|") }
    !absent
    !NF    { absent = 0 }' "$root/patches/cover-letter.txt" >"$tmp/export/cover-letter.txt"
git -C "$tmp/tree" diff --shortstat upstream >>"$tmp/export/cover-letter.txt"
rm -rf "$out"
mv "$tmp/export" "$out"
say "wrote $out"
