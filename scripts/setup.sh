# Set-up that the other scripts share. Each `need_*` function does nothing when its tool is present.
# shellcheck shell=bash
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# Outside the checkout, so that a fresh clone does not rebuild burn.
CACHE="${SCOREGRAD_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/scoregrad-wasm}"
WASM_TARGET=wasm32-unknown-unknown
MINIMUM_RUST=1.95
export CARGO_TARGET_DIR="$CACHE/native"
export PATH="$CACHE/tools/bin:$PATH"

say() { printf '==> %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null; }

# Fails where Debian's packages cannot be installed without asking for a password.
apt_install() {
  have apt-get || return 1
  local as_root=()
  if [ "$(id -u)" != 0 ]; then
    # Nobody expects sudo from an npm command, which sets this variable.
    [ -z "${npm_lifecycle_event:-}" ] && sudo -n true 2>/dev/null || return 1
    as_root=(sudo -n)
  fi
  say "Installing $* with ${as_root[*]:+sudo }apt-get"
  ${as_root[@]+"${as_root[@]}"} apt-get update -qq >&2 &&
    ${as_root[@]+"${as_root[@]}"} env DEBIAN_FRONTEND=noninteractive \
      apt-get install -y -qq --no-install-recommends "$@" >&2
}

is_recent_rust() {
  local version
  version=$("$1" --version 2>/dev/null | cut -d' ' -f2)
  [ -n "$version" ] && [ "$(printf '%s\n' "$MINIMUM_RUST" "$version" | sort -V | head -n 1)" = "$MINIMUM_RUST" ]
}

need_rust() {
  is_recent_rust rustc || fail "Rust $MINIMUM_RUST or later is needed. Install it from https://rustup.rs, or run: rustup update"
}

need_rust_linters() {
  cargo fmt --version >/dev/null 2>&1 && cargo clippy --version >/dev/null 2>&1 && return
  rustup component add rustfmt clippy || fail "rustfmt and clippy are needed. Run: rustup component add rustfmt clippy"
}

has_wasm_target() { [ -d "$(rustc --print sysroot)/lib/rustlib/$WASM_TARGET" ]; }

has_debian_rust() {
  is_recent_rust /usr/bin/rustc && [ -x /usr/bin/clippy-driver ] && have wasm-ld-22 &&
    [ -d "$(/usr/bin/rustc --print sysroot)/lib/rustlib/src/rust/library" ]
}

# Sets WASM_ROUTE. Debian's compiler builds `std` from source, for machines where rustup cannot download.
need_wasm_compiler() {
  need_rust
  if has_wasm_target; then
    WASM_ROUTE=rustup
  elif has_debian_rust || { apt_install rustc-web cargo-web rust-web-src lld-22 rust-web-clippy && has_debian_rust; }; then
    WASM_ROUTE=debian
  elif have rustup && rustup target add "$WASM_TARGET" >&2; then
    WASM_ROUTE=rustup
  else
    fail "Rust's wasm target is needed. Run: rustup target add $WASM_TARGET"
  fi
}

# wasm_cargo SUBCOMMAND [ARGUMENTS]: cargo for the wasm target, with output in $CACHE/wasm.
wasm_cargo() (
  subcommand=$1
  shift
  export CARGO_TARGET_DIR="$CACHE/wasm"
  # Either of these would replace the flags below, rather than add to them.
  [ -z "${RUSTFLAGS:-}${CARGO_ENCODED_RUSTFLAGS:-}" ] || say "RUSTFLAGS is left out of the wasm build"
  unset RUSTFLAGS CARGO_ENCODED_RUSTFLAGS
  export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS="-C target-feature=+simd128 -C embed-bitcode=yes"
  if [ "$WASM_ROUTE" = rustup ]; then
    exec cargo "$subcommand" --locked --target "$WASM_TARGET" "$@"
  fi
  export RUSTC=/usr/bin/rustc CARGO=/usr/bin/cargo RUSTC_BOOTSTRAP=1
  exec "$CARGO" "$subcommand" --locked --target "$WASM_TARGET" -Zbuild-std=std,panic_abort "$@"
)

# wasm_clippy cpu|webgpu: lints against the module's built dependencies, which `cargo clippy` would compile again.
wasm_clippy() {
  local driver=clippy-driver
  [ "$WASM_ROUTE" != debian ] || driver=/usr/bin/clippy-driver
  RUSTC_WORKSPACE_WRAPPER=$driver wasm_cargo rustc --lib --profile "wasm-$1" --no-default-features --features "$1" \
    -- -D warnings -C opt-level=0
}

# The command's version must equal the crate's.
need_wasm_bindgen() {
  local version
  version=$(grep -A1 '^name = "wasm-bindgen"$' Cargo.lock | tail -n 1 | cut -d'"' -f2)
  [ "$(wasm-bindgen --version 2>/dev/null)" != "wasm-bindgen $version" ] || return 0
  say "Installing wasm-bindgen $version"
  CARGO_TARGET_DIR="$CACHE/tools/build" cargo install wasm-bindgen-cli --version "$version" \
    --debug --force --bin wasm-bindgen --root "$CACHE/tools" >&2
}

# The package itself runs on any Node 20. Vite and ESLint ask for more.
is_recent_node() {
  local major minor
  IFS=. read -r major minor _ < <(node --version 2>/dev/null) || return 1
  major=${major#v}
  ((major == 20 && minor >= 19 || major == 22 && minor >= 13 || major >= 24))
}

need_node_packages() {
  have npm && is_recent_node ||
    fail "Node.js 20.19+, 22.13+ or 24+ is needed, with npm. Install it from https://nodejs.org"
  [ node_modules/.package-lock.json -nt package-lock.json ] && [ -e node_modules/.bin/esbuild ] && return
  say "Installing npm packages"
  # Every package is a development one, which NODE_ENV=production would leave out. The other flags
  # undo those of an npm command that has started this build.
  npm ci --include=dev --ignore-scripts --no-global --no-dry-run --no-audit --no-fund >&2
}

# Exports CHROMIUM, the browser's full path.
need_chromium() {
  find_chromium() {
    command -v chromium || command -v chromium-browser || command -v google-chrome ||
      command -v "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"
  }
  CHROMIUM=${CHROMIUM:-$(find_chromium || { apt_install chromium fonts-liberation && find_chromium; })} ||
    fail "The browser tests need Chromium. Install it (Debian: apt-get install chromium), or set CHROMIUM to its path."
  export CHROMIUM
}

# Exports SOFFICE, LibreOffice's full path.
need_libreoffice() {
  find_soffice() { command -v soffice || command -v /Applications/LibreOffice.app/Contents/MacOS/soffice; }
  SOFFICE=${SOFFICE:-$(find_soffice || { apt_install libreoffice-calc-nogui && find_soffice; })} ||
    fail "The spreadsheet tests need LibreOffice. Install it (Debian: apt-get install libreoffice-calc-nogui), or set SOFFICE to its path."
  export SOFFICE
}

# Exports PYTHON, an interpreter that has pandas.
need_pandas() {
  has_pandas() { "$1" -c 'import pandas' 2>/dev/null && command -v "$1"; }
  find_python() { has_pandas python3 || has_pandas /usr/bin/python3; }
  PYTHON=${PYTHON:-$(find_python || { apt_install python3-pandas && find_python; })} ||
    fail "The Python recipe's test needs pandas. Install it (Debian: apt-get install python3-pandas), or set PYTHON to an interpreter that has it."
  export PYTHON
}
