# shellcheck shell=bash
# Each test here takes the build folder and "kinsol" if that is built, and works in a new folder outside the checkout.
set -euo pipefail
build=$(cd "$1" && pwd)
source=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
set -x

# Runs the sh blocks of a page as one script. A block that opens with "```toml FILE" is saved as that file.
follow() {
    awk '/^```sh$/ { inside = 1; next }
         /^```toml ./ { print "cat >" $2 " <<\"END\""; inside = 2; next }
         /^```/ { if (inside == 2) print "END"; inside = 0 }
         inside' "$1" >"$work/steps.sh"
    bash -e "$work/steps.sh"
}
