#!/usr/bin/env bash
# Unpacks Debian's Rust compiler, with its standard library for aarch64, into DIR. It installs
# nothing. For `cargo xtask neon --sysroot DIR/usr`, where rustup cannot add that target.
set -euo pipefail
mkdir -p "${1:?usage: $0 DIR}"/{lists/partial,debs}
cd "$1"
apt=(apt-get -qq -o "Dir::State::Lists=$PWD/lists" -o Dir::Cache= -o APT::Architectures::=arm64 -o APT::Architectures::=amd64)
"${apt[@]}" update
version=$(apt-cache "${apt[@]:2}" show --no-all-versions rustc-web | sed -nE 's/^Version: ([0-9]+\.[0-9]+).*/\1/p')
llvm=$(apt-cache "${apt[@]:2}" depends "libstd-rust-web-$version" | grep -om1 'libllvm[0-9]*' || true)
(cd debs && "${apt[@]}" download rustc-web libstd-rust-web-dev{,:arm64} "libstd-rust-web-$version"{,:arm64} $llvm libz3-4)
for package in debs/*.deb; do dpkg -x "$package" .; done
