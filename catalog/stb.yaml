description: Single-file libraries for images, fonts and more
git: https://github.com/nothings/stb
rev: master
targets:
  stb: {includes: [.], link: [m]}
systemPackages: {apt: [libstb-dev]}
tried: {cmake: [5c20573, 8b5f1f3], bazel: [5c20573], windows: [5c20573]}
