#!/bin/sh
# run.sh SERIES_DIR [SUITE]...: run the suites in tests/suite, by default all.
set -u
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

base=$(cd "$1" && pwd) || exit 1
shift
# shellcheck disable=SC2086 # a list of names
[ $# -gt 0 ] || set -- ${TESTS:-$library_suites command containers command-sanitized manual wrapper packaging}

samples=''
# shellcheck disable=SC2034 # for the suites
[ -z "${SAMPLES-}" ] || samples=$(cd "$SAMPLES" && pwd) || exit 1
# shellcheck disable=SC2034 # for the suites
seam_cases=${samples:+$samples/../seam-cases} recordings=${samples:+$samples/../recording-cases}
# The scripts under test must not see this run's settings.
unset SAMPLES STAGE SERIES BUILD FFMPEG_SRC MAKEFLAGS MAKELEVEL
export LC_ALL=C

"$root/scripts/packages.sh" test || exit 1
make_tmp
passed=0 failed=0 skipped=0

# check NAME COMMAND...: run it in an empty folder. Any failing step fails it.
check() {
    check_name=$1
    shift
    rm -rf "$tmp/work" && mkdir "$tmp/work"
    (set -e; cd "$tmp/work"; "$@") >"$tmp/log" 2>&1 </dev/null
    # shellcheck disable=SC2181 # inside a condition, set -e would be off
    if [ $? = 0 ]; then
        passed=$((passed + 1))
        echo "ok    $suite: $check_name"
    else
        failed=$((failed + 1))
        echo "FAIL  $suite: $check_name"
        tail -n 30 "$tmp/log" | sed 's/^/      /'
    fi
}

skip() {
    skipped=$((skipped + 1))
    echo "skip  $suite: $1 ($2)"
}

# need VARIANT: bring a build up to date.
need() {
    "$root/scripts/build.sh" "$base" "$1" >"$tmp/log" 2>&1 || { tail -n 40 "$tmp/log"; exit 1; }
}

# shellcheck source=tests/suite/helpers.sh
. "$root/tests/suite/helpers.sh"
# shellcheck source=tests/suite/cases.sh
. "$root/tests/suite/cases.sh"
# shellcheck source=tests/suite/real-damage.sh
. "$root/tests/suite/real-damage.sh"
# shellcheck source=tests/suite/footage.sh
. "$root/tests/suite/footage.sh"
hm=$("$root/scripts/hm.sh") || suite=all skip 'HM as a judge' 'Debian 13 has it as hm, but it is not to be had here'
need programs
for suite do
    # shellcheck disable=SC1090
    . "$root/tests/suite/$suite.sh"
done

echo "$passed passed, $failed failed, $skipped skipped"
[ "$failed" = 0 ]
