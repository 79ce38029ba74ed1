# shellcheck shell=sh disable=SC2154,SC2034
# hevc_mend.
# builds: unpatched

# shows FILE: decoders without our patches show the pictures of the file wanted, and say nothing.
shows() {
    for judge in stock unpatched; do
        checksums "$judge" "$1" | diff wanted -
        fails grep '^\[hevc' decoder.log
    done
    wanted_sum=$(pictures stock "$1")
    # A copy to Annex B gives each key picture the sets of the hvcC, which fit only one of two
    # encodes.
    case $1 in *.mp4|*.mkv) [ ! -f two-encodes ] || return 0 ;; esac
    filter null "$1" raw.hevc
    plays "$wanted_sum" raw.hevc hm
}

finds_nothing() {
    filter "hevc_mend=drop=${2:-joins}:dry_run=1:strict=1" "$1" - -xerror -f null
}

# mends_join MAKER SEED EXTENSION: joined by cat, or by -f concat. HM cannot start
# at every CRA picture, so the start is mended too.
mends_join() {
    "$1" "$2"
    truth . >wanted
    if [ "$3" = hevc ]; then
        filter hevc_mend=drop=start:stats_file=report.json in.hevc out.hevc
    else
        for part in part?.hevc; do
            filter "$stamp" "$part" "$part.$3"
            echo "file $part.$3"
        done >list
        patched -v error -f concat -i list -c copy \
            -copyinkf -bsf:v hevc_mend=drop=start:stats_file=report.json "out.$3"
    fi
    same "$(summary joins) $(summary damaged_spans)" '2 0'
    same $(($(summary pictures) - $(summary dropped))) "$(grep -c . wanted)"
    shows "out.$3"
    finds_nothing "out.$3" damaged
}

mends_loss() {
    "$1" "$2"
    filter hevc_mend=dry_run=1:stats_file=report.json in.hevc - -f null
    same "$(jq '.packets? | arrays | .[] | range(.[0]; .[1] + 1)' report.json | sort -n | xargs)" \
         "$(damaged_packets | xargs)"

    # LSB-only entries that are ambiguous need the other filter as well.
    filter hevc_mend=drop=damaged:strict=1:stats_file=report.json,hevc_poc_msb in.hevc \
        out.hevc -xerror
    truth harmed >wanted
    same "$(summary dropped)" "$(damaged_packets | grep -c . || :)"
    shows out.hevc
    finds_nothing out.hevc damaged
}

# mkvmerge orders the pictures of a raw stream by their POCs.
muxes_in_order() {
    x265_join "$1"
    truth . >wanted
    filter hevc_mend=drop=start in.hevc out.hevc
    mkvmerge -q -o out.mkv --default-duration 0:25fps out.hevc
    "$bin/ffprobe" -v error -show_entries frame=pts -of csv=p=0 out.mkv |
        sed 's/,.*//; /^$/d' >stamps
    sort -c -n -u stamps
    checksums stock out.mkv | diff wanted -
}

# With those that are not meant for output.
damaged_packets() {
    if [ -f description ]; then
        sed 's/ hidden=1//' description | hevcgen list -
    else
        cat truth
    fi | awk '$4 == "damaged" { print $2 }' | sort -n
}

for seed in $(seeds 8); do
    set -- hevc mp4 mkv ts
    shift $((seed % 4))
    check "generated_join, seed $seed, $1" mends_join generated_join "$seed" "$1"
    check "x265_join, seed $seed, $1" mends_join x265_join "$seed" "$1"
    check "x265_join, seed $seed, mkvmerge" muxes_in_order "$seed"
    for maker in camera_loss random_loss x265_loss; do
        check "$maker, seed $seed" mends_loss "$maker" "$seed"
    done
done

# in_framing NAME [DRIVER OPTION]...
in_framing() {
    name=$1
    shift
    generate "$name"
    options=$(note "$name" options)
    hevcgen list "$streams/$name.txt" >truth
    truth harmed >wanted
    driver "$@" "hevc_mend${options:+=$options}" in.hevc >out.hevc
    shows out.hevc
}
for name in join same-poc loss; do
    for framing in -e '-l 4 -e' '-l 2 -x' '-l 4 -e -1' -n; do
        # shellcheck disable=SC2086 # the options
        check "$name, $framing" in_framing "$name" $framing
    done
done

on_a_pipe() {
    generate join
    patched -v error -f hevc -i pipe:0 -c copy -bsf:v hevc_mend -f hevc pipe:1 <in.hevc |
        cat >out.hevc
    plays "$(intended)" out.hevc stock
}
check 'on a pipe' on_a_pipe

timestamps_stay() {
    generate join
    filter "$stamp" in.hevc in.mkv
    for bsf in null hevc_mend; do
        filter "$bsf" in.mkv "$bsf.crc" -f framecrc
        sed -n 's/^0, *\([-0-9]*\), *\([0-9]*\),.*/\1 \2/p' "$bsf.crc" >"$bsf"
    done
    sed '7d; 11,12d' null | diff - hevc_mend
}
check 'the other packets keep their timestamps' timestamps_stay

# The RASL picture brings the only PPS that fits the later ones, and ends the sequence.
carried_on() {
    set -- 'set width=6 height=4 pcm_bits=3 lsb_bits=8' 'idr 0 I' 'pic 9 P st=-9' \
        'pic 3 I lost=1' start \
        'cra 5 I st=-2u' 'pps weights=1' 'rasl 4 P st=-1'
    describe "$@" 'pic 6 P st=-1'
    driver -l 4 -e -x hevc_mend in.hevc >out.hevc
    plays "$(intended)" out.hevc stock

    describe "$@" eos 'nal 460150' 'cra 30 I' 'pic 31 P st=-1'
    for framing in -e '-l 4 -e'; do
        # shellcheck disable=SC2086 # the options
        driver $framing hevc_mend in.hevc >out.hevc
        plays "$(intended)" out.hevc stock
        same "$(od -An -v -tx1 out.hevc | tr -d '\n' | grep -c '01 48 01 00 00 00 01 46 01 50')" 1
    done
}
check 'parameter sets, side data and an end of sequence are carried on' carried_on

# The parser joins the remains of POC 3 to the packet of POC 2.
partial_pictures() {
    describe 'set width=6 height=4 pcm_bits=3 slices=2' 'idr 0 I' 'pic 1 P lt=0' \
        'pic 2 P st=-1 lt=0' \
        'pic 3 P st=-1 lt=0 drop=1' 'pic 4 P st=-1 lt=0' 'pic 5 P lt=0' 'pic 6 P st=-1 lt=0 cut=1' \
        'pic 7 P lt=0' \
        'pic 8 P st=-1 lt=0 cut=2' 'pic 9 P lt=0' 'pic 10 P lt=0 lost=1' \
        'pic 11 P st=-1 lt=0 drop=1' 'pic 12 P lt=0'
    hevcgen list description >truth
    truth harmed >wanted
    for framing in -e '-l 4 -e' '-l 4 -e -1'; do
        # shellcheck disable=SC2086 # the options
        driver $framing hevc_mend=drop=damaged:stats_file=report.json in.hevc >out.hevc
        shows out.hevc
        same "$(summary dropped)" 5
    done
    driver -l 4 -e -t 9 hevc_mend=drop=damaged:stats_file=report.json in.hevc >out.hevc
    same "$(summary dropped)" 6
}
check 'pictures with lost, unreadable or cut slices' partial_pictures

lost_key_picture() {
    describe 'set width=6 height=4 pcm_bits=3 slices=2' 'idr 0 I' 'pic 1..5 P st=-1' \
        'idr 0 I cut=2' 'pic 1 P st=-1' \
        'pic 2 I' 'pic 3..4 P st=-1'
    hevcgen list description >truth
    truth harmed >wanted
    driver hevc_mend=drop=damaged in.hevc >out.hevc
    shows out.hevc
}
check 'intact pictures after a damaged IDR picture' lost_key_picture

healthy() {
    generate "$1"
    driver -i hevc_mend=dry_run=1:strict=1 in.hevc >out.hevc
    driver -i hevc_mend in.hevc >out.hevc
}
for name in random-access absent-unused hidden-reference all-syntax scc two-layers; do
    check "$name is healthy" healthy "$name"
done

every_packet_twice() {
    x265 1 keyint=12:bframes=2 whole.mkv
    patched -v error -i whole.mkv -c copy -bsf:v hevc_mp4toannexb -f image2 packet%03d
    printf '%s\n' packet* | sed '1!p' | xargs cat >in.hevc
    filter hevc_mend=stats_file=report.json in.hevc out.hevc
    same "$(summary repeats) $(summary dropped) $(summary joins) $(summary damaged_spans)" \
        '99 99 0 0'
    checksums stock whole.mkv >wanted
    shows out.hevc
}
check 'every packet twice' every_packet_twice

same_idr() {
    describe 'idr 0 I' 'pic 1 P st=-1' 'idr 0 I' 'again 1' 'pic 1 P st=-1'
    driver -i hevc_mend=strict=1 in.hevc >out.hevc
    filter 'setts=ts=(N-gte(N\,3))*48000,hevc_mend=stats_file=report.json' in.hevc out.hevc
    same "$(summary repeats) $(summary dropped)" '1 1'
    plays "$(intended)" out.hevc stock
}
check 'an IDR picture is a repeat only with the same timestamp' same_idr

same_poc_other_bytes() {
    describe 'set width=6 height=4 pcm_bits=3 slices=2' 'idr 0 I' 'pic 1..2 P st=-1' \
        'pic 2 P st=-1' 'pic 3 P st=-1'
    driver -i hevc_mend=stats_file=report.json in.hevc >out.hevc
    same "$(summary repeats) $(summary pictures_affected)" '0 2'
}
check 'another picture with the same POC is damage, and no repeat' same_poc_other_bytes

# The units of type 63 hold the first bytes of a slice.
wrapped_layer() {
    describe 'set width=6 height=4 pcm_bits=3 lsb_bits=8' 'idr 0 I' 'nal 7e012601af' \
        'pic 9 P st=-9' 'nal 7e010201d0' start \
        'cra 5 I st=-2u' 'nal 7e012a01af' 'pic 6 P st=-1'
    driver hevc_mend=stats_file=report.json in.hevc >out.hevc
    same "$(jq -r '.action // empty' report.json) $(summary unchecked_layers)" 'bla 1'
    plays "$(intended)" out.hevc stock
}
check 'a Dolby Vision enhancement layer is reported as unchecked, and keeps its POCs' wrapped_layer

dropped_sub_layer() {
    describe 'set sub_layers=2' 'idr 0 I' 'pic 1 P st=-1 tid=1 lost=1' 'pic 2 P st=-1u,-2' \
        'pic 3 P st=-1 tid=1 lost=1' 'cra 4 I st=-1u' 'pic 6 P st=-2'
    driver -i hevc_mend=drop=damaged:strict=1 in.hevc >out.hevc
}
check 'so is a stream without its highest sub-layer, even with drop=damaged' dropped_sub_layer

audit() {
    generate loss
    exits 3 driver -i hevc_mend=strict=1 in.hevc >out.hevc
    driver hevc_mend=drop=damaged:strict=1:stats_file=real.json in.hevc >out.hevc
    exits 3 driver hevc_mend=drop=damaged:strict=1:dry_run=1:stats_file=report.json \
        in.hevc >out.hevc
    cmp in.hevc out.hevc
    same "$(jq -c 'del(.dry_run)' report.json)" "$(jq -c 'del(.dry_run)' real.json)"
    # The driver stamps packet n with pts 40 n + 80.
    same "$(jq -c 'select(.type == "damage") | [.pts, .last_pts, .recovery_pts]' report.json)" \
        '[200,1160,1200]'
}
check 'dry_run, strict and the timestamps in the report' audit

intra_refresh() {
    stock -v error -f lavfi -i testsrc2=s=256x64:d=2 -c:v libx265 \
        -x265-params log-level=0:intra-refresh=1:keyint=10 whole.hevc
    filter 'noise=drop=eq(n\,5)' whole.hevc in.hevc
    driver -i hevc_mend in.hevc >out.hevc
}
check 'an intra refresh is kept whole' intra_refresh

encrypted() {
    generate loss
    driver -i -k 2 hevc_mend=drop=damaged in.hevc >out.hevc
    generate same-poc
    exits 3 driver -k 6 hevc_mend in.hevc >out.hevc 2>log
    has 'cannot be renumbered' log
}
check 'encrypted packets are never dropped' encrypted

two_views() {
    set -- 'set width=6 height=4 pcm_bits=3 layer=1 reorder=1' 'idr 0 I' 'idr 0 P layer=1'
    for line in 'pic 4 P st=-4' 'pic 8 P st=-4' start 'cra 8 I st=-4u' 'rasl 6 B st=-2,2' \
        'pic 9 P st=-1'; do
        set -- "$@" "$line" "$([ "$line" = start ] || echo "$line layer=1")"
    done
    describe "$@"
    driver hevc_mend=stats_file=report.json in.hevc >out.hevc
    same "$(summary dropped)" 2
    plays "$(intended)" out.hevc stock
    ffmpeg_that decodes-second-view || return 0
    wanted_sum=$(hevcgen yuv1 description | sum)
    same "$(pictures unpatched out.hevc -map 0:view:1)" "$wanted_sum"
    same "$(pictures patched in.hevc -map 0:view:1)" "$wanted_sum"
}
check 'the layers of an access unit stay together' two_views

damage_case() {
    cp "$samples/damage-cases/expected/$1.txt" wanted
    filter "hevc_mend=drop=$2" "$samples/damage-cases/$1" "out-$1"
    for judge in stock unpatched; do
        checksums "$judge" "out-$1" | diff wanted -
        fails grep '^\[hevc' decoder.log
    done
    finds_nothing "out-$1"
}

unchanged() {
    same "$(packets "$1" hevc_mend)" "$(packets "$1" null)"
}

if [ -d "$samples/damage-cases" ]; then
    check join.hevc damage_case join.hevc joins
    check join.mkv damage_case join.mkv joins
    check loss.hevc damage_case loss.hevc damaged
    for file in "$samples"/hevc-conformance/* "$samples"/field/* \
        "$samples"/long-term-cases/*.hevc; do
        check "${file##*/} passes unchanged" unchanged "$file"
    done
else
    skip 'the samples' 'no SAMPLES'
fi
