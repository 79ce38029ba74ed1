# shellcheck shell=sh disable=SC2154,SC2034
# The tests of hevc-refs once more, under AddressSanitizer, LeakSanitizer and UBSan.
# builds: unpatched sanitize

refs_bin=$base/sanitize
export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99:print_stacktrace=1
# shellcheck source=tests/suite/command.sh
. "$root/tests/suite/command.sh"
# shellcheck source=tests/suite/containers.sh
. "$root/tests/suite/containers.sh"
# shellcheck source=tests/suite/playback.sh
. "$root/tests/suite/playback.sh"

# shellcheck source=tests/suite/mixed.sh
. "$root/tests/suite/mixed.sh"
usual_seeds=${SEEDS-}
SEEDS=${SEEDS:-12}
# shellcheck source=tests/suite/mixtures.sh
. "$root/tests/suite/mixtures.sh"
SEEDS=$usual_seeds

decodes_damage() {
    for seed in $(seeds 12); do
        damaged=$(inner_damage "$seed")
        repairs_or_cannot "$damaged" out.mkv --overwrite --decode --drop-damaged
    done
}
check 'damage inside pictures' decodes_damage
refs_bin=''
