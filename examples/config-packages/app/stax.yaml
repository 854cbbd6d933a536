layout: ../layout
registry: examples.invalid
packages:
  - spdlog:debian   # its find_package(fmt) gets the next one, not the machine's
  - fmt:debian
  - abseil:debian
