# shellcheck shell=sh disable=SC2154
# hevc_poc_msb in every framing and through every way of calling it. bsf_driver
# also checks that each packet comes out at once, whole, and by reference if unchanged.
# builds: unpatched

# repairs NAME [DRIVER OPTION]...
repairs() {
    generate "$1"
    options=$(note "$1" options)
    shift
    driver "$@" null repaired.hevc >expected
    driver "$@" "hevc_poc_msb${options:+=$options}" in.hevc >out
    cmp out expected
}

for name in all-syntax reorder damaged random-access; do
    check "$name: Annex B" repairs "$name"
    check "$name: Annex B with extradata" repairs "$name" -e
    check "$name: 4-byte lengths" repairs "$name" -l 4 -e
    check "$name: 2-byte lengths, hvcC without arrays" repairs "$name" -l 2
done
check 'a packet for each NAL unit' repairs all-syntax -n
check 'new extradata in side data, hvcC' repairs random-access -l 4 -e -x
check 'new extradata in side data, Annex B' repairs random-access -x
check 'packets with side data alone' repairs random-access -x -n
check 'a packet that ends before its length field says' repairs move-unused -l 4 -e -t 18

tiny() {
    { echo 'set width=2 height=1 pcm_bits=1' "$2"; cat "$streams/$1.txt"; } >description
    generate description
}

one_byte_lengths() {
    tiny move-unused ''
    driver -l 1 -e hevc_poc_msb in.hevc >out.hevc
    cmp out.hevc repaired.hevc
}
check '1-byte lengths' one_byte_lengths

# Early muxers wrote this, and FFmpeg's decoder takes it.
hvcc_version_0() {
    generate move-unused
    filter "$stamp" in.hevc usual.mp4
    edit_bytes 's/ 68 76 63 43 01/ 68 76 63 43 00/' <usual.mp4 >in.mp4
    fails cmp -s in.mp4 usual.mp4
    filter hevc_poc_msb in.mp4 out.hevc -f data
    filter "$stamp" repaired.hevc repaired.mp4
    filter null repaired.mp4 expected -f data
    cmp out.hevc expected
}
check 'an hvcC of version 0' hvcc_version_0

# Nothing in these streams needs a repair, so only the extradata can differ.
extra_pps_in_extradata() {
    describe 'idr 0 I'
    driver -i -e -c hev1 hevc_poc_msb in.hevc >out.hevc
    for tag in hvc1 dvh1; do
        fails driver -i -e -c "$tag" hevc_poc_msb in.hevc >out.hevc 2>log
        has 'differs from the input' log
    done
    describe 'set long_term=0' 'idr 0 I'
    driver -i -e -c hvc1 hevc_poc_msb in.hevc >out.hevc
}
check 'the extradata gains an extra PPS only where the tag and the SPS call for one' \
    extra_pps_in_extradata

# After the flush, POC 0 and 16 are pictures that were not seen.
flush_forgets() {
    generate move-unused
    driver -f 18 hevc_poc_msb=mode=all in.hevc >flushed.hevc
    driver -s 18 null in.hevc >last
    tail -c "$(wc -c <last)" flushed.hevc | cmp - last
    fails cmp -s flushed.hevc in.hevc
}
check 'av_bsf_flush' flush_forgets

# The first slice is intra, so only a later packet shows that the lists change.
split_picture() {
    sed '/^pps/,$d' "$streams/reorder.txt" >description
    generate description
    driver -n hevc_poc_msb in.hevc >out.hevc
    plays "$(intended)" out.hevc stock libde265

    printf '%s\n' 'idr 0 I' 'pic 1..15 P lt=0' 'pic 16 I lt=0um' 'set slices=2' \
        'pic 17 P lt=0m,16 intra=1' >description
    generate description
    exits 3 driver -n hevc_poc_msb=strict=1 in.hevc >out.hevc 2>log
    has 'POC 17 began in an earlier packet' log
}
check 'a picture split over packets that needs an extra PPS' split_picture

# 7.4.2.4.2 allows this order; FFmpeg's parser does not.
pps_before_sps() {
    { echo 'pps'; cat "$streams/move-unused.txt"; } >description
    generate description
    for stream in in repaired; do
        edit_bytes 's/ 00 00 00 01 44 01\( ..\)\{4,7\} 00 00 00 01 26/ 00 00 00 01 26/' \
            <"$stream.hevc" >"$stream"
    done
    fails cmp -s in in.hevc
    driver hevc_poc_msb in >out
    cmp out repaired
}
check 'a PPS that precedes its SPS' pps_before_sps

chain() {
    generate reorder
    filter "$stamp" in.hevc in.mp4
    filter hevc_mp4toannexb,hevc_poc_msb,null,hevc_poc_msb=mode=all in.mp4 out.hevc
    plays "$(intended)" out.hevc stock libde265
}
check 'a filter chain' chain

input_filter() {
    generate reorder
    unpatched -v error -bsf:v hevc_poc_msb -i in.hevc -fps_mode passthrough -f rawvideo out.yuv
    cmp out.yuv intended.yuv
}
if ffmpeg_that has-input-filters; then
    check 'ahead of an unpatched decoder' input_filter
else
    skip 'ahead of an unpatched decoder' "ffmpeg $series has no input filters"
fi

pipe() {
    generate reorder
    patched -v error -f hevc -i pipe:0 -c copy -bsf:v hevc_poc_msb -f hevc pipe:1 <in.hevc |
        cmp - repaired.hevc
}
check 'on a pipe' pipe

example() {
    generate reorder
    filter "$stamp" in.hevc in.mp4
    "$bin/bsf_example" in.mp4 >out.hevc
    plays "$(intended)" out.hevc stock libde265
}
check 'the example program' example

other_streams() {
    generate highest-poc
    filter "$stamp" in.hevc video.mp4
    printf '1\n00:00:00,000 --> 00:00:01,000\nhello\n' >text.srt
    stock -v error -i video.mp4 -f lavfi -i sine=d=3 -i text.srt -c:v copy -c:a aac \
        -c:s mov_text in.mp4
    patched -v error -i in.mp4 -map 0 -c copy -bsf:v hevc_poc_msb out.mp4
    plays "$(intended)" out.mp4 stock
    patched -v error -i in.mp4 -map 0 -c copy plain.mp4
    for file in plain out; do
        stock -v error -i "$file.mp4" -map 0:a -map 0:s -c copy -f framecrc "$file.crc"
    done
    has ^1, out.crc
    cmp plain.crc out.crc
    stock -v error -i in.mp4 -map 0:v -map 0:a -c copy in.ts
    patched -v error -i in.ts -map 0 -c copy -bsf:v hevc_poc_msb out.mkv
    plays "$(intended)" out.mkv stock
}
check 'audio and subtitles are copied' other_streams
