# shellcheck shell=sh
# Debian's archive through lists of our own in $tmp. apt's settings stay as they are.
: "${root:?}"

# shellcheck disable=SC2034 # for the callers
cache=${FFMPEG_CACHE:-${XDG_CACHE_HOME:-${HOME:-$root/build}/.cache}/ffmpeg-hevc-long-term}

private_apt() {
    tool=$1
    shift
    "$tool" -o "Dir::Etc::SourceList=${tmp:?}/sources.list" -o "Dir::Etc::SourceParts=$tmp/none" \
        -o "Dir::State::Lists=$tmp/lists" -o "Dir::Cache=$tmp/cache" \
        -o "APT::Sandbox::User=$(id -un)" "$@"
}

# shellcheck disable=SC2016 # the fields are apt's
debian_mirror() {
    {
        apt-get indextargets --format '$(REPO_URI)' 'Label: Debian'
        apt-get indextargets --no-release-info --format '$(REPO_URI)' | grep '/debian/*$'
    } 2>/dev/null | head -n 1
}

# open_own_sources: the source packages of the suites from which this system takes its binaries.
# shellcheck disable=SC2016 # the fields are apt's
open_own_sources() {
    mkdir -p "$tmp/lists/partial" "$tmp/cache" "$tmp/none"
    apt-get indextargets --format '$(ORIGIN) $(REPO_URI) $(RELEASE) $(COMPONENT)' | sort -u | awk '
        NF == 4 && ($1 == "Debian" || $1 == "Ubuntu") {
            keyring = "/usr/share/keyrings/" tolower($1) "-archive-keyring.gpg"
            print "deb-src [signed-by=" keyring "]", $2, $3, $4
        }' >"$tmp/sources.list"
    private_apt apt-get -qq update >&2 || :
}

# open_debian deb|deb-src SUITE...
open_debian() {
    kind=$1
    shift
    command -v apt-get >/dev/null || return 1
    mirror=$(debian_mirror)
    [ -n "$mirror" ] || return 1

    mkdir -p "$tmp/lists/partial" "$tmp/cache" "$tmp/none"
    for suite do
        echo "$kind [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main"
    done >"$tmp/sources.list"
    # A suite that is gone or cannot be verified is left out; the rest may do.
    private_apt apt-get -qq update >&2 || :
}
