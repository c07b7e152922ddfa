# shellcheck shell=bash disable=SC2034
# Shared by the project's scripts: installs missing packages and builds. It talks on standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build_packages=(g++ cmake ninja-build libeigen3-dev libboost-dev libfmt-dev libcli11-dev
  libtomlplusplus-dev libsqlite3-dev zlib1g-dev libzip-dev libpugixml-dev gnuplot-nox)
test_packages=(catch2 libbenchmark-dev python3 r-base-core)

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# A package that is there for two architectures gives its status twice.
is_installed() {
  [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$1" 2>/dev/null) == installed* ]] ||
    { [[ $1 == gnuplot-nox ]] && command -v gnuplot >/dev/null; }
}

require_packages() {
  if ! command -v apt-get >/dev/null; then
    [[ -x $root/build/hdsim ]] ||
      echo "There is no apt here. If the build fails, install your system's versions of: $*" >&2
    return 0
  fi
  local package missing=()
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing ${missing[*]}" >&2
  as_root apt-get update -qq </dev/null >&2
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends \
    "${missing[@]}" </dev/null >&2
}

# build_preset PRESET [TARGET...]
build_preset() {
  local preset=$1 folder=$root/build/$1 jobs
  shift
  [[ $preset != default ]] || folder=$root/build
  jobs=$(getconf _NPROCESSORS_ONLN)
  # Each compiler process may need a gigabyte.
  ((jobs <= 8)) || jobs=8
  # The tasks of an array may all call ./run at once, and must not build over each other.
  mkdir -p "$folder"
  exec 9>>"$folder/.lock"
  flock 9 2>/dev/null || true
  if [[ ! -f $folder/build.ninja ]]; then
    echo "Building hdsim ($preset); the first time takes a few minutes." >&2
    cmake -S "$root" --preset "$preset" --log-level=WARNING </dev/null >&2
  fi
  cmake --build "$folder" --parallel "$jobs" --target "${@:-all}" </dev/null |
    { grep --line-buffered -v -e 'no work to do' -e 'Re-checking globbed' || true; } >&2
  exec 9>&-
}
