#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "model/description.h"

// What stands between a package's build and the programs that it runs. It hands out the job slots, adds the project's
// flags, hides the machine's libraries, and notes in a journal what each program has read.
namespace stax {

// The programs that need a link among the tools.
inline constexpr std::string_view kWatchedTools = "pkg-config pkgconf curl wget git";

// If this process was started through a launcher's link, it does that link's work and gives the status to exit with.
// `arguments` start with the name that it was started by.
[[nodiscard]] std::optional<int> run_as_launcher(const Strings& arguments);

}  // namespace stax
