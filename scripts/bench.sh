#!/bin/sh
# bench.sh SERIES_DIR: print the tables of docs/performance.md.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

base=$1
"$root/scripts/packages.sh" bench
"$root/scripts/build.sh" "$base" programs >&2
"$root/scripts/build.sh" "$base" unpatched >&2
base=$(cd "$base" && pwd)
samples=${SAMPLES:+$(cd "$SAMPLES" && pwd)}
make_tmp
cd "$tmp"
ln -s "$base/default" bin
ffmpeg='bin/ffmpeg -nostdin -v error -y'
pictures=120
# Across cores, the hand-overs between ffmpeg's threads cost anything from one to three times as much.
! command -v taskset >/dev/null || taskset -cp "$(taskset -cp $$ | sed 's/.*[ ,-]//')" $$ >/dev/null

# make_stream FILE SETTINGS LONG_TERM. Half the pictures have two long-term entries.
make_stream() {
    {
        echo "set noise=1 lsb_bits=8 long_term=$3 $2"
        echo 'idr 0 I'
        echo 'pic 1 P st=-1'
        if [ "$3" = 1 ]; then
            echo "pic 2..$((pictures / 2)) P st=-1 lt=0"
            echo "pic $((pictures / 2 + 1)) P lt=$((pictures / 2)),0"
            echo "pic $((pictures / 2 + 2))..$((pictures - 1)) P st=-1 lt=$((pictures / 2)),0"
        else
            echo "pic 2..$((pictures - 1)) P st=-1"
        fi
    } | bin/tests/hevcgen/hevcgen stream - >"$1"
}

# process_row LABEL INPUT-OPTIONS
process_row() {
    copy="exec $ffmpeg $2 -map 0:v:0 -c copy -bsf:v"
    bin/bsf_bench command "$copy null -f null -" "$copy hevc_metadata -f null -" \
        "$copy hevc_poc_msb -f null -" "$copy hevc_poc_msb=mode=all -f null -" >result
    awk -v label="$1" 'function mark(ratio, limit) { return sprintf("%.2f%s", ratio, ratio > limit ? " (missed)" : "") }
        { printf "| %s | %.2f | %s | %s |\n", label, $2 / $1, mark($3 / $1, 1.15), mark($4 / $1, 1.3) }' result >>process
}

# filter_row LABEL LENGTH_SIZE LOOPS TARGET
filter_row() {
    bin/bsf_bench filter "$2" in.hevc "$3" null hevc_metadata hevc_poc_msb hevc_poc_msb=mode=all >result
    awk -v label="$1" -v target="$4" 'function mark(ratio) { return sprintf("%.1f%s", ratio, ratio < target ? " (missed)" : "") }
        { printf "| %s | %.1f | %s | %s |\n", label, $2 / $1, mark($2 / $3), mark($2 / $4) }' result >>filter
}

while read -r size loops target settings; do
    for long_term in 0 1; do
        make_stream in.hevc "$settings" "$long_term"
        label="$size KB, $([ "$long_term" = 1 ] && echo long-term || echo none)"
        say "$label"
        $ffmpeg -i in.hevc -c copy -bsf:v 'setts=ts=N*48000' in.mp4
        for _ in $(seq "$((loops / 4))"); do cat in.hevc; done >long.hevc
        process_row "$label, MP4" "-stream_loop $loops -i in.mp4"
        process_row "$label, Annex B" '-i long.hevc'
        filter_row "$label, length-prefixed" 4 "$((loops / 2))" "$target"
        filter_row "$label, Annex B" 0 "$((loops / 2))" "$target"
    done
done <<'EOF'
1 300 3 width=4 height=2
10 160 10 width=10 height=8
150 16 10 width=40 height=29
EOF

field=$samples/field/demuxer_parser_2_layer_frame_hevc.mp4
if [ -f "$field" ]; then
    ln -s "$field" field.mp4
    process_row "${field##*/}" '-stream_loop 100 -i field.mp4'
fi

echo "FFmpeg $(cat "$base/src/RELEASE"), one core of$(sed -n 's/^model name[^:]*://p' /proc/cpuinfo | head -n 1)"
printf '\n%s\n%s\n' '| Whole process, CPU over null | hevc_metadata | default | mode=all |' '|---|--:|--:|--:|'
cat process
printf '\n%s\n%s\n' '| Filter alone, times faster than hevc_metadata | null | default | mode=all |' '|---|--:|--:|--:|'
cat filter

# growth LABEL FILE LOOPS FILE LOOPS SCALE: the second run over the first.
growth() {
    { bin/bsf_bench filter 4 "$2" "$3" hevc_poc_msb=mode=all; bin/bsf_bench filter 4 "$4" "$5" hevc_poc_msb=mode=all; } |
        xargs | awk -v label="$1" -v scale="$6" '{ printf "| %s | %.2f | %.2f |\n", label, $3 / $1 * scale, $4 / $2 }'
}

printf '\n%s\n%s\n' '| Ten times the work, mode=all | Time | Heap |' '|---|--:|--:|'
# The short sequence is repeated, so that both inputs miss the caches alike.
for length in 5000 50000; do
    for _ in $(seq $((50000 / length))); do
        printf '%s\n' 'set width=2 height=1 lsb_bits=16' 'idr 0 I' 'pic 1 P lt=0' "pic 2..$length P st=-1 lt=0"
    done | bin/tests/hevcgen/hevcgen stream - >"$length.hevc"
done
growth '50000 pictures in one sequence, over 5000' 5000.hevc 1 50000.hevc 1 10
for slices in 60 600; do
    make_stream "$slices.hevc" "width=30 height=$((slices / 30)) pcm_bits=1 slices=$slices" 1
done
growth '600 slices a picture, over 60' 60.hevc 10 600.hevc 2 1

instructions() {
    valgrind --tool=callgrind --callgrind-out-file=/dev/null "$base/$1/ffmpeg" -nostdin -v error \
        -threads 1 -i "$conformance" -f null - 2>&1 | sed -n 's/.*Collected : //p'
}

conformance=$samples/hevc-conformance/LTRPSPS_A_Qualcomm_1.bit
echo
if [ -f "$conformance" ]; then
    echo "$(instructions default) $(instructions unpatched)" | awk '{
        printf "Decoder instructions on LTRPSPS_A, patched over unpatched: %.4f%s\n", $1 / $2, ($1 / $2 > 1.005 ? " (missed)" : "") }'
else
    echo 'Without SAMPLES, the field recording and the decoder were not measured.'
fi
