# shellcheck shell=sh
# What the scripts know about this project. The caller sets $root first.
: "${root:?}"

say() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
}

die() {
    say "$@"
    exit 1
}

# Newest first.
all_series() {
    for dir in "$root"/patches/*/; do
        basename "$dir"
    done | sort -t. -k1,1nr -k2,2nr
}

newest_series() {
    all_series | head -n 1
}

is_series() {
    all_series | grep -qxF -- "$1"
}

# series_for RELEASE: the series whose patches go on that FFmpeg release.
# A development tree or a later release gets the newest.
series_for() {
    own=$(printf '%s\n' "$1" | sed -n 's/^\([0-9][0-9]*\.[0-9][0-9]*\).*/\1/p')
    [ -n "$own" ] || return 1
    if [ "$1" = "${1%git}" ] && is_series "$own"; then
        echo "$own"
    elif [ "$1" != "${1%git}" ] ||
         [ "$({ all_series; echo "$own"; } | sort -t. -k1,1n -k2,2n | tail -n 1)" = "$own" ]; then
        newest_series
    else
        return 1
    fi
}

# series_patches SERIES: its patches in order, relative to patches/SERIES/.
series_patches() {
    sed '/^#/d; /^$/d' "$root/patches/$1/series"
}

# The name of a patch without folder, number and suffix: the same in every series.
patch_slug() {
    basename "$1" .patch | sed 's/^[0-9]*-//'
}

patched_files() {
    sed -n 's|^+++ b/||p' "$@"
}

# The paths of our files in an FFmpeg tree.
new_files() {
    sed '/^[[#]/d; /^$/d' "$root/patches/new-files"
}

# new_files_of SLUG: those that one patch brings.
new_files_of() {
    awk -v want="[$1]" '/^\[/ { slug = $0; next } NF && slug == want' "$root/patches/new-files"
}

# series_files SERIES: those of its patches. A series without a fault lacks the fix and its test.
series_files() {
    for series_patch in $(series_patches "$1"); do
        new_files_of "$(patch_slug "$series_patch")"
    done
}

# The test suites that run our C code.
# shellcheck disable=SC2034
library_suites='fate decoders recovery carriage framing audit widen mend rps limits rps-limits samples
                properties sanitizers damage'

library_objects() {
    new_files | sed -n '\|/tests/|d; s|^\(libavcodec/.*\)\.c$|\1.o|p'
}

# home_of PATH: where the file at that path of the FFmpeg tree lives here.
home_of() {
    case $1 in
        libavcodec/bsf/*) echo "bsf/${1#libavcodec/bsf/}" ;;
        libavcodec/*)     echo "libavcodec-overlay/${1#libavcodec/}" ;;
        tests/ref/fate/*) echo "fate-refs/${1#tests/ref/fate/}" ;;
        tests/*)          echo "$1" ;;
        *)                return 1 ;;
    esac
}

# copy_file FROM TO, making the folder.
copy_file() {
    [ -d "${2%/*}" ] || mkdir -p "${2%/*}"
    cp -p "$1" "$2"
}

# apply_patch DIR PATCH [-R]. Fuzz is allowed only in lists of components,
# where other patch sets add lines next to ours. Code has to match exactly.
apply_patch() {
    if patch_log=$(cd "$1" && LC_ALL=C patch -p1 -f -F2 --no-backup-if-mismatch -r - \
                   ${3+"$3"} <"$2" 2>&1) &&
       printf '%s\n' "$patch_log" | awk '
           /^patching file / { file = $3 }
           /with fuzz/ && file !~ /(^configure|Makefile|\.mak|\.texi|bitstream_filters\.c)$/ { exit 1 }'
    then
        return 0
    fi
    printf '%s\n' "$patch_log" >&2
    return 1
}

# Make a scratch folder, $tmp, that goes when the script ends.
make_tmp() {
    tmp=$(mktemp -d) || exit 1
    trap 'rm -rf "$tmp"' EXIT
    trap 'exit 130' HUP INT TERM
}

cpu_count() {
    echo "${JOBS:-$(getconf _NPROCESSORS_ONLN 2>/dev/null || echo 2)}"
}

# format_patches TREE DIR BASE [OPTION]...: the same whatever the user's git settings.
format_patches() {
    format_tree=$1 format_dir=$2 format_base=$3
    shift 3
    GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1 git -C "$format_tree" format-patch -q \
        --zero-commit --no-signature --no-renames -o "$format_dir" "$@" "$format_base"
}
