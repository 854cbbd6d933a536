headers: flatbuffers/flatbuffers.h flatbuffers/idl.h
check: flatbuffers::Parser().Parse("table A {}")
