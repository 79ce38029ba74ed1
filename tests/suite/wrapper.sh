# shellcheck shell=sh disable=SC2154
# configure-wrapper.sh, on copies of the pristine tree.
# builds: unpatched

wrapper() {
    "$root/configure-wrapper.sh" "$@"
}

# edit FILE SED-SCRIPT
edit() {
    sed "$2" "$1" >edited
    fails cmp -s edited "$1"
    rm "$1"
    mv edited "$1"
}

snapshot() {
    (cd "$1" && find . | sort && find . -type f -exec cksum {} + | sort) | sum
}

apply_and_revert() {
    new_tree 'my tree'
    before=$(snapshot 'my tree')
    wrapper --check 'my tree'
    same "$(snapshot 'my tree')" "$before"

    wrapper --no-configure 'my tree'
    cmp 'my tree/libavcodec/bsf/hevc_poc_msb.c' "$root/bsf/hevc_poc_msb.c"
    has ff_hevc_poc_msb_bsf 'my tree/libavcodec/bitstream_filters.c'
    [ -x 'my tree/configure' ]
    same "$(snapshot "$pristine")" "$before"

    touch stamp
    wrapper --check 'my tree'
    (cd / && wrapper "$OLDPWD/my tree" --no-configure)
    same "$(find 'my tree' -type f -newer stamp)" ''

    wrapper --revert 'my tree'
    same "$(snapshot 'my tree')" "$before"
    wrapper --revert 'my tree'
}

# refuses MESSAGE [ARGUMENT]...
refuses() {
    message=$1 before=$(snapshot tree)
    shift
    fails wrapper "$@" 2>log
    has "$message" log
    same "$(snapshot tree)" "$before"
}

all_or_nothing() {
    new_tree tree
    refuses 'not an FFmpeg source tree' .
    refuses 'unknown option' --enable-gpl tree
    refuses 'configure failed' --build-dir=out tree --no-such-option

    refuses 'there is no series 4.4' --series=4.4 tree

    mkdir -p tree/libavcodec/bsf
    echo mine >tree/libavcodec/bsf/hevc_poc_msb.c
    refuses 'of its own' tree
    rm tree/libavcodec/bsf/hevc_poc_msb.c

    # Only a line of context differs, and only for a late patch.
    edit tree/tools/target_bsf_fuzzer.c 's/"remove"/"delete"/'
    refuses 'does not apply' --check tree
    refuses 'does not apply' tree
    has 'tools/target_bsf_fuzzer.c: hunk #1' log
}

edits_are_kept() {
    new_tree tree
    wrapper --no-configure tree
    echo '/* mine */' >>tree/libavcodec/bsf/hevc_poc_msb.c
    refuses 'was edited in the tree' --revert tree
    cp "$root/bsf/hevc_poc_msb.c" tree/libavcodec/bsf/
    edit tree/configure 's/^hevc_poc_msb_bsf_select=.*/hevc_poc_msb_bsf_select="mine"/'
    refuses 'edited since' --revert tree
}

beside_other_patches() {
    new_tree tree
    edit tree/libavcodec/bitstream_filters.c '/ff_hevc_mp4toannexb_bsf/i\
extern const FFBitStreamFilter ff_earlier_bsf;'
    wrapper --no-configure tree
    has ff_hevc_poc_msb_bsf tree/libavcodec/bitstream_filters.c
    edit tree/configure '1a\
# later'
    wrapper --revert tree
    has ff_earlier_bsf tree/libavcodec/bitstream_filters.c
    has '^# later' tree/configure
    fails grep hevc_poc_msb tree/configure tree/libavcodec/bitstream_filters.c
}

upgrade() {
    copy_project old
    printf '%s\n' '[avcodec-bsf-add-hevc_poc_msb]' libavcodec/bsf/hevc_retired.c \
        >>old/patches/new-files
    echo '/* retired */' >old/bsf/hevc_retired.c
    echo '/* old */' >>old/bsf/hevc_poc_msb.c
    edit "old/patches/$series/series" '/hevc_rps/d'

    new_tree tree
    new_tree fresh
    old/configure-wrapper.sh --no-configure tree
    has retired tree/libavcodec/bsf/hevc_retired.c
    wrapper --no-configure tree
    wrapper --no-configure fresh
    diff -r tree fresh
}

# The release that had all filter sources in one folder.
from_first_release() {
    mkdir old
    git -C "$root" archive "$first_release" | tar xf - -C old
    new_tree fresh
    wrapper --no-configure fresh
    for action in --no-configure --revert; do
        rm -rf tree
        new_tree tree
        old/configure-wrapper.sh --no-configure tree
        [ -f tree/libavcodec/bsf/hevc_editor.c ]
        wrapper "$action" tree
        diff -r tree "$([ "$action" = --revert ] && echo "$pristine" || echo fresh)"
    done
}

untested_tree() {
    new_tree fresh
    wrapper --no-configure fresh
    for release in 7.1.git 99.0; do
        rm -rf tree
        new_tree tree
        edit tree/RELEASE "s/.*/$release/"
        wrapper --no-configure tree 2>log
        has "$release is untested" log
        has '/00.*add-hevc_poc_msb.patch' log
        diff -r -x RELEASE -x .hevc-long-term tree fresh
    done
}

# As in the forks whose master has the includes of 8.1 and the rest of 9.0.
mixed_tree() {
    new_tree tree
    edit tree/RELEASE 's/.*/8.0.git/'
    edit tree/libavcodec/hevc/refs.c 's|"libavcodec/\([a-z]*.h\)"|"\1"|'
    edit tree/libavcodec/hevc/hevcdec.h '/first slice of the current picture was skipped/,/^$/d'
    refuses 'does not apply' --series=9.0 tree
    wrapper --no-configure tree 2>log
    has ' 8.1/.*resolve-ambiguous' log
    has ' 9.0/.*add-hevc_poc_msb' log
}

forced_series() {
    new_tree tree
    edit tree/RELEASE 's/.*/4.4/'
    wrapper --check --series="$series" tree 2>log
    has "patches for $series apply" log
}

# As 6.1 and 7.0 do, whose sources are not always at hand.
short_series() {
    copy_project project
    sed '/add-hevc_poc_msb/q' "$root/patches/$series/series" >"project/patches/$series/series"
    new_tree tree
    before=$(snapshot tree)
    fails project/configure-wrapper.sh --no-configure --stage=rps tree 2>log
    has "series $series ends with core; the stage rps is in FFmpeg .*8\.[01]" log
    same "$(snapshot tree)" "$before"

    project/configure-wrapper.sh --no-configure tree 2>log
    has 'lacks the stages mend rps packed; the stage mend is in' log
    new_tree core
    project/configure-wrapper.sh --no-configure --stage=core core 2>log
    fails grep lacks log
    diff -r tree core
}

# Upstream has merged three patches, of which the last changes the lines of the second.
merged_upstream() {
    new_tree fresh
    wrapper --no-configure fresh
    new_tree tree
    for name in $(series_patches "$series" |
        grep 'restart-the\|references-only\|resolve-ambiguous'); do
        apply_patch tree "$root/patches/$series/$name"
    done
    copy_file "$root/libavcodec-overlay/hevc/lt_resolve.c" tree/libavcodec/hevc/lt_resolve.c
    before=$(snapshot tree)
    wrapper --no-configure tree 2>log
    same "$(grep -c 'already contains' log)" 3
    diff -r -x .hevc-long-term tree fresh
    wrapper --revert tree
    same "$(snapshot tree)" "$before"
}

first_release=50fcf16
small='--disable-everything --disable-autodetect --disable-asm --disable-programs --disable-doc
       --enable-bsf=hevc_poc_msb'

# shellcheck disable=SC2086 # the options
configure_out_of_tree() {
    new_tree 'my tree'
    mkdir 'my build'
    (cd 'my build' && wrapper '../my tree' $small && make -s libavcodec/bsf/hevc_poc_msb.o)
    has 'CONFIG_HEVCPARSE=yes' 'my build/ffbuild/config.mak'
    [ ! -e 'my tree/config.h' ]
}

# shellcheck disable=SC2086
configure_in_tree() {
    new_tree tree
    git init -q tree
    echo 'all:' >Makefile
    wrapper tree $small
    has '^CONFIG_HEVC_POC_MSB_BSF=yes' tree/ffbuild/config.mak
    same "$(cat Makefile)" all:
    same "$(git -C tree status --short .hevc-long-term)" ''
}

usage() {
    wrapper --help >log
    has -revert log
    exits 2 wrapper
}

check '--help' usage
check 'check, apply, apply again and revert, in a path with spaces' apply_and_revert
check 'a refusal leaves the tree as it was' all_or_nothing
check 'edits in the tree are never overwritten' edits_are_kept
check "beside other people's patches" beside_other_patches
! has_stage "$series" rps || check 'over an older version of this project' upgrade
check 'configure out of tree' configure_out_of_tree
check "configure in a git checkout, from another project's folder" configure_in_tree
check 'a tree outside the tested list is tried, with a warning' untested_tree
check '--series' forced_series
check 'a series that ends with the stage core' short_series
check 'patches that the tree contains are skipped' merged_upstream
[ "$series" != 9.0 ] || check 'each patch comes from the series that fits' mixed_tree
if git -C "$root" cat-file -e "$first_release:patches/$series" 2>/dev/null; then
    check 'upgrade and revert from the first release' from_first_release
else
    skip 'upgrade and revert from the first release' 'no git history, or it lacks this series'
fi
