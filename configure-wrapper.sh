#!/bin/sh
# Put the patch series on an FFmpeg tree and configure it.
set -eu

self=$0
while [ -L "$self" ]; do
    link=$(readlink "$self")
    case $link in /*) self=$link ;; *) self=$(dirname -- "$self")/$link ;; esac
done
root=$(CDPATH='' cd -- "$(dirname -- "$self")" && pwd -P)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

# In the tree: the patches as applied, and a checksum of each file installed.
# Later releases read this to undo it, so its layout stays.
state=.hevc-long-term

usage() {
    cat <<EOF
Usage: ${0##*/} [OPTION]... FFMPEG_TREE [CONFIGURE OPTION]...

Installs the HEVC long-term reference patches, filters and tests in an FFmpeg
source tree, then runs its configure. If any step fails, the tree is left as it
was. Run it again to update the tree to this version of the patches.

  --check          only tell whether the patches would apply
  --revert         take them out again
  --no-configure   apply them and stop
  --build-dir=DIR  configure in DIR. The default is the current folder, or
                   FFMPEG_TREE if the current one is among its sources or has
                   another project's Makefile
  --series=X.Y     use the patches for that release, whatever the tree says
  --stage=NAME     stop after that stage of the series. Each has those before it:
                   fixes (of the decoder), core (the rule and hevc_poc_msb),
                   mend (joins and losses), rps, and packed. The default
                   is the last that the series has
  -h, --help       show this text

Supported release series: $(all_series | paste -s -d ' ' -). For any other tree, each patch
is taken from the series whose version of it applies.
EOF
}

action=configure tree='' build_dir='' series='' stage=''
for arg do
    shift
    case $arg in
        -h|--help)      usage; exit 0 ;;
        --check)        action=check ;;
        --revert)       action=revert ;;
        --no-configure) action=apply ;;
        --build-dir=?*) build_dir=${arg#*=} ;;
        --stage=*)      stage=${arg#*=}
                        check_stage "$stage" ;;
        --series=*)     series=${arg#*=}
                        is_series "$series" ||
                            die "there is no series $series (there are: $(all_series | paste -s -d ' ' -))" ;;
        *)  if [ -n "$tree" ]; then
                set -- "$@" "$arg"
            else
                [ "$arg" = "${arg#-}" ] || die "unknown option $arg; configure options go after the tree"
                tree=$arg
            fi ;;
    esac
done
[ -n "$tree" ] || { usage >&2; exit 2; }
if [ ! -f "$tree/RELEASE" ] || [ ! -f "$tree/configure" ] || [ ! -d "$tree/libavcodec" ]; then
    die "$tree is not an FFmpeg source tree"
fi
tree=$(CDPATH='' cd -- "$tree" && pwd -P)

give_up() {
    die "$*. The tree was left as it was."
}

release=$(cat "$tree/RELEASE")
own_series=$(tested_series "$release") || own_series=''
last_stage=$(all_stages | tail -n 1)
# The series whose patches may be used. Newest first, but the whole ones before the others.
candidates=${series:-${own_series:-$({ series_with "$last_stage"; series_with "${stage:-fixes}"; } |
                                     awk '!seen[$0]++')}}

# where_to_find STAGE
where_to_find() {
    echo "the stage $1 is in FFmpeg $(series_with "$1" | paste -s -d , - | sed 's/,/, /g')"
}

for candidate in $candidates; do
    [ "$action" = revert ] || has_stage "$candidate" "${stage:-fixes}" ||
        give_up "the series $candidate ends with $(stages_of "$candidate" | tail -n 1);" \
                "$(where_to_find "$stage")"
done

old_patches() {
    for patch in "$tree/$state"/*.patch; do
        [ ! -f "$patch" ] || echo "$state/${patch##*/}"
    done
}

# Every path that this run may write or remove.
affected_paths() {
    printf '%s\n' "$state/.gitignore" "$state/files"
    if [ -f "$tree/$state/files" ]; then
        cut -d ' ' -f 3- "$tree/$state/files"
        old_patches
        old_patches | while read -r patch; do patched_files "$tree/$patch"; done
    fi
    [ "$action" != revert ] || return 0
    new_files
    patched_files "$root"/patches/*/*.patch
    for candidate in $candidates; do
        series_patches "$candidate" | awk -v dir="$state" '{ printf "%s/%04d.patch\n", dir, NR }'
    done
}

stage_removal() {
    [ -f "$tree/$state/files" ] || return 0
    old_patches | sort -r >"$tmp/list"
    while read -r patch; do
        apply_patch "$tmp/after" "$tree/$patch" -R ||
            give_up "cannot take $patch out, as the lines that it changed were edited since"
        rm "$tmp/after/$patch"
    done <"$tmp/list"

    while read -r sum size path; do
        [ -f "$tmp/after/$path" ] || continue
        [ "$(cksum <"$tmp/after/$path")" = "$sum $size" ] ||
            cmp -s "$tmp/after/$path" "$root/$(home_of "$path")" ||
            give_up "$path was edited in the tree; move it away to go on"
        rm -f "$tmp/after/$path"
    done <"$tree/$state/files"
    rm -f "$tmp/after/$state/files" "$tmp/after/$state/.gitignore"
}

# variants SERIES NAME: the stored versions of one of its patches, its own first.
variants() {
    echo "$1/$2"
    [ "$candidates" = "$1" ] || for candidate in $candidates; do
        for variant in "$root/patches/$candidate"/[0-9][0-9][0-9][0-9]-"${2#*-}"; do
            [ ! -f "$variant" ] || echo "${variant#"$root/patches/"}"
        done
    done
}

# try_variants DIR SERIES NAME [-R]: apply the first that fits, and print it.
try_variants() {
    for variant in $(variants "$2" "$3"); do
        if apply_patch "$1" "$root/patches/$variant" --dry-run ${4+"$4"} 2>/dev/null; then
            apply_patch "$1" "$root/patches/$variant" ${4+"$4"} && echo "$variant"
            return
        fi
    done
    return 1
}

# What can be taken out again is in the tree already. The last goes first, as it may
# change the lines of an earlier one.
find_contained() {
    rm -rf "$tmp/peeled"
    cp -pR "$tmp/after" "$tmp/peeled"
    for name in $(series_patches "$1" "$stage" | sed -n '1!G; h; $p'); do
        ! try_variants "$tmp/peeled" "$1" "$name" -R >/dev/null || echo "$name"
    done
}

# stage_series SERIES: leaves the result in $tmp/tried, and in $tmp/picked a line for each patch.
stage_series() {
    find_contained "$1" >"$tmp/contained"
    rm -rf "$tmp/tried"
    cp -pR "$tmp/after" "$tmp/tried"
    : >"$tmp/picked"
    for name in $(series_patches "$1" "$stage"); do
        if grep -qxF -- "$name" "$tmp/contained"; then
            echo "contained $name"
        elif picked=$(try_variants "$tmp/tried" "$1" "$name"); then
            echo "applied $picked"
        else
            apply_patch "$tmp/tried" "$root/patches/$1/$name" --dry-run || :
            echo "${name##*/} does not apply to FFmpeg $release" >&2
            return 1
        fi >>"$tmp/picked"
    done
}

# The failure that is told is that of the series that came furthest.
pick_patches() {
    furthest=-1
    for series in $candidates; do
        ! stage_series "$series" 2>"$tmp/failure" || return 0
        [ "$(wc -l <"$tmp/picked")" -gt "$furthest" ] || continue
        furthest=$(($(wc -l <"$tmp/picked")))
        mv "$tmp/failure" "$tmp/furthest"
    done
    sed '$d' "$tmp/furthest" >&2
    give_up "$(tail -n 1 "$tmp/furthest")"
}

# stage_files PATCH applied|contained
stage_files() {
    for path in $(new_files_of "$(patch_slug "$1")"); do
        if [ -e "$tmp/after/$path" ]; then
            [ "$2" = contained ] || give_up "the tree already has a $path of its own"
            continue
        fi
        [ -d "$tmp/after/${path%/*}" ] || mkdir -p "$tmp/after/${path%/*}"
        cat "$root/$(home_of "$path")" >"$tmp/after/$path"
        echo "$path"
    done >>"$tmp/installed"
}

stage_patches() {
    pick_patches
    rm -rf "$tmp/after"
    mv "$tmp/tried" "$tmp/after"
    mkdir -p "$tmp/after/$state"
    echo '*' >"$tmp/after/$state/.gitignore"

    lacking=$(all_stages | grep -vxF "$(stages_of "$series")" | paste -s -d ' ' -)
    [ -n "$stage" ] || [ -z "$lacking" ] ||
        say "the series $series lacks the stages $lacking; $(where_to_find "${lacking%% *}")"
    [ "$series" = "$own_series" ] || say "FFmpeg $release is untested with these patches:"
    count=0
    : >"$tmp/installed"
    while read -r outcome patch; do
        stage_files "$patch" "$outcome"
        if [ "$outcome" = contained ]; then
            say "skipping ${patch##*/}, which the tree already contains"
            continue
        fi
        [ "$series" = "$own_series" ] || say "  ${patch#*/../}"
        count=$((count + 1))
        cat "$root/patches/$patch" >"$tmp/after/$state/$(printf %04d "$count").patch"
    done <"$tmp/picked"
    (cd "$tmp/after" && { [ ! -s "$tmp/installed" ] || xargs cksum <"$tmp/installed"; } >"$state/files")
}

# Make the tree match a staged copy. Equal files keep their time stamps, so
# that make rebuilds only what changed.
write_tree() {
    while read -r path; do
        if [ -f "$1/$path" ]; then
            ! cmp -s "$1/$path" "$tree/$path" || continue
            copy_file "$1/$path" "$tree/$path.new$$" && touch "$tree/$path.new$$" &&
                mv -f "$tree/$path.new$$" "$tree/$path" && continue
            rm -f "$tree/$path.new$$"
            return 1
        elif [ -f "$tree/$path" ]; then
            rm -f "$tree/$path" || return 1
            (cd "$tree" && rmdir -p "${path%/*}" 2>/dev/null) || :
        fi
    done <"$tmp/paths"
}

default_build_dir() {
    here=$(pwd -P)
    if [ "${here#"$tree"/}" != "$here" ] && [ -n "$(git ls-files 2>/dev/null; ls ./*.c 2>/dev/null)" ]; then
        echo "$tree"
    elif [ -e configure ] || { [ -e Makefile ] && [ ! -d ffbuild ]; }; then
        echo "$tree"
    else
        echo "$here"
    fi
}

run_configure() (
    mkdir -p -- "$build_dir" && CDPATH='' cd -- "$build_dir" || exit 1
    say "configuring in $(pwd -P)"
    if [ "$(pwd -P)" = "$tree" ]; then
        exec sh ./configure "$@"
    fi
    # FFmpeg prefers a link named src, which is also its way round white space.
    case $tree in *[[:blank:]]*) [ -e src ] || ln -s "$tree" src ;; esac
    if [ ! -f src/configure ]; then
        exec sh "$tree/configure" "$@"
    fi
    [ "$(cd src && pwd -P)" = "$tree" ] || die "this folder builds another FFmpeg tree"
    [ ! -e src/config.h ] || die "the tree is configured in place; run make distclean there"
    exec sh src/configure "$@"
)

if [ "$action" = revert ] && [ ! -f "$tree/$state/files" ]; then
    say "nothing to revert in $tree"
    exit 0
fi

# All changes are made to copies first.
make_tmp
affected_paths | sort -u >"$tmp/paths"
mkdir "$tmp/before"
while read -r path; do
    [ ! -f "$tree/$path" ] || copy_file "$tree/$path" "$tmp/before/$path"
done <"$tmp/paths"
cp -pR "$tmp/before" "$tmp/after"

stage_removal
[ "$action" = revert ] || stage_patches
if [ "$action" = check ]; then
    say "the patches for $series apply to FFmpeg $release"
    exit 0
fi

trap 'write_tree "$tmp/before"; rm -rf "$tmp"' EXIT
write_tree "$tmp/after" || give_up "cannot write to $tree"
if [ "$action" = configure ]; then
    build_dir=${build_dir:-$(default_build_dir)}
    run_configure "$@" || give_up "configure failed"
fi
trap 'rm -rf "$tmp"' EXIT

case $action in
    revert) say "the patches are out of $tree" ;;
    apply)  say "the patches for $series are in $tree" ;;
    *)      say "the patches for $series are in; now run make in $build_dir" ;;
esac
