#pragma once

#include "project/compiling.h"

namespace stax {

// One call of stax_add_packages().
struct CMakeRequest {
  BuildRequest build;
  fs::path manifest;  // empty for the nearest one
  fs::path top;       // the top source folder
  fs::path root;      // the root manifest, if an earlier call has settled it
  Strings added;      // the packages that earlier calls have added
  fs::path out;       // this call's folder in the build folder
  CompileSettings compile;
  std::string build_cache;       // see Settings
  std::string build_cache_push;  // likewise
  std::string provided;          // likewise
  Strings prefixes;              // likewise
  Strings call_keywords;         // FROZEN and OFFLINE, if the call has them
  bool is_on_demand = false;     // it adds nothing yet, since the project has no call of its own
  bool may_compile = true;
};

// Resolves, fetches, updates the lock, and writes the CMake code into `request.out`. If CMake can tell by
// itself for how long that code stays right, it also gets a `record.cmake` that does so.
void generate_for_cmake(const Context& context, const CMakeRequest& request);

// Where packages have CMake files of their own, that leaves a new lock pending. CMake asks for this once they have run.
void save_pending_lock(const fs::path& pending, const fs::path& lock_file);

}  // namespace stax
