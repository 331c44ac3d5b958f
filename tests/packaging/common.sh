# shellcheck shell=bash
# Each test here takes the build folder and "kinsol" if that is built, and works in a new folder outside the checkout.
set -euo pipefail
build=$(cd "$1" && pwd)
source=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
set -x

# Runs the sh blocks of a page as one script. A block that opens with "```toml FILE" is saved as that file,
# and so is one with "```python FILE". The other python blocks make up one program, which runs last.
follow() {
    awk '/^```sh$/ { inside = 1; next }
         /^```(toml|python) ./ { print "cat >" $2 " <<\"END\""; inside = 2; next }
         /^```python$/ { print "cat >>page.py <<\"END\""; inside = 2; next }
         /^```/ { if (inside == 2) print "END"; inside = 0 }
         inside' "$1" >"$work/steps.sh"
    bash -e "$work/steps.sh"
    [ ! -f page.py ] || python -W error page.py
}

# Makes a git repository of the source as it stands, committed or not.
make_repository() {
    mkdir repository
    tar -C "$source" -c CMakeLists.txt README.md pyproject.toml .gitignore cmake docs examples framework harness plugins \
        problems python reports | tar -C repository -x
    git -C repository init --quiet --initial-branch=main
    git -C repository add .
    git -C repository -c user.name=test -c user.email=test@localhost commit --quiet --message=test
}
