# shellcheck shell=bash
# shellcheck disable=SC2034 # The scripts that source this one use its variables.
# Sourced by the checks of what is shipped, which need Debian 12 on x86-64. Gives them a folder outside the checkout.

checks=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=backend-vk/capi/sdk/toolchain.sh
. "$checks/../toolchain.sh"
. "$checkout/tools/setup"
is_debian_12 || die "this check needs Debian 12"
install_packages binutils cmake g++ libvulkan-dev libx11-dev make pkgconf unzip

scratch=$(mktemp -d)
x_server=
clean_up() {
    if declare -F before_exit >/dev/null; then before_exit; fi
    if [[ $x_server ]]; then kill "$x_server"; fi
    rm -rf "$scratch"
}
trap clean_up EXIT

say() { printf '\n-- %s (at %d s)\n' "$*" "$SECONDS"; }

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
    "$@" >"$scratch/log" 2>&1 || die "this failed: $*"$'\n'"$(<"$scratch/log")"
}

# refused TEXT COMMAND...: the command must fail, and say that.
refused() {
    if "${@:2}" >"$scratch/log" 2>&1; then die "this should have failed: ${*:2}"; fi
    # CMake breaks its messages into lines.
    [[ $(tr -s ' \n' ' ' <"$scratch/log") == *"$1"* ]] || die "${*:2} did not say '$1': $(<"$scratch/log")"
}

# Starts a private X server, and chooses the driver whose pixels are the same on every machine.
use_xvfb_and_lavapipe() {
    local number
    mkfifo "$scratch/display"
    Xvfb -displayfd 1 -screen 0 1400x900x24 -nolisten tcp -noreset -extension GLX >"$scratch/display" 2>/dev/null &
    x_server=$!
    read -r number <"$scratch/display" || die "Xvfb did not start"
    export DISPLAY=:$number VK_ICD_FILENAMES=/usr/share/vulkan/icd.d/lvp_icd.x86_64.json
}

# unpack BUILD_ARGUMENTS...: makes one archive, and sets `sdk` to the folder that it unpacks into.
unpack() {
    local archive folder
    archive=$("$checks/../build" "$@" --out "$scratch/archives")
    folder=$(mktemp -d -p "$scratch")
    if [[ $archive == *.zip ]]; then unzip -q "$archive" -d "$folder"; else tar -xzf "$archive" -C "$folder"; fi
    sdk=$(echo "$folder"/upframe-*)
    stat -c '%s bytes: %n' "$archive" "$sdk"/{bin,lib}/*upframe.* 2>/dev/null | sed 's|/.*/||' || true
}

has_no_paths() {
    local path
    for path in "$checkout" "${CARGO_HOME:-$HOME/.cargo}" "$(target_folder)" "$HOME/." "$scratch"; do
        if grep -rlF -e "$path" "$@"; then die "these name $path"; fi
    done
}

# exports_the_api NAMES: they must be the functions that the header declares.
exports_the_api() {
    local declared
    declared=$(sed -n 's/^[A-Za-z][A-Za-z0-9_ ]*[ *]\(upframe_[a-z0-9_]*\)(.*/\1/p' <(grep -v '^static' "$sdk/include/upframe.h"))
    [[ $declared == *upframe_upscale* ]] || die "upframe.h declares no upframe_upscale"
    diff <(sort <<<"$declared") <(sort <<<"$1") || die "the library's functions are not the header's"
}

# exports_fidelityfx NAMES: they must be the five functions of that API.
exports_fidelityfx() {
    [[ $(sort <<<"$1" | xargs) == "ffxConfigure ffxCreateContext ffxDestroyContext ffxDispatch ffxQuery" ]] ||
        die "the drop-in exports these: $1"
}

# client_passes COMMAND...: runs the drop-in's C client in the current folder, which reads back what is shown through
# the tests' own layer. The client holds its pictures against those of the archive's C library.
client_passes() {
    local run parts queues compute
    mkdir -p "$scratch/witness"
    cp "$checkout/tests/c/witness.json" "$scratch/witness"
    cc -shared -fPIC -Wl,-z,nodelete "$checkout/tests/c/witness.c" -o "$scratch/witness/witness.so"
    for run in "1 0 queries mistakes upscaling mask generation swapchain-one" "4 0 swapchain-four" "1 3 swapchain-radeon"; do
        read -r queues compute parts <<<"$run"
        read -ra parts <<<"$parts"
        rm -rf shown && mkdir shown
        VK_ADD_LAYER_PATH=$scratch/witness VK_INSTANCE_LAYERS=VK_LAYER_UPFRAME_witness WITNESS_SHOWN=$PWD/shown \
            WITNESS_QUEUES=$queues WITNESS_COMPUTE=$compute quietly "$@" "${parts[@]}"
        grep "^passed: ${parts[-1]}" "$scratch/log" || die "the client stopped early: $(<"$scratch/log")"
    done
}
client_sources=("$checkout"/backend-vk/ffx/tests/client/*.c "$checkout/tests/c/host.c" "-I$checkout/tests/c")

# is_stripped_elf LIBRARY
is_stripped_elf() {
    if grep -E '\.symtab|\.debug_info' <<<"$(readelf --sections --wide "$1")"; then die "$1 is not stripped"; fi
}

# is_for_android LIBRARY: it must be arm64 code that loads with 16 KB pages, and needs only Android's own libraries.
is_for_android() {
    local segments type offset address alignment
    grep -q AArch64 <<<"$(readelf --file-header "$1")" || die "$1 is not for arm64"
    segments=$(readelf --segments --wide "$1" | awk '$1 == "LOAD" { print $1, $2, $3, $NF }')
    [[ $segments ]] || die "$1 has no segment"
    while read -r type offset address alignment; do
        ((alignment >= 16384 && (address - offset) % 16384 == 0)) ||
            die "a $type segment of $1 is not aligned for 16 KB pages: $offset $address $alignment"
    done <<<"$segments"
    if readelf --dynamic "$1" | grep NEEDED | grep -vE '\[lib(android|c|dl|log|m)\.so\]'; then
        die "$1 needs a library that Android lacks"
    fi
    is_stripped_elf "$1"
}

# is_complete SHARED_LIBRARY NM: what holds for every archive. NM is the command that lists its symbols.
is_complete() {
    local page link
    has_no_paths "$sdk"
    if grep -nE '@[A-Z_]+@' "$sdk"/{README.md,docs/*.md} "$sdk"/lib/{cmake/Upframe,pkgconfig}/*; then
        die "a blank is not filled in"
    fi
    for page in "$sdk"/README.md "$sdk"/docs/*.md; do
        while read -r link; do
            [[ -e ${page%/*}/$link ]] || die "${page#"$sdk"/} links to $link, which the archive lacks"
        done < <(grep -oP '\]\(\K[\w./-]+\.\w+(?=[#)])' "$page")
    done
    [[ -s $sdk/licenses/LICENSE-MIT && -s $sdk/licenses/LICENSE-APACHE ]] || die "Upframe's licences are missing"
    grep -q '^======== gpu-allocator v' "$sdk/licenses/rust-crates.txt" || die "a crate's licence is missing"
    grep -q '<h3>.* hashbrown-' "$sdk/licenses/rust-std.html" || die "the standard library's licences are missing"

    if "$2" --extern-only --defined-only "$sdk/lib/libupframe.a" | grep -E ' [A-Z] (.*rust_|_ZN|_RN|floor$|ceil$)' |
        grep -v ' upframe_'; then
        die "the static library defines names that others do too"
    fi
    # Names and relocations double the size.
    (($(stat -c %s "$sdk/lib/libupframe.a") < 3 * $(stat -c %s "$1"))) || die "the static library is bloated"
}

# check_upscaling_alone SYSTEM LIBRARY: makes that archive, and holds the shared library in it to 1 MB.
check_upscaling_alone() {
    say "Upscaling alone"
    unpack "$1" --features upscale
    (($(stat -c %s "$sdk/$2") <= 1000000)) || die "the library with upscaling alone is over 1,000,000 bytes"
    grep -qx -e '- Effects: upscale.' "$sdk/README.md" || die "the README does not name the effects"
    if [[ -e $sdk/layer ]] || grep -q layer/ "$sdk/README.md"; then die "the archive has more than the C library"; fi
}

# build_beside_rust COMPILER SYSTEM_LIBRARIES...: after use_toolchain, builds two programs that must succeed. One has
# Upframe's static library and another one of Rust's. The other shows that a panic is still caught after `slim`.
build_beside_rust() {
    "${RUSTC:-rustc}" --edition 2024 --target "$triple" --crate-type staticlib -C lto -O "$checks/upframe_probe.rs" \
        --out-dir "$scratch"
    "$1" -DBESIDE "$checks/probe.c" "$sdk/lib/libupframe.a" "$scratch/libupframe_probe.a" "${@:2}" -o "$scratch/beside.exe"
    "$checks/../slim" "$scratch/libupframe_probe.a" "$binutils"
    "$1" "$checks/probe.c" "$scratch/libupframe_probe.a" "${@:2}" -o "$scratch/slimmed.exe"
}

# build_sample FOLDER CMAKE_ARGUMENTS...: builds the archive's windowed sample as its README says.
build_sample() {
    quietly cmake -S "$sdk/samples/cpp" -B "$1" -DCMAKE_CXX_FLAGS='-Wall -Wextra -Wpedantic -Wshadow -Werror' "${@:2}"
    quietly cmake --build "$1"
}
