layout: ../layout
packages:
  - ref: examples.invalid/fribidi:1.0.8
    meson: {options: {deprecated: false}}
