# shellcheck shell=sh disable=SC2154
# Joins and losses as real tools make them. The decoder and hevc_mend are never worse than the
# unpatched decoder on the untouched input.
# builds: unpatched

# no_worse RIGHT WRONG IN-ALL REPEATS DECODER FILE [INPUT OPTION]...: it shows at least RIGHT right
# pictures and at most WRONG wrong ones. With repeats, it shows IN-ALL or more, and at most
# REPEATS of those are repeats.
no_worse() {
    least_right=$1 most_wrong=$2 least_in_all=$3 most_repeats=$4
    shift 4
    tally "$@" >result
    read -r now_right now_wrong now_repeats <result
    echo "$1 on $2: $now_right right, $now_wrong wrong, $now_repeats repeats"
    [ "$now_right" -ge "$least_right" ]
    [ "$now_wrong" -le "$most_wrong" ]
    [ "$now_repeats" -le "$most_repeats" ]
    [ $((now_right + now_repeats)) -ge "$least_in_all" ]
}

holds_up() {
    damaged=$(real_damage "$1")
    pictures_in "$damaged" | awk -f "$root/tests/suite/arrivals.awk" source.pictures - >result
    read -r intact overlap replayed <result
    echo "$(recipe), $damaged: $intact intact, $overlap copies in a short overlap, $replayed others"
    # A loop is meant to play again, however short it is.
    ! grep -q looped recipe || replayed=$((replayed + overlap))

    # With alpha, the unpatched decoder may crash at a loss, mended or not.
    if ! tally unpatched "$damaged" -threads 1 >result; then
        has layers recipe
        survives patched "$damaged" -threads 3
        survives patched "$damaged" -flags output_corrupt
        echo 'the unpatched decoder crashes, so nothing judges the pictures' >unjudged
        return
    fi
    cat result
    read -r right wrong repeats <result
    shown_right=$right
    # Older decoders show damaged pictures. One may be right by luck, and a "Duplicate POC" hides
    # one.
    duplicates=$(grep -c 'Duplicate POC' decoder.log || :)
    ffmpeg_that drops-damaged-pictures ||
        right=$((right - 1)) wrong=$((wrong + (duplicates ? duplicates : 1)))
    in_all=$((right + repeats - overlap)) repeats=$((repeats + replayed))

    no_worse "$right" "$wrong" "$in_all" "$repeats" patched "$damaged" -threads $((1 + $1 % 2 * 2))
    survives patched "$damaged" -flags output_corrupt

    # ffmpeg cannot copy each Matroska file that it has merged.
    type=${damaged#*.}
    [ "$type" != mkv ] || filter null "$damaged" out.mkv >/dev/null || type=hevc
    for drop in joins damaged; do
        filter "hevc_mend=drop=$drop" "$damaged" "$drop.$type"
        # The pictures that are right by luck are what this option gives up.
        if [ "$drop" = damaged ] && ! ffmpeg_that drops-damaged-pictures; then
            right=$((intact < shown_right ? intact : shown_right))
            in_all=$right
        fi
        no_worse "$right" "$wrong" "$in_all" "$repeats" unpatched "$drop.$type" -threads 1
    done
}

for seed in $(seeds 40); do
    check "seed $seed" holds_up "$seed"
done

# The second part has one layer, but its slices claim to be of a second.
lacking_layer() {
    describe 'set layer=2' 'idr 0 I' 'idr 0 I layer=1'
    mv in.hevc first.hevc
    describe 'set width=3' 'idr 0 I' 'pic 1 P st=-1'
    edit_bytes 's/ 00 00 01 \(2[68]\|02\) 01/ 00 00 01 \1 09/g' <in.hevc |
        cat first.hevc - >joined.hevc
    survives patched joined.hevc -threads 1 -f hevc
    ! ffmpeg_that decodes-alpha || has 'not in the VPS' log
}
check 'a slice of a layer that its VPS lacks' lacking_layer

# seam_case FILE RIGHT: so many right pictures and no other, decoded or mended. Older decoders show
# what is damaged.
seam_case() {
    damaged=$seam_cases/$1 right=$2 wrong=0
    cp "$seam_cases/source/$1.txt" source.crc
    if [ "$1" != three-edits.mp4 ]; then
        filter hevc_mend=drop=damaged "$damaged" "out.${1#*.}"
        no_worse "$right" 0 "$right" 0 unpatched "out.${1#*.}"
        fails grep 'Duplicate POC' decoder.log
    fi
    ffmpeg_that drops-damaged-pictures || [ "$1" != lost-idr.hevc ] || wrong=58
    no_worse "$right" "$wrong" "$right" 0 patched "$damaged"
}

hidden_reference() {
    same "$(checksums patched "$seam_cases/hidden-reference.hevc" | grep -c .)" 9
    driver -i hevc_mend=drop=damaged:strict=1 "$seam_cases/hidden-reference.hevc" >out.hevc
}

alpha_case() {
    damaged=$seam_cases/$1
    for flags in 0 output_corrupt; do
        survives patched "$damaged" -flags "$flags" -threads 1
        survives patched "$damaged" -flags "$flags" -threads 4
    done
}

if [ -d "$seam_cases" ]; then
    check near-cuts.mp4 seam_case near-cuts.mp4 77
    check repeated-cra.hevc seam_case repeated-cra.hevc 100
    check lost-idr.hevc seam_case lost-idr.hevc 120
    check three-edits.mp4 seam_case three-edits.mp4 75
    check hidden-reference.hevc hidden_reference
    check alpha-join.hevc alpha_case alpha-join.hevc
    check alpha-loss.hevc alpha_case alpha-loss.hevc
else
    skip 'the seam cases' 'no SAMPLES'
fi

# 47 pictures, four times.
loop_plays() {
    filter null "$recordings/looped.mp4" once.hevc -frames:v 47
    checksums stock once.hevc >once
    same "$(grep -c . once)" 47
    cat once once once once >wanted
    checksums patched "$recordings/looped.mp4" | diff wanted -
    refs repair "$recordings/looped.mp4" out.mp4
    checksums unpatched out.mp4 | diff wanted -
}

conforms() {
    refs check "$recordings/$1"
    driver -i hevc_mend=conceal=1:strict=1 "$recordings/$1" >out.hevc
    checksums stock "$recordings/$1" >wanted
    checksums patched "$recordings/$1" | diff wanted -
    fails grep '^\[hevc' decoder.log
}

if [ -d "$recordings" ]; then
    check looped.mp4 loop_plays
    check down-switch.hevc conforms down-switch.hevc
    check dropped-sub-layer.hevc conforms dropped-sub-layer.hevc
else
    skip 'the recording cases' 'no SAMPLES'
fi

# Each loop is a short overlap, but only one can be an accident.
short_loop() {
    describe skip 'idr 0 I' start 'cra 1 I' 'pic 2..3 P st=-1' "$(printf 'again 3\n%.0s' $(seq 20))"
    driver hevc_mend in.hevc >out.hevc
    [ "$(checksums patched in.hevc | grep -c .)" -ge $((21 * 3 - 8)) ]
    [ "$(checksums stock out.hevc | grep -c .)" -ge $((21 * 3 - 8)) ]
}
check 'a loop of three pictures goes on playing' short_loop

# The loss ends just past a multiple of the LSB range, like that of an IDR picture.
loss_across_the_range() {
    describe 'set width=6 height=4 pcm_bits=3 lsb_bits=5' 'idr 0 I' 'pic 1 P lt=0' \
        'pic 2..29 P st=-1 lt=0' 'pic 30..36 P st=-1 lt=0m lost=1' 'pic 37 P st=-1 lt=0' \
        'pic 38 P lt=0' 'pic 39 P st=-1 lt=0'
    wanted_sum=$(hevcgen intact description | sum)
    filter hevc_mend=drop=damaged in.hevc out.hevc
    plays "$wanted_sum" out.hevc stock
}
check 'a loss that may be a plain one keeps the long-term pictures' loss_across_the_range
