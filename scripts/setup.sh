# shellcheck shell=bash
# Set-up shared by the scripts. Each step does nothing when its work is already done.

project=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

say() {
    printf '%s\n' "$*" >&2
}

fail() {
    say "error: $*"
    exit 1
}

have() {
    command -v "$1" >/dev/null
}

has_display() {
    [[ -n ${DISPLAY:-}${WAYLAND_DISPLAY:-} || $OSTYPE != linux* ]]
}

as_root() {
    if ((EUID == 0)); then
        "$@"
    elif have sudo; then
        sudo "$@"
    else
        fail "sudo is not installed. Run this as root, then try again: $*"
    fi
}

# Installs those of the named Debian packages that are missing.
need_packages() {
    local package missing=()
    if ! have apt-get; then
        say "This is not Debian or Ubuntu, so these are taken to be installed: $*"
        return
    fi
    for package; do
        if [[ $(dpkg-query -W -f '${db:Status-Abbrev}' "$package" 2>/dev/null) != *[ih]i* ]]; then
            missing+=("$package")
        fi
    done
    ((${#missing[@]} > 0)) || return 0
    say "Installing ${missing[*]}"
    # One unreachable third-party repository should not stop the installation.
    as_root apt-get update -qq >&2 || say "The package lists could not all be updated."
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}" >&2
}

has_vulkan_driver() {
    local folder
    [[ -z ${VK_DRIVER_FILES:-}${VK_ICD_FILENAMES:-} ]] || return 0
    for folder in /etc /usr/share /usr/local/share "${XDG_DATA_HOME:-$HOME/.local/share}"; do
        if compgen -G "$folder/vulkan/icd.d/*.json" >/dev/null; then
            return 0
        fi
    done
    return 1
}

# What it takes to build and to draw, and any further packages that are named.
need_system() {
    local packages=(ca-certificates gcc libc6-dev libvulkan1 "$@")
    has_vulkan_driver || packages+=(mesa-vulkan-drivers)
    need_packages "${packages[@]}"
}

# The libraries and fonts that the window loads when it opens.
window_packages() {
    printf '%s\n' libx11-6 libx11-xcb1 libxcursor1 libxi6 libxkbcommon0 libxkbcommon-x11-0 \
        libfontconfig1 fonts-droid-fallback
}

has_cargo() {
    local wanted=$1 found
    found=$(cargo --version 2>/dev/null | cut -d ' ' -f 2) || return 1
    printf '%s\n' "$wanted" "$found" | sort -C -V
}

# Puts a recent enough cargo on PATH. An existing default toolchain and the shell's start-up
# files are left as they are.
need_rust() {
    local wanted
    wanted=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' "$project/Cargo.toml")
    has_cargo "$wanted" && return
    export PATH="${CARGO_HOME:-$HOME/.cargo}/bin:$PATH"
    has_cargo "$wanted" && return
    if ! have rustup; then
        say "Installing rustup and Rust $wanted"
        have curl || need_packages curl
        curl --proto '=https' --tlsv1.2 -fsS https://sh.rustup.rs |
            RUSTUP_INIT_SKIP_PATH_CHECK=yes sh -s -- -y --no-modify-path --profile minimal \
                --default-toolchain "$wanted" >&2
    elif [[ $(rustup toolchain list) != *"$wanted"-* ]]; then
        say "Installing Rust $wanted"
        rustup toolchain install "$wanted" --profile minimal --no-self-update >&2
    fi
    # A distribution's own cargo may stand before the proxy that rustup manages.
    PATH="$(dirname "$(rustup which --toolchain "$wanted" cargo)"):$PATH"
    export RUSTUP_TOOLCHAIN=$wanted
    has_cargo "$wanted" || fail "Rust $wanted or later is needed: see https://rustup.rs"
}
