headers: gflags/gflags.h
code: DEFINE_int32(level, 1, "");
check: gflags::SetCommandLineOption("level", "2").size() > 0
