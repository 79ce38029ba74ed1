# shellcheck shell=sh disable=SC2154
# A repair changes no picture that decodes right from its input.

# use_link_source NUMBER: leaves source.ts, and the checksums of its pictures in source.crc.
use_link_source() {
    cached=$tmp/link-$1
    if [ ! -f "$cached.crc" ]; then
        tools=slices=$((1 + $1 % 2 * 2)):wpp=$(($1 % 4 > 0))
        tools=$tools:hash=$(($1 / 4 % 2)):open-gop=$(($1 / 8))
        x265 "$1" "keyint=25:bframes=$(($1 % 3)):ctu=32:crf=25:$tools" "$cached.ts" 192x128
        checksums stock "$cached.ts" >"$cached.crc"
    fi
    cp "$cached.ts" source.ts
    cp "$cached.crc" source.crc
}

lost_fragments() {
    lossy=in.$(pick mkv mkv mp4)
    "$bin/lossy_rtp" "$1" source.ts "$lossy"
}

lost_transport_packets() {
    lossy=in.ts
    cp source.ts in.ts
    for _ in 1 2; do
        spoil in.ts $((188 * (60 + $(draw $(($(size_of in.ts) / 188 - 70)))))) \
            $((188 * (1 + $(draw 7)))) </dev/null
    done
}

# harmless SEED [PICTURES]: but for those.
harmless() {
    seed_with "$1"
    draw 2 >/dev/null
    use_link_source "$(draw 12)"
    "$(pick lost_fragments lost_transport_packets)" "$1"
    options="$(pick --conceal --conceal --drop-damaged) --decode"
    [ "$lossy" != in.ts ] || options=$(pick "$options" "${options% *}")
    echo "${cached##*/} $lossy $options"
    checksums stock "$lossy" -threads 1 | grep -Ff source.crc | sort -u >right
    [ -s right ]
    # shellcheck disable=SC2086 # the options
    refs repair $options "$lossy" "out.${lossy#*.}" || same "$?" 1
    checksums stock "out.${lossy#*.}" | sort -u | comm -23 right - >changed
    same "$(grep -nFf changed source.crc | cut -d : -f 1 | xargs)" "${2-}"
}

for seed in $(seeds 40); do
    [ "$seed" != 369 ] || continue
    check "seed $seed" harmless "$seed"
done

check 'a picture that lacks only its last byte stays, seed 999' harmless 999
# These three predict from a damaged key picture, and happen to use none of its wrong samples.
check 'only pictures that were right by luck go, seed 369' harmless 369 '71 73 75'

# In these, a loss has taken the SPS, and left its remains on the VPS.
blames_no_merge() {
    harmless "$1"
    exits 1 refs check --decode "$lossy" >out
    fails grep 'wrong parameter sets' out
}
for seed in 211 636; do
    check "lost parameter sets are no bad merge, seed $seed" blames_no_merge "$seed"
done
