layout: ../layout
registry: examples.invalid
packages:
  - zlib:debian
  - texts:1.0.0
