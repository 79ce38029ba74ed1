# shellcheck shell=sh disable=SC2154
# Whatever a network does to a stream, no picture is lost that the unpatched decoder gets right.
# builds: unpatched

# exact_frames BUILD FILE OPTIONS: those of the source, sorted.
exact_frames() {
    frames "$@" >shown || [ "$1" = unpatched ]
    cut -d ' ' -f 1 shown | grep -Fxf "$network_source.crc" | sort -u
}

list_decodable() {
    filter null "$network_source.ts" source.hevc
    filter null "$received" received.hevc
    patched -v repeat+info -i source.hevc -c copy -bsf:v trace_headers -f null - 2>trace
    units received.hevc >arrivals
    units source.hevc received.hevc >sent
    awk -f "$root/tests/suite/decodable.awk" trace arrivals sent "$network_source.crc" >decodable
}

# keeps WANTED FOUND: the frames of one list are in the other, but for those right by luck.
keeps() {
    comm -23 "$1" "$2" >missed
    [ -s missed ] || return 0
    [ -f decodable ] || list_decodable
    same "lost frames: $(grep -Fxf decodable missed | grep -nFxf - "$network_source.crc" |
                         cut -d : -f 1 | xargs)" 'lost frames: '
    echo "$seed" >>"$tmp/lucky"
}

decoder_is_no_worse() {
    for flags in 0 output_corrupt; do
        exact_frames unpatched "$received" "flags=$flags:threads=1" >"right-$flags"
        for threads in threads=1 "$(pick_threads)"; do
            echo "flags=$flags:$threads"
            exact_frames default "$received" "flags=$flags:$threads" >ours
            keeps "right-$flags" ours
        done
    done
}

advice_is_no_worse() {
    repaired=out.${received#*.}
    refs check "$@" "$received" >told || same "$?" 1
    advised_options told >offers
    while read -r options; do
        echo "repair $options"
        # shellcheck disable=SC2086 # the options
        refs repair --overwrite $options "$received" "$repaired"
        exact_frames unpatched "$repaired" flags=output_corrupt:threads=1 >ours
        keeps right-output_corrupt ours
    done <offers
}

no_worse() {
    seed=$1
    network_damage "$seed"
    decoder_is_no_worse
    # shellcheck disable=SC2046 # an option or none
    advice_is_no_worse $(pick --decode '')
}

: >"$tmp/lucky"
for number in $(seeds 60); do
    check "seed $number" no_worse "$number"
done
echo "note  network: frames were right by luck alone in $(uniq "$tmp/lucky" | grep -c .) seeds"

# pin WHAT SEED...: a case that the first seeds do not draw.
pin() {
    pinned_case=$1
    shift
    for number do
        check "$pinned_case, seed $number" no_worse "$number"
    done
}
pin 'a picture overtakes its reference' 129 743 901 963
pin 'a picture is right once an earlier one is gone' 137 595 907
pin 'pictures from far back come again' 307
pin 'a first slice comes after the rest of its picture' 421
pin 'a late picture would release the CRA picture ahead of it' 2241
pin 'a late picture has the time of another' 785
pin 'the stand-ins find no times between their neighbours' 1185
pin 'a dependent segment is left of a lost picture' 1087 1181

# second_layer_alone LAYER [OPTION]: the sixth picture of a second view (1) or of alpha (2) loses
# a transport packet. Debian's FFmpeg shows the base layer alone.
second_layer_alone() {
    printf '%s\n' "set width=8 height=4 noise=1 pcm_bits=8 layer=$1" 'idr 0 I' 'idr 0 I layer=1' \
        >description
    for poc in $(seq 9); do
        printf '%s\n' "pic $poc I st=-1u" "pic $poc I st=-1u layer=1"
    done >>description
    shift
    in_file description in.ts
    checksums stock in.ts >wanted
    seventh=$("$bin/ffprobe" -v error -show_entries packet=pos -of json in.ts |
              jq -r '.packets[6].pos')
    spoil in.ts $((seventh - 10 * 188)) 188 </dev/null
    checksums stock in.ts | diff wanted -

    exits 1 refs check --json "$@" in.ts >report.json
    same "$(jq -c 'select(.type == "damage") | [.layer, .packet]' report.json)" '[1,5]'
    exits 1 refs repair --drop-damaged "$@" in.ts out.ts
    checksums stock out.ts | diff wanted -
}
if ffmpeg_that decodes-second-view; then
    check 'damage in the second view costs no base picture' second_layer_alone 1
    check 'the same with --decode' second_layer_alone 1 --decode
fi
! ffmpeg_that decodes-alpha || check 'the same in alpha' second_layer_alone 2 --decode

slice_threads_agree() {
    network_damage "$1"
    frames default "$received" flags=output_corrupt:threads=1 >one
    frames default "$received" flags=output_corrupt:threads=3:thread_type=slice | diff one -
}
for number in $(seeds 30); do
    check "slice threads give the pictures of one thread, seed $number" \
        slice_threads_agree "$number"
done

# Each trial repeats or delays one slice of real footage.
stray_slices_cost_nothing() {
    for pan in 0 4; do
        use_transport "sliced-$pan" "$(sliced_footage "$pan" 0)"
        for number in $(seeds 13); do
            "$bin/lossy_link" "$number" units RD whole.ts lossy.ts
            live_errors unpatched lossy.ts -threads 1 >unpatched.mse
            live_errors patched lossy.ts -threads 1 >patched.mse
            compare_errors 50 unpatched.mse patched.mse
        done
    done >scores
    awk '{ print; worse += $2 < $1 - 1 } END { exit !NR || worse * 25 > NR }' scores
}
check 'repeated and late slices are over 1 dB worse in at most 1 case of 25' \
    stray_slices_cost_nothing
