#!/bin/sh
# run-suite.sh SERIES_DIR SUITE HM: run one suite for run.sh, and print a line for each check.
# HM may be empty. The exit status tells only whether the suite came to its end.
set -u
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

# shellcheck disable=SC2034 # for the suites
{
    base=$1 suite=$2 hm=$3 samples=${SAMPLES-}
    seam_cases=${samples:+$samples/../seam-cases}
    recordings=${samples:+$samples/../recording-cases}
    mixed=${samples:+$samples/../mixed-cases}
}
unset SAMPLES
make_tmp

# check NAME COMMAND...: run it in an empty folder. Any failing step fails it. If it leaves a
# reason in the file "unjudged", it counts as skipped.
check() {
    check_name=$1
    shift
    rm -rf "$tmp/work" && mkdir "$tmp/work"
    (set -e; cd "$tmp/work"; "$@") >"$tmp/log" 2>&1 </dev/null
    check_status=$? # inside a condition, set -e would be off
    if [ "$check_status" = 0 ] && [ -f "$tmp/work/unjudged" ]; then
        skip "$check_name" "$(cat "$tmp/work/unjudged")"
    elif [ "$check_status" = 0 ]; then
        echo "ok    $suite: $check_name"
    else
        echo "FAIL  $suite: $check_name"
        tail -n 30 "$tmp/log" | sed 's/^/      /'
    fi
}

skip() {
    echo "skip  $suite: $1 ($2)"
}

# shellcheck source=tests/suite/helpers.sh
. "$root/tests/suite/helpers.sh"
# shellcheck source=tests/suite/cases.sh
. "$root/tests/suite/cases.sh"
# shellcheck source=tests/suite/real-damage.sh
. "$root/tests/suite/real-damage.sh"
# shellcheck source=tests/suite/footage.sh
. "$root/tests/suite/footage.sh"
# shellcheck source=tests/suite/part-loss.sh
. "$root/tests/suite/part-loss.sh"
# shellcheck source=tests/suite/live-loss.sh
. "$root/tests/suite/live-loss.sh"
# shellcheck source=tests/suite/network-damage.sh
. "$root/tests/suite/network-damage.sh"
# shellcheck source=tests/suite/tracks.sh
. "$root/tests/suite/tracks.sh"
# shellcheck disable=SC1090
. "$root/tests/suite/$suite.sh"
true
