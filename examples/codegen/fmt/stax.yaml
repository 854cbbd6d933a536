targets:
  fmt:
    includes: [include]
    defines: [FMT_HEADER_ONLY]
