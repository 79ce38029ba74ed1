# shellcheck shell=sh disable=SC2154
# configure-wrapper.sh, on copies of the pristine tree.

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

    edit tree/RELEASE 's/.*/6.1.2/'
    refuses 'FFmpeg 6.1.2 is not supported' tree
    cat "$pristine/RELEASE" >tree/RELEASE

    mkdir -p tree/libavcodec/bsf
    echo mine >tree/libavcodec/bsf/hevc_rps.c
    refuses 'of its own' tree
    rm tree/libavcodec/bsf/hevc_rps.c

    # Only a line of context differs, and only for a late patch.
    edit tree/tools/target_bsf_fuzzer.c 's/"remove"/"delete"/'
    refuses 'does not apply' --check tree
    refuses 'does not apply' tree
}

edits_are_kept() {
    new_tree tree
    wrapper --no-configure tree
    echo '/* mine */' >>tree/libavcodec/bsf/hevc_rps.c
    refuses 'was edited in the tree' --revert tree
    cp "$root/bsf/hevc_rps.c" tree/libavcodec/bsf/
    edit tree/configure 's/^hevc_rps_bsf_select=.*/hevc_rps_bsf_select="mine"/'
    refuses 'edited since' --revert tree
}

beside_other_patches() {
    new_tree tree
    edit tree/libavcodec/bitstream_filters.c '/ff_hevc_metadata_bsf/i\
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
    echo 'libavcodec/bsf/hevc_retired.c' >>old/patches/new-files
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

newer_tree() {
    new_tree tree
    for release in "$series.git" 99.0; do
        edit tree/RELEASE "s/.*/$release/"
        wrapper --check tree 2>log
        has "$release is untested" log
    done
}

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

need unpatched
check '--help' usage
check 'check, apply, apply again and revert, in a path with spaces' apply_and_revert
check 'a refusal leaves the tree as it was' all_or_nothing
check 'edits in the tree are never overwritten' edits_are_kept
check "beside other people's patches" beside_other_patches
check 'over an older version of this project' upgrade
check 'configure out of tree' configure_out_of_tree
check "configure in a git checkout, from another project's folder" configure_in_tree
[ "$series" != "$(newest_series)" ] || check 'a newer tree is tried, with a warning' newer_tree
