registry: examples.invalid
packages:
  - fmt:debian
  - json:debian
targets:
  greeting:
    includes: [include]
    sources: [src/*.cpp]
