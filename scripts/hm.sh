#!/bin/sh
# hm.sh [encoder]: print the path of a program that runs the reference decoder or encoder:
# the installed one, or Debian 13's, unpacked in the cache beside its libc. Exits 3 without one.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$root/scripts/lib.sh"
# shellcheck source=scripts/debian.sh
. "$root/scripts/debian.sh"

unpack() {
    say "looking for HM among Debian's packages"
    open_debian deb trixie || return 1
    (cd "$tmp" && private_apt apt-get -qq download hm/trixie libc6/trixie libstdc++6/trixie libgcc-s1/trixie >&2) ||
        return 1
    for package in "$tmp"/*.deb; do
        dpkg-deb -x "$package" "$tmp/hm" || return 1
    done
    cat >"$tmp/hm/decode" <<'SCRIPT'
#!/bin/sh
for loader in "${0%/*}"/usr/lib/*/ld-linux*; do
    exec "$loader" --library-path "${loader%/*}" "${0%/*}"/usr/bin/TAppDecoderStatic "$@"
done
SCRIPT
    chmod +x "$tmp/hm/decode"
    # The rename keeps a partial copy from ever being found.
    mkdir -p "$cache" && mv "$tmp/hm" "$cache/partial$$" && mv "$cache/partial$$" "$cache/hm"
}

# It is run as the decoder is. The rename keeps a partial script from ever being found.
find_encoder() {
    [ -x "$cache/hm/decode" ] || unpack || return 1
    if [ ! -x "$cache/hm/encode" ]; then
        sed s/TAppDecoder/TAppEncoder/ "$cache/hm/decode" >"$cache/partial$$"
        chmod +x "$cache/partial$$"
        mv "$cache/partial$$" "$cache/hm/encode"
    fi
    echo "$cache/hm/encode"
}

make_tmp
if [ "${1-}" = encoder ]; then
    command -v TAppEncoderStatic || command -v TAppEncoder || find_encoder || exit 3
    exit
fi
command -v TAppDecoderStatic || command -v TAppDecoder ||
    { { [ -x "$cache/hm/decode" ] || unpack; } && echo "$cache/hm/decode"; } || exit 3
