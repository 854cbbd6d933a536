description: Encodes and decodes lossless audio in the FLAC format
cpe: "cpe:2.3:a:flac_project:flac"
git: https://github.com/xiph/flac
aliases: [libflac, flac++]
needs: [libogg]
cmake: {options: {BUILD_PROGRAMS: OFF, INSTALL_MANPAGES: OFF}}
features:
  tools: {cmake: {options: {BUILD_PROGRAMS: ON}}}
systemPackages: {apt: [libflac++-dev, libflac-dev]}
tried: {cmake: [1.4.2, 1.5.0], bazel: [1.5.0]}
