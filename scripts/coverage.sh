#!/bin/sh
# coverage.sh SERIES_DIR: line coverage of our libavcodec files under the tests.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"

base=$1
dir=$base/coverage
"$root/scripts/build.sh" "$base" coverage
find "$dir" -name '*.gcda' -exec rm {} +
TESTS=$library_suites VARIANT=coverage "$root/tests/run.sh" "$base" | grep -v '^ok'

cd "$dir"
rm -f ./*.gcov
for object in $(library_objects); do
    gcov -b -t "$object" 2>/dev/null | awk -v source="${object%.o}.c" '
        /^ *-: *0:Source:/ { ours = substr($0, length($0) - length(source) + 1) == source }
        ours' >"$(echo "${object%.o}" | tr / -).gcov"
done
awk '/^ *([0-9]+\*?|#####):/ { lines++ }
     /^ *#####:/             { missed++; print FILENAME ":" $0 }
     /^branch/               { branches++; untaken += $3 == "never" || $4 == "0%" }
     END { printf "Lines: %d of %d (%.1f%%). Branches: %d of %d (%.1f%%).\n",
                  lines - missed, lines, 100 - 100 * missed / lines,
                  branches - untaken, branches, 100 - 100 * untaken / branches }' ./*.gcov
say "the annotated sources are $dir/*.gcov"
