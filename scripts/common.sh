# shellcheck shell=bash
# What the scripts share: the project's root, installing packages, and building. Messages go to standard error.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)

# shellcheck disable=SC2034  # used by the scripts that source this file
build_packages=(gcc libc6-dev make cmake cyclonedds-dev cyclonedds-tools iceoryx libiceoryx-binding-c-dev
  libxml2-dev libjansson-dev zlib1g-dev libssl-dev libwebsockets-dev liblz4-dev liblmdb-dev)
# shellcheck disable=SC2034  # likewise
fastdds_packages=(g++ fastddsgen libfastrtps-dev libfastcdr-dev libfoonathan-memory-dev libtinyxml2-dev)

say() {
  echo "$(basename "$0"): $*" >&2
}

# Without apt it cannot tell what is missing, so it lists all and lets the build be the judge.
need_packages() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    [ -f "$root/build/ddsweep" ] || say "no apt here; this needs your system's equivalents of: $*"
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  if [ "$(id -u)" -ne 0 ]; then
    command -v sudo >/dev/null || { say "there is no sudo; as root, run: apt-get install ${missing[*]}"; exit 1; }
    as_root=(sudo)
  fi
  say "installing ${missing[*]}"
  quietly "${as_root[@]}" apt-get update || say "going on with the package lists that are here"
  quietly "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${missing[@]}"
}

# Shows a command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || { echo "$output" >&2; say "failed: $*"; return 1; }
}

# build FOLDER [CMAKE_OPTION...]
build() {
  local folder=$root/$1
  shift
  [ -f "$folder/ddsweep" ] || say "building in ${folder#"$PWD"/}"
  mkdir -p "$folder"
  # Two ends started together must not build over each other.
  (
    flock 9
    if [ $# -gt 0 ] || [ ! -f "$folder/Makefile" ]; then
      quietly cmake -S "$root" -B "$folder" -G "Unix Makefiles" "$@"
    fi
    quietly cmake --build "$folder" --parallel "$(nproc)"
  ) 9>"$folder/.lock"
}
