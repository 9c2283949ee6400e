# Set-up that the other scripts share. Each `need_*` function does nothing when its tool is present.
# shellcheck shell=bash
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# Outside the checkout, so that a fresh clone does not rebuild burn.
CACHE="${SCOREGRAD_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/scoregrad-wasm}"
WASM_TARGET=wasm32-unknown-unknown
MINIMUM_RUST=1.95
export CARGO_TARGET_DIR="$CACHE/native"

say() { printf '==> %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null; }

# step TITLE: ends the step under way and starts this one. `print_step_times` lists them all.
step_times=''
step() {
  [ -z "${step_title:-}" ] || step_times+="$(printf '%6d s  %s' $((SECONDS - step_started)) "$step_title")"$'\n'
  step_title=$1 step_started=$SECONDS
  [ -z "$1" ] || say "$1"
}
print_step_times() {
  step ''
  [ -z "$step_times" ] || printf '%s%6d s  in all, for %s\n' "$step_times" "$SECONDS" "scripts/${0##*/}" >&2
  step_times=''
}
trap print_step_times EXIT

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
  # Cargo judges our crates by their files' times, so it would take another checkout's build for this one's.
  [ "$(cat "$CACHE/checkout" 2>/dev/null)" != "$PWD" ] || return 0
  rm -rf "$CACHE"/{native/*,wasm/*/*,webgpu/*/*}/.fingerprint/scoregrad-*
  mkdir -p "$CACHE" && echo "$PWD" >"$CACHE/checkout"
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

# Cargo locks its output folder, so WebGPU's long build has one of its own, and the other modules can be rebuilt meanwhile.
output_of() { if [ "$1" = webgpu ]; then echo "$CACHE/webgpu"; else echo "$CACHE/wasm"; fi; }

# wasm_cargo SUBCOMMAND [ARGUMENTS]: cargo for the wasm target, with the output folder of MODULE.
wasm_cargo() (
  subcommand=$1
  shift
  CARGO_TARGET_DIR=$(output_of "${MODULE:-}")
  export CARGO_TARGET_DIR
  # Either of these would replace the flags below, rather than add to them.
  [ -z "${RUSTFLAGS:-}${CARGO_ENCODED_RUSTFLAGS:-}" ] || say "RUSTFLAGS is left out of the wasm build"
  unset RUSTFLAGS CARGO_ENCODED_RUSTFLAGS
  export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS="-C target-feature=+simd128"
  if [ "$WASM_ROUTE" = rustup ]; then
    exec cargo "$subcommand" --locked --target "$WASM_TARGET" "$@"
  fi
  export RUSTC=/usr/bin/rustc CARGO=/usr/bin/cargo RUSTC_BOOTSTRAP=1
  # As fast as the `std` that rustup ships.
  local fast=(--config=profile.wasm.package.{core,alloc,std,compiler_builtins,dlmalloc}.opt-level=3)
  exec "$CARGO" "$subcommand" --locked --target "$WASM_TARGET" -Zbuild-std=std,panic_abort "${fast[@]}" "$@"
)

# wasm_clippy MODULE: lints a built module's bindings and back end.
wasm_clippy() {
  local driver=clippy-driver
  [ "$WASM_ROUTE" != debian ] || driver=/usr/bin/clippy-driver
  MODULE=$1 LINT_ONLY=1 CLIPPY_DRIVER=$driver RUSTC_WRAPPER=$PWD/scripts/clippy-primary \
    wasm_cargo rustc --lib --profile wasm --no-default-features --features "$(feature_of "$1")"
}

feature_of() { if [ "$1" = core ]; then echo forecaster; else echo "$1"; fi; }

# Sets BINDGEN to scripts/bindgen, which compiles in a fraction of the time that wasm-bindgen's own command takes.
need_wasm_bindgen() {
  local recipe
  recipe=$(cat scripts/bindgen/{Cargo.toml,main.rs} | cksum | cut -d' ' -f1)
  BINDGEN="$CACHE/tools/bindgen-$recipe"
  [ ! -x "$BINDGEN" ] || return 0
  say "Building wasm-bindgen"
  CARGO_TARGET_DIR="$CACHE/tools/build" cargo build --locked --manifest-path scripts/bindgen/Cargo.toml >&2
  cp "$CACHE/tools/build/debug/bindgen" "$BINDGEN.$$" && mv "$BINDGEN.$$" "$BINDGEN"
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

# Exports CHRONOS_PYTHON, an interpreter that has Chronos-2's own package, and so PyTorch.
need_chronos() {
  local own=$CACHE/tools/chronos
  install_chronos() {
    say "Installing chronos-forecasting"
    { python3 -m venv "$own" || { apt_install python3-venv && python3 -m venv --clear "$own"; }; } >&2 &&
      "$own/bin/pip" install --quiet --no-compile 'chronos-forecasting>=2' >&2
  }
  [ -n "${CHRONOS_PYTHON:-}" ] || "$own/bin/python" -c 'import chronos' 2>/dev/null || install_chronos ||
    fail "This benchmark needs the Python package chronos-forecasting. Set CHRONOS_PYTHON to an interpreter that has it."
  export CHRONOS_PYTHON=${CHRONOS_PYTHON:-$own/bin/python}
}

# Exports FIREFOX, the browser's full path.
need_firefox() {
  find_firefox() {
    command -v firefox-esr || command -v firefox || command -v /Applications/Firefox.app/Contents/MacOS/firefox
  }
  FIREFOX=${FIREFOX:-$(find_firefox || { apt_install firefox-esr && find_firefox; })} ||
    fail "The page's tests need Firefox. Install it (Debian: apt-get install firefox-esr), or set FIREFOX to its path."
  export FIREFOX
}
