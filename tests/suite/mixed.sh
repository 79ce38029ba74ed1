# shellcheck shell=sh disable=SC2154
# hevc-refs on the files in which two ordinary traits meet. Their README says how each was built.
# builds: unpatched

if [ ! -d "$mixed" ]; then
    skip 'the mixed cases' 'no SAMPLES'
    return
fi

two_layers() {
    refs check --decode "$mixed/two-layers.hevc" >out
    has '1 layer that this FFmpeg does not decode went unchecked' out
    has '1 clean' out
    refs repair --decode "$mixed/two-layers.hevc" out.hevc
    cmp "$mixed/two-layers.hevc" out.hevc
}
check 'two-layers.hevc: a layer that FFmpeg cannot decode is no finding' two_layers

# sound_of FILE: the size and checksum of each AAC frame, without its ADTS header.
sound_of() {
    stock -v fatal -i "$1" -map 0:a -c copy -bsf:a aac_adtstoasc -f framecrc - |
        awk -F ', *' '/^0,/ { print $5, $6 }'
}

fade_in() {
    sound_of "$mixed/fade-in.ts" >wanted
    [ -s wanted ]
    for type in ts m2ts; do
        refs repair --conceal "$mixed/fade-in.ts" "out.$type"
        sound_of "out.$type" | diff wanted -
    done
}
check 'fade-in.ts: a small first picture does not cost the sound' fade_in
