# shellcheck shell=bash
# What the packaging scripts share.

# shellcheck source=scripts/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"

# Takes a built program, or else builds one. Moves to the project's folder, and sets `program`,
# `version`, `work` (a temporary folder) and `output` (where the result goes).
# shellcheck disable=SC2034 # The callers use them.
start_package() {
    local target=${CARGO_TARGET_DIR:-$project/target}
    (($# <= 1)) || fail "usage: $0 [PROGRAM]"
    (($# == 0)) || [[ -f $1 && -x $1 ]] || fail "$1 is not a program"
    need_rust
    (($# == 1)) || cargo build --release --locked --manifest-path "$project/Cargo.toml"
    mkdir -p "$target/packages"
    output=$(cd "$target/packages" && pwd)
    program=${1:-$target/release/tilescope}
    program=$(cd "$(dirname "$program")" && pwd)/$(basename "$program")
    version=$("$program" --version)
    version=${version#tilescope }
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    cd "$project" || exit
}

# The manual, laid out so that its links hold, and the libraries that the program embeds.
copy_documents() {
    mkdir -p "$1/assets"
    cp -R README.md docs "$1"
    cp assets/README.md assets/*.jpg "$1/assets"
    cargo tree --locked --edges normal,no-proc-macro --prefix none --format '{p}: {l}' |
        sed -e '/^tilescope /d' -e 's/ (\*)$//' | sort -u >"$1/libraries.txt"
}
