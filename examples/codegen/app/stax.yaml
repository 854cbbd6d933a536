layout: ../layout
registry: examples.invalid
packages:
  - fmt:debian
  - zlib:debian
  - {ref: "gperf:debian", tool: true}
