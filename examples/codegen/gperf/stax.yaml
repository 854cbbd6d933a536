tools:
  gperf: bin/gperf
