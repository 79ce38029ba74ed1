#!/bin/sh
# bench.sh SERIES_DIR: measure speed and memory. docs/performance.md has the main tables.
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

# On one core, each hand-over would preempt the thread before it. A filter that takes time
# lets packets queue up, which saves switches and so seems to cost less than nothing.
batch=$(! command -v chrt >/dev/null || echo 'chrt -b 0')
# Whether glibc gives large packets back to the kernel, to be faulted in again, is a matter of chance.
export MALLOC_TRIM_THRESHOLD_=1000000000 MALLOC_MMAP_THRESHOLD_=30000000
filters='hevc_poc_msb hevc_mend hevc_poc_msb=mode=all hevc_poc_msb=lsb_bits=16'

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

instructions() {
    valgrind --tool=callgrind --callgrind-out-file=/dev/null "$@" 2>&1 | sed -n 's/.*Collected : //p'
}

# ratios LABEL TARGET TARGET: null, hevc_metadata, then two filters for each target.
ratios() {
    awk -v label="$1" -v light="$2" -v heavy="$3" '{
        printf "| %s | %.2f |", label, $2 / $1
        for (i = 3; i <= 6; i++)
            printf " %.2f%s |", $i / $1, ($i / $1 > (i < 5 ? light : heavy) ? " (missed)" : "")
        print ""
    }'
}

# process_row LABEL INPUT-OPTIONS
process_row() {
    row=$1 input=$2
    set --
    for bsf in null hevc_metadata $filters; do
        set -- "$@" "exec $ffmpeg $input -map 0:v:0 -c copy -bsf:v $bsf -f null -"
    done
    $batch bin/bsf_bench command "$@" | ratios "$row" 1.15 1.3 >>process
}

# filter_row LABEL LENGTH_SIZE LOOPS TARGET
filter_row() {
    bin/bsf_bench filter "$2" in.hevc "$3" null hevc_metadata hevc_poc_msb hevc_mend hevc_poc_msb=mode=all >result
    awk -v label="$1" -v target="$4" 'function mark(ratio) { return sprintf("%.1f%s", ratio, ratio < target ? " (missed)" : "") }
        { printf "| %s | %.1f | %s | %s | %s |\n", label, $2 / $1, mark($2 / $3), mark($2 / $4), mark($2 / $5) }' result >>filter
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
    copy="exec $ffmpeg -stream_loop 100 -i field.mp4 -c copy -bsf:v"
    bin/bsf_bench command "$copy null -f null -" "$copy hevc_poc_msb -f null -" |
        awk '{ printf "\nWithout chrt, hevc_poc_msb over null on the recording: CPU %.2f, context switches %.2f\n", $2 / $1, $4 / $3 }' >switches
fi

echo "FFmpeg $(cat "$base/src/RELEASE"), one core of$(sed -n 's/^model name[^:]*://p' /proc/cpuinfo | head -n 1)"
columns='hevc_metadata | hevc_poc_msb | hevc_mend | mode=all | lsb_bits=16 |'
printf '\n%s\n%s\n' "| Whole process, CPU over null | $columns" '|---|--:|--:|--:|--:|--:|'
cat process
[ ! -f switches ] || cat switches
printf '\n%s\n%s\n' '| Filter alone, times faster than hevc_metadata | null | hevc_poc_msb | hevc_mend | mode=all |' '|---|--:|--:|--:|--:|'
cat filter

printf '\n%s\n%s\n' '| Start code scan, time over memchr | AVX2 | Through memchr |' '|---|--:|--:|'
for size in 1 10 150 50000; do
    bin/bsf_bench scan "${size}000" | awk -v size="$size" '{ printf "| %d KB | %.2f | %.2f |\n", size, $2 / $1, $3 / $1 }'
done

# growth LABEL FILE LOOPS FILE LOOPS SCALE FILTER: the second run over the first.
growth() {
    { bin/bsf_bench filter 4 "$2" "$3" "$7"; bin/bsf_bench filter 4 "$4" "$5" "$7"; } |
        xargs | awk -v label="$1" -v scale="$6" '{ printf "| %s | %.2f | %.2f |\n", label, $3 / $1 * scale, $4 / $2 }'
}

printf '\n%s\n%s\n' '| Ten times the work | Time | Heap |' '|---|--:|--:|'
# The short sequence is repeated, so that both inputs miss the caches alike.
for length in 5000 50000; do
    for _ in $(seq $((50000 / length))); do
        printf '%s\n' 'set width=2 height=1 lsb_bits=16' 'idr 0 I' 'pic 1 P lt=0' "pic 2..$length P st=-1 lt=0"
    done | bin/tests/hevcgen/hevcgen stream - >"$length.hevc"
done
for bsf in hevc_poc_msb=mode=all hevc_mend; do
    growth "50000 pictures in one sequence, over 5000: $bsf" 5000.hevc 1 50000.hevc 1 10 "$bsf"
done
for slices in 60 600; do
    make_stream "$slices.hevc" "width=30 height=$((slices / 30)) pcm_bits=1 slices=$slices" 1
done
growth '600 slices a picture, over 60: hevc_poc_msb=mode=all' 60.hevc 10 600.hevc 2 1 hevc_poc_msb=mode=all

# command_row LABEL TARGET PEER COMMAND
command_row() {
    bin/bsf_bench command "$3" "$4 >/dev/null" | awk -v label="$1" -v target="$2" '{
        printf "| %s | %.1f | %.2f%s |\n", label, target, $2 / $1, ($2 / $1 > target ? " (missed)" : "") }'
}

printf '\n%s\n%s\n' '| hevc-refs, CPU over ffmpeg -c copy | Target | Measured |' '|---|--:|--:|'
make_stream in.hevc 'width=10 height=8' 1
mkdir folder
$ffmpeg -i in.hevc -c copy -bsf:v 'setts=ts=N*48000' folder/0.mp4
for number in $(seq 19); do cp folder/0.mp4 "folder/$number.mp4"; done
$ffmpeg -stream_loop 99 -i folder/0.mp4 -c copy large.mp4
$ffmpeg -i large.mp4 -c copy large.ts
command_row 'check, 20 files of 1 MB' 0.5 "for file in folder/*; do $ffmpeg -i \$file -c copy -f null -; done" \
    'exec bin/hevc-refs check folder'
mkdir hd
"${STOCK_FFMPEG:-/usr/bin/ffmpeg}" -nostdin -v error -f lavfi -i testsrc2=s=1920x1080:d=2,noise=alls=6:allf=t \
    -f lavfi -i sine=d=2 -c:v libx265 -preset ultrafast -b:v 8M -x265-params log-level=0 hd.mp4
for type in mp4 mkv ts; do
    $ffmpeg -stream_loop 4 -i hd.mp4 -c copy "hd/in.$type"
done
# each_file LABEL FOLDER: with a process for each file on both sides.
each_file() {
    command_row "$1" 0.5 "for file in $2/*; do $ffmpeg -i \$file -c copy -f null - 2>/dev/null || :; done" \
        "for file in $2/*; do bin/hevc-refs check \$file || :; done"
}
each_file 'check, 10 s of 1080p in MP4, Matroska and MPEG-TS' hd
if [ -d "$samples/field" ]; then
    mkdir healthy damaged
    for file in "$samples"/field/*; do
        if bin/hevc-refs check "$file" >/dev/null; then ln -s "$file" healthy/; else ln -s "$file" damaged/; fi
    done
    each_file 'check, the healthy field samples' healthy
    each_file 'check, the others, with the trials for its advice' damaged
fi
for type in mp4 ts; do
    command_row "check, 120 MB, $type" 1 "exec $ffmpeg -i large.$type -c copy -f null -" "exec bin/hevc-refs check large.$type"
done
[ ! -f "$field" ] || command_row 'check --decode, the recording, over a decode' 1 "exec $ffmpeg -i field.mp4 -f null -" \
    'exec bin/hevc-refs check --decode field.mp4'
# shellcheck source=tests/suite/real-damage.sh
. "$root/tests/suite/real-damage.sh"
seed_with 1
for percent in 1 4; do
    cp hd/in.ts lossy.ts
    lose_datagrams lossy.ts -1 100000 "${percent}0" 1
    command_row "repair --conceal, 1080p with $percent% of the datagrams lost, over a decode" 1.5 \
        "exec $ffmpeg -threads 1 -i hd/in.ts -f null -" 'exec bin/hevc-refs repair --overwrite --conceal lossy.ts out.ts'
done
copy="exec $ffmpeg -i large.mp4 -c copy"
command_row 'repair, copying the bytes' 2 "$copy out.mp4" 'exec bin/hevc-refs repair --overwrite large.mp4 out.mp4'
command_row 'repair, to another container' 2 "$copy out.mov" 'exec bin/hevc-refs repair --overwrite large.mp4 out.mov'
$ffmpeg -i large.mp4 -c copy -bsf:v 'noise=drop=eq(n\,10)' lossy-large.ts
command_row 'repair --conceal, MPEG-TS to MPEG-TS' 1.5 "exec $ffmpeg -i lossy-large.ts -c copy out.ts" \
    'exec bin/hevc-refs repair --overwrite --conceal lossy-large.ts out.ts'

decoding() {
    instructions "$base/$1/ffmpeg" -nostdin -v error -threads 1 -i "$conformance" -f null -
}

# What concealing adds to the last lossy file, for each picture that it has filled.
play='exec bin/ffmpeg -nostdin -threads 1 -flags output_corrupt'
filled=$(sh -c "$play -v repeat+error -i lossy.ts -f null -" 2>&1 | grep -c 'Concealing it')
echo
bin/bsf_bench command "$play -v fatal -ec deblock -i lossy.ts -f null -" \
    "$play -v fatal -i lossy.ts -f null -" "$play -v fatal -i hd/in.ts -f null -" |
    awk -v filled="$filled" '{
    cost = ($2 - $1) / filled / ($3 / 250)
    printf "Concealing a 1080p picture, over decoding one: %.2f%s\n", cost, (cost > 1 ? " (missed)" : "") }'

conformance=$samples/hevc-conformance/LTRPSPS_A_Qualcomm_1.bit
if [ -f "$conformance" ]; then
    echo "$(decoding default) $(decoding unpatched)" | awk '{
        printf "Decoder instructions on LTRPSPS_A, patched over unpatched: %.4f%s\n", $1 / $2, ($1 / $2 > 1.005 ? " (missed)" : "") }'
else
    echo 'Without SAMPLES, the field recording and the decoder were not measured.'
fi
