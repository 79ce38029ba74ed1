#!/bin/sh
# commits.sh SERIES TREE [STAGE]: add the series, new files included, to the git
# repository of a pristine FFmpeg tree, one commit a patch.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

series=$1 tree=$2
make_tmp
series_patches "$series" "${3-}" >"$tmp/list"
while read -r name; do
    patch=$root/patches/$series/$name
    apply_patch "$tree" "$patch" || die "$name does not apply"
    new_files_of "$(patch_slug "$name")" >"$tmp/paths"
    while read -r path; do
        copy_file "$root/$(home_of "$path")" "$tree/$path"
        chmod 644 "$tree/$path"
    done <"$tmp/paths"
    patched_files "$patch" | cat - "$tmp/paths" | xargs git -C "$tree" add -f --

    git mailinfo "$tmp/body" "$tmp/diff" <"$patch" >"$tmp/info"
    { sed -n 's/^Subject: //p' "$tmp/info"; echo; cat "$tmp/body"; } >"$tmp/message"
    author=$(sed -n 's/^Author: //p' "$tmp/info")
    email=$(sed -n 's/^Email: //p' "$tmp/info")
    git -C "$tree" -c user.name="$author" -c user.email="$email" -c commit.gpgsign=false \
        commit -q --no-verify -F "$tmp/message" --date="$(sed -n 's/^Date: //p' "$tmp/info")"
done <"$tmp/list"
