#!/bin/sh
# export.sh SERIES_DIR: write SERIES_DIR/export, a series for git am or quilt.
# Reads STAGE.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

out=$1/export
[ -z "${STAGE-}" ] || check_stage "$STAGE"
make_tmp
"$root/scripts/edit-tree.sh" "$1" "$tmp/tree" "${STAGE-}"
format_patches "$tmp/tree" "$tmp/export" upstream
(cd "$tmp/export" && printf '%s\n' [0-9]*.patch >series)
# Not named *.patch, so that git am can be given them all.
# A paragraph on a patch goes if the export lacks that patch, and a stage's heading with its last.
awk -v subjects="$(git -C "$tmp/tree" log --format=%s upstream.. | tr '\n' '|')" '
    BEGIN      { RS = ""; ORS = "\n\n" }
    /^Stage /  { heading = $0; next }
    /^\* /     { if (!index(subjects, substr($0, 3, index($0, "\n") - 3) "|")) next
                 if (heading != "") print heading
                 heading = "" }
               { print }' "$root/patches/cover-letter.txt" >"$tmp/export/cover-letter.txt"
git -C "$tmp/tree" diff --shortstat upstream >>"$tmp/export/cover-letter.txt"
rm -rf "$out"
mv "$tmp/export" "$out"
say "wrote $out"
