#pragma once

#include <stax/digest.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/file.h"
#include "base/input_record.h"

namespace stax {

// The way to read whatever a user can change. Each read goes into a record, from which CMake and Bazel learn when to
// run stax again. Cheap to copy. The default one only reads.
class Inputs {
 public:
  Inputs() = default;
  // The record must outlive it.
  explicit Inputs(InputRecord& record) : record_(&record) {}

  // One whose reads go into the same record under another scope.
  [[nodiscard]] Inputs of(Input::Scope scope) const;

  // With links followed.
  [[nodiscard]] fs::file_type type_of(const fs::path& path) const;
  [[nodiscard]] bool exists(const fs::path& path) const { return type_of(path) != fs::file_type::not_found; }
  [[nodiscard]] bool is_file(const fs::path& path) const { return type_of(path) == fs::file_type::regular; }
  [[nodiscard]] bool is_folder(const fs::path& path) const { return type_of(path) == fs::file_type::directory; }
  [[nodiscard]] bool is_program(const fs::path& path) const;
  // Nothing if it is no link.
  [[nodiscard]] std::optional<fs::path> link_target(const fs::path& path) const;
  // Absolute, and free of links as far as it exists.
  [[nodiscard]] fs::path real_path(const fs::path& path) const;
  // Whether `path` exists and, with its links followed, lies in `folder`, which is a real path.
  [[nodiscard]] bool leads_inside(const fs::path& path, const fs::path& folder) const;

  // As read_file.
  [[nodiscard]] std::optional<std::string> read(const fs::path& file, std::uint64_t limit = UINT64_MAX) const;
  [[nodiscard]] Digest hash(const fs::path& file) const;
  // As list_folder. Only the names that `pattern` matches, relative to `root`, are to matter to the caller.
  [[nodiscard]] std::vector<std::string> list(const fs::path& folder) const { return list(folder, folder, "*"); }
  [[nodiscard]] std::vector<std::string> list(const fs::path& folder, const fs::path& root,
                                              std::string_view pattern) const;

  // For what is read by other means, or written. A stamp is quicker to check, and enough for stax's own files.
  void note_content(const fs::path& file) const;
  void note_stamp(const fs::path& file) const;
  void note_run_bit(const fs::path& file) const;
  void note_variable(std::string_view name, std::string_view value) const;
  void note_immutable(const fs::path& folder) const;
  void note_volatile(std::string reason) const;

 private:
  // False if there is no record, or if what it holds already stands for the path.
  [[nodiscard]] bool records(const fs::path& path) const;
  void note(Input::Kind kind, const fs::path& path, std::string_view value, std::string_view pattern = {}) const;
  void note_route(const fs::path& path) const;

  InputRecord* record_ = nullptr;
  Input::Scope scope_ = Input::Scope::project;
};

}  // namespace stax
