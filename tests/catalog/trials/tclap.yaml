headers: tclap/CmdLine.h
check: TCLAP::CmdLine("a").getMessage() == "a"
