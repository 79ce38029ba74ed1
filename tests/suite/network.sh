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

# keeps WANTED FOUND: the frames of one list are in the other, but for those that were right by luck.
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

# In these, a repair fails on pictures that came late; see docs/testing.md.
known_misses='5 47 137 307 421 595 606 743 785 901 907 920 963'

no_worse() {
    seed=$1
    network_damage "$seed"
    decoder_is_no_worse
    case " $known_misses " in *" $seed "*) return ;; esac
    # With --decode, damage in the second layer takes its base picture along: a known miss.
    if [ $((seed % 2)) = 0 ]; then
        advice_is_no_worse
        return
    fi
    # shellcheck disable=SC2046 # an option or none
    advice_is_no_worse $(pick --decode '')
}

: >"$tmp/lucky"
for number in $(seeds 60); do
    check "seed $number" no_worse "$number"
done
echo "note  network: frames were right by luck alone in $(uniq "$tmp/lucky" | grep -c .) seeds"
skip "the repairs of seeds $known_misses, and --decode on two layers" 'known misses'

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
