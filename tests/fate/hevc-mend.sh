# shellcheck shell=sh disable=SC2154
# Sourced by fate-run.sh, after hevc-long-term.sh.

# The report, then the pictures of the output, in which a second pass changes nothing.
hevc_mend(){
    hevc_report hevc_mend "$1" || return
    [ -n "$(hevc_note concealed)" ] || hevc_pictures "$filtered" || return
    mended=$filtered
    hevc_filter "$mended" "hevc_mend${options:+=$options}" twice && cmp "$mended" "$filtered"
}

# A picture keeps only its first CTUs. The description's note "cut" has the arguments.
hevc_cuts(){
    hevc_generate stream "$1" || return
    # shellcheck disable=SC2046
    run "libavcodec/tests/hevc_cuts${EXECSUF}" "$(target_path "$generated")" $(hevc_note cut)
}
