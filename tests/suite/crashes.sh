# shellcheck shell=sh disable=SC2154
# The decoder survives what a network delivers, with all views, under the sanitizers.
# builds: unpatched sanitize

# VARIANT may name a build that has only the decoder.
# shellcheck disable=SC2034 # for the helpers
bin=$base/default

survives() {
    network_damage "$1"
    # Some streams also get a byte spoilt, or a part of another stream with other parameter sets.
    place=$(draw "$(size_of "$received")")
    case $(draw 4) in
        0) printf '%02x\n' "$(draw 256)" | unhex | spoil "$received" "$place" 1 ;;
        1) use_network_source $((2 * $(draw 24)))
           head -c $((188 * $(draw 40))) "$network_source.ts" | spoil "$received" "$place" 0 ;;
    esac
    options=flags=$(pick 0 output_corrupt):$(pick threads=1 "$(pick_threads)" "$(pick_threads)")
    options=$options:show_concealed=$(draw 2)
    echo "$options"
    status=0
    sanitized frames "${VARIANT:-sanitize}" "$received" "$options" >shown || status=$?
    # With its start spoilt, a file may not open.
    [ "$status" -le 1 ] || { tail -n 60 decoder.log; false; }
}

for number in $(seeds 100); do
    check "seed $number" survives "$number"
done
