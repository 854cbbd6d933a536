description: Parses command-line options in the GNU style
git: https://github.com/jarro2783/cxxopts
bazel: {from: cmake}
systemPackages: {apt: [libcxxopts-dev]}
tried: {cmake: [3.2.1], bazel: [3.2.1], windows: [3.2.1]}
