#pragma once

#include <string>
#include <string_view>

#include "base/file.h"
#include "model/description.h"

namespace stax {

// What GCC and Clang print for -v, while they preprocess.
struct VerboseOutput {
  std::string version;
  std::string target;
  Strings back_end;
  Strings include_folders;
  Strings absent_folders;
  Strings settings_files;  // of specs, or Clang's configuration

  explicit VerboseOutput(std::string_view output);

  // A wrapper or a configuration file may add flags that no macro tells of.
  [[nodiscard]] std::string back_end_flags() const;
  // Whether this is the compiler itself, and no wrapper around it.
  [[nodiscard]] bool comes_from(const fs::path& program) const;
};

// Each header, and each place at which another file would be found in its stead.
[[nodiscard]] Strings places_of_headers(const Strings& headers, const Strings& folders);
// `errors` is what a compiler has said when it was probed.
[[nodiscard]] Error unknown_compiler(const std::string& compiler, std::string_view errors);

}  // namespace stax
