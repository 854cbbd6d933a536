layout: ../layout
packages:
  - examples.invalid/libpng:1.6.39
  - examples.invalid/zlib:1.2.13 # libpng looks for it, and so gets this copy.
