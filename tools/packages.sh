# shellcheck shell=bash
# The Debian and Ubuntu packages that the project needs, and how the scripts get them.
product_packages=(g++ cmake ninja-build libboost-dev libboost-program-options-dev libeigen3-dev libsundials-dev
    libspectra-dev libhwy-dev libtomlplusplus-dev nlohmann-json3-dev libfmt-dev libbenchmark-dev)
test_packages=(libgtest-dev libgmock-dev librapidcheck-dev git make dpkg-dev file openmpi-bin fonts-dejavu-core)
# Ubuntu has Chromium only as a snap. Without a browser, the test of the report's page is skipped.
grep -qx 'ID=ubuntu' /etc/os-release 2>/dev/null || test_packages+=(chromium)

install_missing() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian or Ubuntu. Make sure that you have what these packages hold: $*" >&2
        return
    fi
    local missing=() package as_root=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing the missing packages: ${missing[*]}" >&2
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# configure FOLDER [OPTION...] keeps the generator of a folder that was configured before.
configure() {
    local generator=(-G Ninja) output
    [ ! -f "$1/CMakeCache.txt" ] || generator=()
    output=$(cmake -S "$root" -B "$1" "${generator[@]}" "${@:2}" 2>&1) || { echo "$output" >&2; return 1; }
}

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
