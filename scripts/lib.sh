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

# tested_series RELEASE: the series of that FFmpeg release, if there is one.
tested_series() {
    case $1 in *git*) return 1 ;; esac
    own=$(printf '%s\n' "$1" | sed -n 's/^\([0-9][0-9]*\.[0-9][0-9]*\).*/\1/p')
    is_series "$own" && echo "$own"
}

# series_for RELEASE: the name under which a tree is built. Any other gets the newest.
series_for() {
    tested_series "$1" || newest_series
}

# In the order of the series.
all_stages() {
    sed '/^#/d; s/ .*//' "$root/patches/stages"
}

check_stage() {
    all_stages | grep -qxF -- "$1" ||
        die "there is no stage $1 (there are: $(all_stages | paste -s -d ' ' -))"
}

# series_patches SERIES [STAGE]: its patches in order, relative to patches/SERIES/, up to the
# end of that stage.
series_patches() {
    next_stage=$(awk -v stage="${2-}" 'found { print $2; exit } { found = $1 == stage }' \
                     "$root/patches/stages")
    awk -v stop="-$next_stage.patch" 'index($0, stop) && stop != "-.patch" { exit } /^[^#]/' \
        "$root/patches/$1/series"
}

# has_stage SERIES STAGE: some series end before the last stage.
has_stage() {
    grep -qF -- "-$(sed -n "s/^$2  *//p" "$root/patches/stages").patch" "$root/patches/$1/series"
}

# stages_of SERIES
stages_of() {
    for known_stage in $(all_stages); do
        ! has_stage "$1" "$known_stage" || echo "$known_stage"
    done
}

# series_with STAGE: newest first.
series_with() {
    for known_series in $(all_series); do
        ! has_stage "$known_series" "$1" || echo "$known_series"
    done
}

# The name of a patch without folder, number and suffix: the same in every series.
patch_slug() {
    slug=${1##*/} slug=${slug%.patch}
    echo "${slug#*-}"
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

# The test suites that run the code in libavcodec, and the others. The slowest come early, so
# that no core is left with one of them at the end.
# shellcheck disable=SC2034
library_suites='samples properties conceal slice-data mend sanitizers fate widen real-joins damage
                recovery stand-ins rps decoders rps-limits framing hardware packet-formats limits
                audit reference live live-settings network network-cases crashes'
# shellcheck disable=SC2034
other_suites='packaging wrapper partial advice manual command-sanitized command containers playback
              mixed mixtures track-mixtures archive proof harmless'
# Those that a series can pass which ends with the stage core.
# shellcheck disable=SC2034
core_suites='fate wrapper reference'

library_objects() {
    new_files | sed -n '\|/tests/|d; s|^\(libavcodec/.*\)\.c$|\1.o|p'
}

# home_of PATH: where the file at that path of the FFmpeg tree lives here.
home_of() {
    case $1 in
        libavcodec/bsf/*) echo "bsf/${1#libavcodec/bsf/}" ;;
        libavcodec/*)     echo "libavcodec-overlay/${1#libavcodec/}" ;;
        doc/*)            echo "bsf/$1" ;;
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

# apply_patch DIR PATCH [OPTION]...: a failure names each file and hunk. Fuzz is
# allowed only in lists of components, where other patch sets add lines next to
# ours. Code has to match exactly.
apply_patch() {
    patch_dir=$1 patch_file=$2
    shift 2
    { (cd "$patch_dir" && LC_ALL=C patch -p1 -f -F2 --no-backup-if-mismatch -r - "$@") <"$patch_file" 2>&1 ||
      echo 'patch failed'; } | awk '
        function refuse(why) { print "  " file ": " why; refused = 1 }
        /^(patching|checking) file / { file = $3 }
        /^\|\+\+\+ b\//              { file = substr($2, 3); refuse("no such file") }
        /^Hunk .* FAILED/            { sub(/\.$/, ""); refuse("hunk " $2 ", for line " $5 ", does not match") }
        /^Hunk .* with fuzz/ && file !~ /(^configure|Makefile|\.mak|\.texi|bitstream_filters\.c)$/ {
            refuse("hunk " $2 ", near line " $5 ", does not match exactly")
        }
        $0 == "patch failed" && !refused { refuse(last) }
        { last = $0 }
        END { exit refused }' >&2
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
