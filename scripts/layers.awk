# Fails on an include in bsf/ that does not point downward. From the bottom up:
# hevc_common/; a filter's folder; hevc_packed/, which builds on hevc_rps/; the
# filter's own file. hevc_mend/invent/ is below the rest of its filter.

function folder_of(path) {
    sub(/^(libavcodec\/)?bsf\//, "", path)
    return sub(/\/.*/, "", path) ? path : ""
}

function may_include(from, to) {
    return to == from || to == "hevc_common" || (from == "hevc_packed" && to == "hevc_rps")
}

/^ *# *include/ {
    header = $0
    gsub(/^[^"<]*["<]|[">].*/, "", header)
    if (header !~ /^(\.|(libavcodec\/)?bsf\/|hevc_)/)
        next

    from = folder_of(FILENAME)
    to   = folder_of(header)
    if (from == "") {
        from = FILENAME
        gsub(/^bsf\/|\.c$/, "", from)
    }
    allowed = may_include(from, to) || FILENAME ":" to == "bsf/hevc_rps.c:hevc_packed"
    if (FILENAME ~ /\/invent\//)
        allowed = to == "hevc_common"
    if (!allowed) {
        print FILENAME ":" FNR ": " header " is not below this file" >"/dev/stderr"
        failed = 1
    }
}

END { exit failed }
