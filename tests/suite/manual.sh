# shellcheck shell=sh disable=SC2154,SC2034
# The commands of the README, the docs and the texi sections as they are printed, on every
# sample. Only the file names change.

mkdir "$tmp/manual" "$tmp/blocks"
ln -s "$bin/ffmpeg" "$bin/ffprobe" "$bin/hevc-refs" "$tmp/manual/"

# A file for each example, with its lines that run ffmpeg or hevc-refs.
awk -v dir="$tmp/blocks" '
    /^(```sh|@example)/ { block++; inside = 1; next }
    /^(```|@end ex)/    { inside = 0 }
    inside && (continued || /^(\.\.\/ffmpeg\/)?(ffmpeg|hevc-refs) /) {
        sub(/^\.\.\/ffmpeg\//, "")
        gsub(/OUTPUT/, "out")
        gsub(/INPUT/, "in")
        print >(dir "/" block)
        continued = /\\$/
    }' "$root/README.md" "$root"/docs/*.md "$root"/bsf/doc/*.texi

# FILE: each stream's codec and number of packets.
streams_of() {
    "$bin/ffprobe" -v quiet -count_packets -show_entries stream=codec_name,nb_read_packets \
        -of compact "$1" |
        sed -n 's/^stream|\(codec_name=[^|]*|nb_read_packets=[0-9]*\).*/\1/p'
}

boxes_of() {
    grep -aoE 'dvcC|vexu|hfov|lhvC|covr' "$1" | sort -u
}

# run_block BLOCK SAMPLE
run_block() {
    rm -f out.* packed.* hevc_rps.log*
    sed "s/\\<in\\.mp4/in.$from/g; s/\\<\\(out\\|packed\\)\\.mp4/\\1.$to/g" "$1" >script
    echo "example $(basename "$1"): $(tail -n 1 script)"
    status=0
    # hevc-refs check exits 1 for a finding, and the repair follows.
    PATH=$tmp/manual:$PATH sh "$(grep -q hevc-refs script && printf %s +e || printf %s -e)" \
        script >printed 2>log || status=$?
}

# An audit must not pass a file with the fault that it looks for.
judge_audit() {
    case $(grep -o 'hevc_mend\|hevc_poc_msb' "$1" | xargs):$2 in
        *mend*:*/join.*|*mend*:*/loss.hevc|*msb*:*/highest-poc.hevc|\
        *msb*:*/late-key*|*msb*:*/two-tracks*|*msb*:*/one-length.mp4)
            [ "$status" != 0 ] && has strict=1 log ;;
        *:*/hevc-conformance/*|*:*/field/*.mp4)
            same "$status" 0 ;;
    esac
}

judge_copy() {
    # ffmpeg cannot copy a stream that has no parameters, and says so.
    case $2 in */test-137.ts) [ "$status" = 0 ] || grep -q hevc-refs "$1" ||
        has 'sample rate not set' log; return ;; esac
    # As the README says, -bsf:v is not for cover art.
    if grep -q 'bsf:v hevc_poc_msb out' "$1" && boxes_of "$2" | grep -q covr; then
        has 'not supported by the bitstream filter' log
        return
    fi
    if grep -q hevc-refs "$1"; then [ "$status" -le 1 ]; else same "$status" 0; fi ||
        { cat log; false; }
    [ -f "out.$to" ] || return 0

    same "$(boxes_of "out.$to")" "$(boxes_of "$2")"
    expected=${2%/*}/expected/${2##*/}.txt
    case $(grep -c 'hevc_mend\|hevc-refs' "$1"):$2 in
        [1-9]:*/join.*|[1-9]:*/los*) ;;
        *) streams_of "out.$to" | diff streams - ;;
    esac
    case $(grep -c '[vV] [a-z_,=]*hevc_poc_msb\|refs repair' "$1"):$2 in
        [1-9]:*/one-length*|[1-9]:*/late-key*|[1-9]:*/needs-extra*|[1-9]:*/cover-art*)
            checksums stock "out.$to" | diff "$expected" - ;;
    esac
}

as_printed() {
    from=${1##*.} to=${1##*.}
    case $from in dav) to=mkv ;; bit|265) to=hevc ;; esac
    mkdir recordings
    ln -s "$1" "in.$from"
    ln -s "$1" "recordings/in.$from"
    streams_of "$1" >streams
    for block in "$tmp"/blocks/*; do
        ! grep -q 'ffmpeg -bsf' "$block" || ffmpeg_that has-input-filters || continue
        run_block "$block" "$1"
        if grep -q 'dry_run=1:strict=1' "$block"; then judge_audit "$block" "$1"; else judge_copy \
            "$block" "$1"; fi
    done
    [ "$(find "$tmp/blocks" -type f | wc -l)" -ge 12 ]
}

generated() {
    generate highest-poc
    filter "$stamp" in.hevc generated.mp4
    as_printed "$PWD/generated.mp4"
}
check 'a generated file' generated

if [ -d "$samples/damage-cases" ]; then
    for file in "$samples"/*/*.*; do
        case $file in *.md5) continue ;; esac
        case ${file##*/} in
            stereo*|water*) trait=keeps-spatial-boxes ;;
            cover-art*)     trait=leaves-cover-art-out-of-V ;;
            *)              trait='' ;;
        esac
        if [ -z "$trait" ] || ffmpeg_that "$trait"; then
            check "${file##*/}" as_printed "$file"
        else
            skip "${file##*/}" "it takes an FFmpeg that $trait"
        fi
    done
else
    skip 'the samples' 'no SAMPLES'
fi
