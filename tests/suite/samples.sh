# shellcheck shell=sh disable=SC2154
# The sample streams, read in place.
# builds: unpatched

long_term_case() {
    wanted_sum=$(sed -n "s/  $1.yuv\$//p" "$samples/long-term-cases/decoded.md5")
    input=$samples/long-term-cases/$1.hevc
    plays "$wanted_sum" "$input" patched
    case $1 in conforming-*) warnings=0 ;; *) warnings=1 ;; esac
    same "$(grep -c "ambiguous.*hevc_poc_msb" decoder.log)" "$warnings"

    filter hevc_poc_msb "$input" out.hevc
    if [ "$1" = inexpressible ]; then
        has 'cannot express' log
        plays "$wanted_sum" out.hevc patched
    else
        plays "$wanted_sum" out.hevc stock libde265 hm
        flags out.hevc
    fi
    [ "$warnings" = 1 ] || same "$(packets "$input" hevc_poc_msb=mode=standard)" \
        "$(packets "$input" null)"
}

untouched() {
    same "$(packets "$1" hevc_poc_msb=mode=standard)" "$(packets "$1" null)"
    patched -v error -xerror -i "$1" -map 0:v:0 -c copy \
        -bsf:v hevc_poc_msb=mode=standard:dry_run=1:strict=1 -f null -
}

# Against each decoder's own pictures of the input, as libde265 has faults of its own.
same_pictures() {
    filter null "$1" before.hevc
    first_pass=hevc_rps=pass=1
    filter "$first_pass" "$1" - -f null
    for decoder in stock libde265; do
        wanted_sum=''
        for bsf in hevc_poc_msb=mode=all hevc_rps hevc_rps=mode=predefine:pass=2; do
            filter "$bsf" "$1" after.hevc
            ! cmp -s before.hevc after.hevc || continue
            wanted_sum=${wanted_sum:-$(pictures "$decoder" before.hevc)}
            echo "$bsf"
            plays "$wanted_sum" after.hevc "$decoder"
        done
    done
}

packs() {
    expected=$(packets "$1" null)
    filter hevc_rps=pass=1 "$1" - -f null
    for bsf in hevc_rps=mode=pack hevc_rps=mode=pack:pass=2; do
        fails same "$(packets "$1" "$bsf")" "$expected"
        same "$(packets "$1" "$bsf,hevc_rps=mode=unpack")" "$expected"
    done
}

both_views() {
    filter hevc_rps=pass=1 "$1" - -f null
    filter hevc_poc_msb=mode=all,hevc_rps=mode=predefine:pass=2 "$1" out.mov -xerror
    for view in 0 1; do
        same "$(pictures unpatched out.mov -map "0:vidx:$view")" \
            "$(pictures unpatched "$1" -map "0:vidx:$view")"
        [ -s decoded.yuv ]
    done
}

narrow_lsb() {
    filter hevc_poc_msb=mode=all:stats_file=report.json \
        "$samples/field/two_long_term_4bit_lsb.hevc" out.hevc
    has move_unused report.json
    wanted_sum=5ace6db5a5de6a276a8af2bb3a7b828b # from the samples' README
    plays "$wanted_sum" out.hevc stock libde265
}

if [ -d "$samples/long-term-cases" ] && [ -d "$samples/field" ]; then
    for file in "$samples"/long-term-cases/*.hevc; do
        check "${file##*/}" long_term_case "$(basename "$file" .hevc)"
    done
    for file in "$samples"/hevc-conformance/* "$samples"/field/*; do
        check "mode=standard leaves ${file##*/}" untouched "$file"
        check "every rewrite of ${file##*/} plays the same" same_pictures "$file"
    done
    for file in "$samples"/hevc-conformance/* "$samples"/field/* \
        "$samples"/long-term-cases/*.hevc; do
        check "pack and unpack ${file##*/}" packs "$file"
    done
    check 'mode=all reorders two_long_term_4bit_lsb.hevc' narrow_lsb
    if ffmpeg_that decodes-second-view; then
        check 'both views of stereo_spatial.mp4' both_views "$samples/field/stereo_spatial.mp4"
        check 'both views of water_180_mvhevc_5frames.mov' both_views \
            "$samples/field/water_180_mvhevc_5frames.mov"
    fi
else
    skip 'the long-term cases, conformance streams and field recordings' 'no SAMPLES'
fi
