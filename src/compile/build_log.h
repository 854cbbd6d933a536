#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/process.h"

namespace stax {

// What one command has printed. Of a long output it keeps the start, the first error and the end.
class CommandOutput {
 public:
  void add(std::string_view piece);

  [[nodiscard]] std::string text() const { return start_ + after_start(); }
  [[nodiscard]] const std::string& start() const noexcept { return start_; }
  [[nodiscard]] std::string after_start() const;
  [[nodiscard]] bool tells_of_full_disk() const noexcept { return tells_of_full_disk_; }

 private:
  std::string start_;
  std::string error_;
  std::string end_;
  std::string window_;  // the last piece, with the end of the one before
  bool has_gap_ = false;
  bool tells_of_full_disk_ = false;
};

// In seconds.
struct CommandTimes {
  double seconds = 0;
  bool is_one_job = false;
  std::vector<double> compiles;
  std::vector<double> links;
};

// The log of one package, for all its attempts.
class BuildLog {
 public:
  // It replaces the file, which may be another user's.
  explicit BuildLog(fs::path file);

  [[nodiscard]] const fs::path& file() const noexcept { return file_; }
  void write(std::string_view text) const;
  void write(const CommandTimes& times) const;

  struct Outcome {
    int status = 0;
    CommandOutput output;
  };
  // The output passes through a pipe in `scratch`, so it is seen even if the disk is full.
  [[nodiscard]] Outcome run(const Command& command, const Environment& environment, const fs::path& scratch) const;

 private:
  fs::path file_;
  FileHandle handle_;
};

// The output from its first error on, without the lines by which CMake tells of its progress.
[[nodiscard]] std::string all_errors(std::string_view output);

// The first error in a build's output, with the indented lines that follow it. Without any, the end of the output.
[[nodiscard]] std::string first_error(std::string_view output);

}  // namespace stax
