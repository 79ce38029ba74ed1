#!/bin/sh
# run.sh SERIES_DIR [SUITE]...: run the suites in tests/suite, by default all. Each has a process
# of its own, and as many run at a time as there are cores.
set -u
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

base=$(cd "$1" && pwd) || exit 1
shift
suites="$library_suites $other_suites"
has_stage "${base##*/}" mend || suites=$core_suites
# shellcheck disable=SC2086 # a list of names
[ $# -gt 0 ] || set -- ${TESTS:-$suites}

SAMPLES=${SAMPLES:+$(cd "$SAMPLES" && pwd)} || exit 1
# The scripts under test must not see this run's settings.
unset STAGE SERIES BUILD FFMPEG_SRC MAKEFLAGS MAKELEVEL
export SAMPLES LC_ALL=C

"$root/scripts/packages.sh" test || exit 1
make_tmp

# A suite names its builds in a line "# builds: ". They are made first, as suites share them.
builds=$(for suite do
             sed -n 's/^# builds: //p' "$root/tests/suite/$suite.sh" || echo none
         done | tr ' ' '\n' | sort -u)
for build in programs $builds; do
    [ "$build" != none ] || exit 1
    [ "$build" != sanitize ] || build=${VARIANT:-sanitize}
    "$root/scripts/build.sh" "$base" "$build" >"$tmp/log" 2>&1 || { tail -n 40 "$tmp/log"; exit 1; }
done
hm=$("$root/scripts/hm.sh") ||
    echo 'skip  all: HM as a judge (Debian 13 has it as hm, but it is not to be had here)' |
    tee "$tmp/all.log"

# Takes each suite that no other worker has. Making a folder succeeds for only one of them.
work() {
    for suite do
        mkdir "$tmp/$suite" 2>/dev/null || continue
        started=$(date +%s)
        "$root/tests/run-suite.sh" "$base" "$suite" "$hm" >"$tmp/$suite/log" 2>&1 ||
            echo "FAIL  $suite: the suite broke off" >>"$tmp/$suite/log"
        echo "time  $suite: $(($(date +%s) - started)) seconds" >>"$tmp/$suite/log"
        mv "$tmp/$suite/log" "$tmp/$suite.log"
    done
}

workers=''
trap 'kill $workers 2>/dev/null; exit 130' HUP INT TERM
for _ in $(seq "$(cpu_count)"); do
    work "$@" &
    workers="$workers $!"
done
for suite do
    until [ -f "$tmp/$suite.log" ]; do sleep 1; done
    cat "$tmp/$suite.log"
done
wait

cat "$tmp"/*.log | awk '{ count[substr($0, 1, 4)]++ }
    END { printf "%d passed, %d failed, %d skipped\n", count["ok  "], count["FAIL"], count["skip"]
          exit count["FAIL"] || !count["ok  "] }'
