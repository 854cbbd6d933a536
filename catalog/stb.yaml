description: Single-file libraries for images, fonts and more
git: https://github.com/nothings/stb
rev: master
targets:
  stb: {includes: [.], link: [m]}
