headers: benchmark/benchmark.h
check: benchmark::CPUInfo::Get().num_cpus > 0
