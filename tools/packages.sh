# shellcheck shell=bash
# The Debian and Ubuntu packages that the project needs, and how the scripts get them.
product_packages=(g++ cmake ninja-build libboost-dev libboost-program-options-dev libeigen3-dev libspectra-dev libhwy-dev
    libtomlplusplus-dev nlohmann-json3-dev libfmt-dev libbenchmark-dev)
# It brings MPI and much else, and serves the kinsol plugin alone. BVPLAB_KINSOL=OFF does without.
kinsol_package=libsundials-dev
[ "${BVPLAB_KINSOL:-ON}" = OFF ] || product_packages+=("$kinsol_package")
test_packages=(libgtest-dev libgmock-dev librapidcheck-dev git make dpkg-dev file openmpi-bin fonts-dejavu-core
    python3-dev python3-venv)
# Ubuntu has Chromium only as a snap. Without a browser, the test of the report's page is skipped.
grep -qx 'ID=ubuntu' /etc/os-release 2>/dev/null || test_packages+=(chromium)

# Whether sudo is there, and needs no password or can ask for one.
can_sudo() {
    command -v sudo >/dev/null && { sudo -n true 2>/dev/null || { [ -t 0 ] && sudo -v; }; }
}

explain_without_root() {
    cat >&2 <<END
Packages are missing, and installing them takes root. Ask an administrator to run:

    apt-get install --no-install-recommends $*

Or get the libraries without root, from conda-forge, Spack or your site's modules. docs/installing.md shows how.
Then run this again with BVPLAB_INSTALL=no, and with CMAKE_PREFIX_PATH naming where they are.
END
}

install_missing() {
    [ "${BVPLAB_INSTALL:-yes}" != no ] || return 0
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian or Ubuntu. Make sure that you have what these packages hold: $*" >&2
        return
    fi
    local missing=() package as_root=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    if [ "$(id -u)" != 0 ]; then
        as_root=(sudo)
        if ! can_sudo; then
            [ "${missing[*]}" != "$kinsol_package" ] || return 0
            explain_without_root "${missing[@]}"
            exit 2
        fi
    fi
    echo "Installing the missing packages: ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# configure FOLDER [OPTION...] keeps the generator of a folder that was configured before.
configure() {
    local options=() output
    [ -f "$1/CMakeCache.txt" ] || ! command -v ninja >/dev/null || options+=(-G Ninja)
    [ -z "${BVPLAB_KINSOL:-}" ] || options+=("-DBVPLAB_KINSOL=$BVPLAB_KINSOL")
    output=$(cmake -S "$root" -B "$1" "${options[@]}" "${@:2}" 2>&1) || { echo "$output" >&2; return 1; }
    grep 'left out' <<<"$output" >&2 || true
}

# As configure, and with the Python package, whose tools and tests get an environment in FOLDER/venv.
# BVPLAB_PYTHON=OFF does without.
configure_with_python() {
    local requirements=$root/tests/python/requirements.txt
    if [ "${BVPLAB_PYTHON:-ON}" = OFF ]; then
        configure "$@" -DBVPLAB_PYTHON=OFF
        return
    fi
    if ! cmp -s "$requirements" "$1/venv/requirements.txt"; then
        if ! { python3 -m venv "$1/venv" && "$1/venv/bin/python" -m pip install --quiet -r "$requirements"; } >&2; then
            echo "The Python packages could not be installed. BVPLAB_PYTHON=OFF does without them." >&2
            return 1
        fi
        cp "$requirements" "$1/venv"
    fi
    configure "$@" -DBVPLAB_PYTHON=ON -DPython_EXECUTABLE="$(realpath "$1")/venv/bin/python"
}

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
