description: Parses command lines into typed C++ arguments
url: https://downloads.sourceforge.net/project/tclap/tclap-{version}.tar.gz
releases:
  1.2.5: bb649f76dae35e8d0dcba4b52acfd4e062d787e6a81b43f7a4b01275153165a6
targets:
  tclap: {includes: [include]}
systemPackages: {apt: [libtclap-dev]}
tried: {cmake: [1.2.5], bazel: [1.2.5], windows: [1.2.5]}
