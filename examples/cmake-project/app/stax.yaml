layout: ../layout
packages:
  - ref: examples.invalid/googletest:debian
    cmake:
      package: GTest                # for find_package(GTest)
      options: {BUILD_GMOCK: OFF}   # seen by this package alone
