# shellcheck shell=bash
# What the scripts share. Sourcing it moves to the repository's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

fail() {
    echo "$*" >&2
    exit 1
}

step() {
    echo "== $* (at $SECONDS s)" >&2
}

# Installs those of the named Debian packages that are missing. Without root it says how to; without apt it only names
# them, since they may be there under other names.
need_packages() {
    command -v dotnet >/dev/null || fail "Install the .NET 10 SDK: https://dotnet.microsoft.com/download"
    if ! command -v apt-get >/dev/null; then
        echo "This needs your system's equivalents of the Debian packages $*." >&2
        return
    fi
    local package missing=()
    for package in "$@"; do
        command -v "$package" >/dev/null ||
            [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
            missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    ((EUID == 0)) || fail "Install what is missing, then run this again: sudo apt-get install ${missing[*]}"
    apt-get update -qq >&2
    DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}" >&2
}

# Builds the C core and its tests in a folder; further arguments are CMake's.
build_native() {
    cmake -S . -B "$@" >/dev/null
    cmake --build "$1" --parallel "$(nproc)" -- --quiet
}

# Installs a program from conda-forge in a folder of artifacts, unless it is there: need_conda zig 0.15.2.
need_conda() {
    local prefix=$PWD/artifacts/$1-$2
    [[ ! -e $prefix/conda-meta/history ]] || return 0
    command -v micromamba >/dev/null || fail "Install micromamba, which fetches $1 $2 from conda-forge."
    micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge "$1=$2" >&2
}

# Runs a command, which must succeed and print a line that matches each of the patterns before "--".
expect() {
    local patterns=() pattern output
    while [[ $1 != -- ]]; do
        patterns+=("$1")
        shift
    done
    shift
    output=$("$@" 2>&1) || fail "$* failed:"$'\n'"$output"
    for pattern in "${patterns[@]}"; do
        grep --quiet -e "$pattern" <<<"$output" || fail "$* did not print '$pattern':"$'\n'"$output"
    done
}

nuget_folder() {
    local line
    line=$(dotnet nuget locals global-packages --list --force-english-output)
    echo "${line#global-packages: }"
}

# shellcheck disable=SC2034 # read by the scripts that source this one
linters=(clang-format clang-tidy shellcheck python3-flake8 python3-mypy python3-numpy)
