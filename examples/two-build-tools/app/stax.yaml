layout: ../layout
registry: examples.invalid
policy: {build: cached}
packages:
  - libpng:1.6.39
  - zlib:1.2.13 # libpng looks for it, and so gets this copy.
