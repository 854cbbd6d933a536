layout: ../layout
packages:
  - ref: examples.invalid/eigen:debian
    subdir: eigen3
    targets:
      eigen: {includes: [.], defines: [EIGEN_NO_DEBUG], std: 17}
