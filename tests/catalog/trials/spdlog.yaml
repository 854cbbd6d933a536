headers: spdlog/spdlog.h
check: (spdlog::info("{}", 1), spdlog::default_logger() != nullptr)
