#!/bin/sh
# import.sh TREE BASE: write the commits after BASE back to this project.
# Edits to FFmpeg's files become patches; new files go to their folders.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

tree=$1 base=$2
series=$(tested_series "$(cat "$tree/RELEASE")") || die "$tree is of no supported series"
dir=$root/patches/$series
make_tmp

git -C "$tree" rev-list --reverse "$base..HEAD" >"$tmp/commits"
[ -s "$tmp/commits" ] || die "there are no commits after $base"
git -C "$tree" diff --quiet HEAD || die "$tree has uncommitted changes"
[ -z "$(git -C "$tree" diff --no-renames --name-only --diff-filter=D "$base" HEAD)" ] ||
    die "patches may not remove FFmpeg's files"
git -C "$tree" diff --no-renames --name-only --diff-filter=A "$base" HEAD >"$tmp/new"
while read -r path; do
    home_of "$path" >/dev/null || die "$path has no place in this project"
done <"$tmp/new"

# extract COMMIT DIR, for the files in $tmp/edited.
extract() {
    rm -rf "$2"
    mkdir "$2"
    xargs git -C "$tree" archive "$1" -- <"$tmp/edited" | tar xf - -C "$2"
}

message_of() {
    git mailinfo "$tmp/body" /dev/null <"$1" | grep '^Subject: '
    cat "$tmp/body"
}

# shared_patch COMMIT PATCH: name a patch that does just the same, of a newer series or
# of one that this series draws on already.
shared_patch() {
    extract "$1" "$tmp/wanted"
    for other in $(all_series | sed "/^$series\$/,\$d"; grep -s '^\.\./' "$dir/series" | cut -d / -f 2 | sort -u); do
        for namesake in "$root/patches/$other"/[0-9][0-9][0-9][0-9]-"$(patch_slug "$2").patch"; do
            [ -f "$namesake" ] || continue
            [ "$(message_of "$namesake")" = "$(message_of "$2")" ] || continue
            extract "$1^" "$tmp/tried"
            if apply_patch "$tmp/tried" "$namesake" 2>/dev/null &&
               diff -r "$tmp/tried" "$tmp/wanted" >/dev/null; then
                echo "../$other/${namesake##*/}"
                return 0
            fi
        done
    done
    return 1
}

mkdir "$tmp/series"
echo '# Where our files go in an FFmpeg tree, under the patch that brings them.' >"$tmp/new-files"
count=0
while read -r commit; do
    count=$((count + 1))
    git -C "$tree" diff --no-renames --name-only "$commit^" "$commit" >"$tmp/touched"
    grep -vxFf "$tmp/new" "$tmp/touched" >"$tmp/edited" ||
        die "commit $count changes only our own files; squash it into the commit that adds them"

    rm -rf "$tmp/one"
    format_patches "$tree" "$tmp/one" "$commit^..$commit" --start-number "$count" --no-numbered
    patch=$(echo "$tmp"/one/*.patch)
    { sed '/^---$/q' "$patch"; xargs git -C "$tree" diff --no-ext-diff --no-color --stat=72 -p \
        --src-prefix=a/ --dst-prefix=b/ "$commit^" "$commit" -- <"$tmp/edited"; } >"$tmp/series/${patch##*/}"
    patch=$tmp/series/${patch##*/}

    if git -C "$tree" diff --no-renames --name-only --diff-filter=A "$commit^" "$commit" |
       grep -xFf "$tmp/new" >"$tmp/added"; then
        printf '\n[%s]\n' "$(patch_slug "$patch")" | cat - "$tmp/added" >>"$tmp/new-files"
    fi
    if shared_patch "$commit" "$patch"; then
        rm "$patch"
    else
        echo "${patch##*/}"
    fi >>"$tmp/series/series"
done <"$tmp/commits"

# Another series keeps a patch that it shared and that is renamed or gone here.
for other in $(all_series | grep -vxF "$series"); do
    [ -f "$root/patches/$other/series" ] || continue
    while read -r name; do
        if [ "$name" = "../$series/${name##*/}" ] && [ ! -f "$tmp/series/${name##*/}" ]; then
            cp "$dir/${name##*/}" "$root/patches/$other/"
            name=${name##*/}
        fi
        echo "$name"
    done <"$root/patches/$other/series" >"$tmp/other"
    cp "$tmp/other" "$root/patches/$other/series"
done

# An older series lacks the fixes for faults that it does not have. Their files stay.
if [ "$series" != "$(newest_series)" ]; then
    awk '/^\[/ { slug = $0 }
         NR == FNR { if (slug != "" && NF) own[slug] = own[slug] $0 "\n"; next }
         !(slug in own) { if (NF) print (/^\[/ ? "\n" : "") $0; next }
         /^\[/ { printf "\n%s", own[slug] }' "$tmp/new-files" slug= "$root/patches/new-files" >"$tmp/merged"
    mv "$tmp/merged" "$tmp/new-files"
fi

new_files | grep -vxFf "$tmp/new-files" | while read -r path; do
    rm -f "$root/$(home_of "$path")"
done
while read -r path; do
    home=$root/$(home_of "$path")
    cmp -s "$tree/$path" "$home" || copy_file "$tree/$path" "$home"
done <"$tmp/new"
rm -f "$dir"/*.patch
cp "$tmp/series"/* "$dir/"
cp "$tmp/new-files" "$root/patches/new-files"
say "wrote $count patches for $series"
