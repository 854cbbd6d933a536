description: Divides integers by multiplying with a precomputed inverse
git: https://github.com/Maratyszcza/FXdiv
rev: master
systemPackages: {apt: [libfxdiv-dev]}
tried: {cmake: [2020.4.17], bazel: [2020.4.17], windows: [2020.4.17]}
