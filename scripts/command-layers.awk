# Fails on an include in command/ that does not point downward. From the bottom up: common/,
# read/, find/, write/, prove/, tell/, and the files at the top.

function rank_of(path) {
    sub(/^command\//, "", path)
    return sub(/\/.*/, "", path) ? index(" common read find write prove tell ", " " path " ") : 99
}

/^ *# *include *".*\// {
    header = $0
    gsub(/^[^"]*"|".*/, "", header)
    if (!rank_of(header) || rank_of(header) > rank_of(FILENAME)) {
        print FILENAME ":" FNR ": " header " is not below this file" >"/dev/stderr"
        failed = 1
    }
}

# A folder's own headers are named alone, and so the top's would be.
/^ *# *include *"actions.h"/ && rank_of(FILENAME) != 99 {
    print FILENAME ":" FNR ": actions.h is not below this file" >"/dev/stderr"
    failed = 1
}

END { exit failed }
