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
