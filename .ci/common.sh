# shellcheck shell=bash
# Sourced by each step, which then runs from the top of the checkout.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# The project's files that match the patterns, those not yet committed too.
project_files() {
    local file
    git ls-files --cached --others --exclude-standard -- "$@" | while read -r file; do
        if [[ -f $file ]]; then echo "$file"; fi
    done
}

# build_in DIRECTORY MESON_OPTIONS...
build_in() {
    [[ -f $1/build.ninja ]] || meson setup "$@" >/dev/null
    ninja -C "$1"
}
