#pragma once

#include <chrono>
#include <mutex>
#include <optional>
#include <string>
#include <unordered_map>

#include "compile/record.h"
#include "compile/toolchain_contents.h"
#include "store/file_hashes.h"

namespace stax {

// The names of facts. That of another language's compiler is the language's, and that of a place is its placeholder.
inline constexpr const char* kProcessorFact = "processor";
inline constexpr const char* kStoreFact = "store";
inline constexpr const char* kAssemblerAndLinkerFact = "assembler and linker";

// This machine, as one toolchain sees it. It tells what the names of a record lead to, both when the record is written
// and when it is checked. What it looks at goes into the run's inputs. Any thread may call it.
class Machine {
 public:
  // All must outlive it.
  Machine(const ProbedToolchain& toolchain, const CompilerProbe& probe, const Environment& environment,
          FileHashes& hashes, const Store& store);

  [[nodiscard]] const ProbedToolchain& toolchain() const noexcept { return toolchain_; }
  [[nodiscard]] const CompilerProbe& probe() const noexcept { return probe_; }
  [[nodiscard]] const ToolchainContents& contents() const;

  // The search path of a lookup. It is empty for those that have none.
  [[nodiscard]] const Strings& folders_of(Lookup lookup) const;
  // Each file that the name leads to, hidden or not, in the order of the search.
  [[nodiscard]] Strings matches(Lookup lookup, const std::string& name, std::size_t most = SIZE_MAX) const;
  [[nodiscard]] bool is_hidden(Lookup lookup, const std::string& name) const;
  // Its state for a record, with the first `count` matches. For 0, it is empty unless one of them is visible.
  [[nodiscard]] std::string state_of(Lookup lookup, const std::string& name, std::size_t count) const;
  // The command for a language other than C and C++. Empty if there is none.
  [[nodiscard]] Strings compiler_for(const LanguageNames& language) const;

  // Such as "/usr/include/zlib.h has changed", for the first name that leads to something else here. Empty if there is
  // none. Dependencies are not its business.
  [[nodiscard]] std::string difference_from(const Record& record) const;
  // The files of the record that a build sees only if they are shown or named to it.
  [[nodiscard]] Strings shown_files_in(const Record& record) const;
  [[nodiscard]] bool is_written_meanwhile(const fs::path& file) const;
  // A file of the record that was written during this run, and so may not be what a build has read.
  [[nodiscard]] std::optional<std::string> file_written_meanwhile(const Record& record) const;

 private:
  [[nodiscard]] Strings search_path_of(Lookup lookup) const;
  [[nodiscard]] Strings prefixes(bool for_configs) const;
  [[nodiscard]] Strings config_files(const std::string& pattern) const;
  [[nodiscard]] fs::file_type type_of(const std::string& path) const;
  [[nodiscard]] std::string hash_of(const std::string& file) const;
  [[nodiscard]] std::string hash_of_match(Lookup lookup, const std::string& file) const;
  [[nodiscard]] std::string fact(const std::string& name) const;
  [[nodiscard]] std::string describe_change(Lookup lookup, const std::string& name, const std::string& state) const;

  const ProbedToolchain& toolchain_;
  const CompilerProbe& probe_;
  const Environment& environment_;
  FileHashes& hashes_;
  const Store& store_;
  std::chrono::system_clock::time_point start_ = std::chrono::system_clock::now();

  // What it has looked up so far.
  mutable std::recursive_mutex mutex_;
  mutable std::optional<ToolchainContents> contents_;
  mutable std::map<Lookup, Strings> folders_;
  mutable std::unordered_map<std::string, fs::file_type> types_;
  mutable std::unordered_map<std::string, std::string> known_hashes_;
  mutable std::unordered_map<std::string, std::string> facts_;
};

[[nodiscard]] Lookup header_lookup(Language language);
// The same search with nothing hidden.
[[nodiscard]] Lookup unhidden(Lookup lookup);

}  // namespace stax
