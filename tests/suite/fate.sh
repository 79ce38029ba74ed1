# shellcheck shell=sh disable=SC2154
# FATE itself, and that its references are the generator's truth.
# builds: unpatched

references_are_constructed() {
    for reference in "$root"/fate-refs/*; do
        recorded=$(sed -n 's/^pictures //p' "$reference")
        [ -n "$recorded" ] || continue
        name=${reference##*/hevc-long-term-}
        name=${name##*/hevc-rps-}
        name=${name##*/hevc-mend-}
        mode=intact
        [ -z "$(note "$name" decode)" ] || mode=yuv1
        same "$name $recorded" "$name $(hevcgen "$mode" "$streams/$name.txt" | sum)"
    done
}

part_of_make_fate() {
    fate "$bin" fate-list >list
    for reference in $(series_files "$series" | grep ^tests/ref/); do
        series_runs "$reference" || continue
        has "^fate-${reference##*/}\$" list
    done
}

unpatched_decoder_fails() {
    fails fate "$base/unpatched" "fate-hevc-long-term-$1"
    differing='pictures\|Could not find\|Skipping\|Layer\|Slice\|So many\|The base\|The slice'
    has "^[-+]\\($differing\\|POC 19 .* using POC 16\\)" \
        "$base/unpatched/tests/data/fate/hevc-long-term-$1.diff"
}

check 'our tests of hevc_poc_msb' fate "$bin" fate-hevc-poc-msb
! has_stage "$series" mend || check 'our tests of the other filters' fate "$bin" fate-hevc-mend \
    fate-hevc-rps
check 'decoder tests, frame threads' fate "$bin" fate-hevc-long-term THREADS=5 THREAD_TYPE=frame
check 'decoder tests, slice threads' fate "$bin" fate-hevc-long-term THREADS=3 THREAD_TYPE=slice
check 'the references hold the constructed pictures' references_are_constructed
check 'all are part of make fate' part_of_make_fate

# shellcheck disable=SC2046 # a name or none
check 'the unpatched decoder passes where nothing is at stake' \
    fate "$base/unpatched" fate-hevc-long-term-plain fate-hevc-long-term-syntax \
    $(! has_stage "$series" mend || echo fate-hevc-long-term-absent-used)
for name in cycle-restart awaiting-output highest-poc long-before-short highest-short-term \
            sps-candidate unused-entry passed-over inexpressible absent-candidate join repeat \
            lost-slice nearest concealed-slice \
            first-slice-twice slice-order outage \
            $(! ffmpeg_that decodes-second-view || echo lacking-layer two-layers) \
            $(! ffmpeg_that decodes-second-view || echo layer-late-slice layer-other-size) \
            $(! ffmpeg_that decodes-second-view || echo layer-without-base) \
            $(! ffmpeg_that decodes-alpha || echo alpha-missing) \
            $(ffmpeg_that passes-over-current-picture || echo current-lsb) \
            $(! ffmpeg_that frees-absent-pictures || echo absent-unused) \
            $(! ffmpeg_that takes-bla-for-duplicate || echo bla-same-poc) \
            $(! ffmpeg_that drops-damaged-pictures || echo surviving resume resume-at-once); do
    has_stage "$series" mend || series_files "$series" | grep -q "/hevc-long-term-$name\$" ||
        continue
    check "the unpatched decoder fails $name" unpatched_decoder_fails "$name"
done

unpatched_decoder_crashes() {
    generate "$1"
    status=0
    unpatched -f hevc -i in.hevc -map 0:v:view:all -f null - || status=$?
    is_crash "$status"
}
for name in $(! ffmpeg_that decodes-alpha || echo alpha-loss) \
            $(! ffmpeg_that decodes-second-view || echo layer-new-vps); do
    check "the unpatched decoder crashes on $name" unpatched_decoder_crashes "$name"
done

# Each stage brings its own files and no later ones, over any other stage.
stages_apply() {
    new_tree tree
    count=0
    while read -r stage path; do
        [ ! -e "tree/$path" ]
        has_stage "$series" "$stage" || continue
        "$root/configure-wrapper.sh" --stage="$stage" --no-configure tree
        [ -f "tree/$path" ]
        count=$((count + 1))
    done <<'EOF'
fixes  tests/ref/fate/hevc-long-term-cycle-restart
core   libavcodec/bsf/hevc_poc_msb.c
mend   libavcodec/hevc/continuity.c
rps    libavcodec/bsf/hevc_rps.c
packed libavcodec/bsf/hevc_packed/pack.c
EOF
    same "$count" "$(stages_of "$series" | grep -c .)"
    diff -r -x .hevc-long-term tree "$base/src"
}
check 'each stage applies' stages_apply

# own_options SOURCE: what the Makefile of ./tree adds to CPPFLAGS for that file alone.
own_options() {
    object=${1#libavcodec/}
    sed -n "s|.*(SUBDIR)${object%.c}[.]o.*: CPPFLAGS += ||p" tree/libavcodec/Makefile
}

# A maintainer bisects, so the decoder has to compile after each patch.
each_patch_compiles() {
    new_tree tree
    options=$(sed -n 's/^CPPFLAGS=//p' "$bin/ffbuild/config.mak" | sed 's/[$](SRC_PATH)/tree/g')
    for name in $(series_patches "$series"); do
        echo "$name"
        apply_patch tree "$root/patches/$series/$name"
        new_files_of "$(patch_slug "$name")" >paths
        while read -r path; do
            copy_file "$root/$(home_of "$path")" "tree/$path"
        done <paths
        patched_files "$root/patches/$series/$name" >>paths
        grep '^libavcodec/hevc.*\.c$' paths | while read -r path; do
            # shellcheck disable=SC2046,SC2086 # lists of options
            cc -std=c17 -fsyntax-only -Werror=implicit-function-declaration -DHAVE_AV_CONFIG_H \
                $options $(own_options "$path") -Itree -Itree/libavcodec -I"$bin" "tree/$path"
        done
    done
}
check 'the decoder compiles after each patch' each_patch_compiles

# still_says MACRO FILE: a message of FFmpeg's begins with the words that hevc-refs looks for.
still_says() {
    words=$(sed -n "s/^#define $1  *\"\(.*\)\"/\1/p" "$root/command/common/compat.h")
    [ -n "$words" ]
    has "\"$words" "$base/src/libavformat/$2"
}
check "FFmpeg's words for a corrupt packet" still_says WORDS_FOR_CORRUPT_PACKET demux.c
check "FFmpeg's words for a missing index" still_says WORDS_FOR_MISSING_INDEX mov.c

if [ -d "$samples/hevc-conformance" ]; then
    # FFmpeg's Makefile cannot take a path with spaces.
    rm -f "$bin/samples" && ln -s "$samples" "$bin/samples"
    for file in "$samples"/hevc-conformance/*.bit; do
        name=fate-hevc-conformance-$(basename "$file" .bit)
        [ ! -f "$base/src/tests/ref/fate/${name#fate-}" ] ||
            check "FFmpeg's $name" fate "$bin" "$name" SAMPLES=samples
    done
else
    skip "FFmpeg's own HEVC tests" 'no SAMPLES'
fi
