#pragma once

#include <string>
#include <string_view>

#include "model/description.h"

// A package's extras are its tests, examples, benchmarks, fuzzers and documentation, and warnings as errors. The words
// in a name suggest an extra, and option_effects.h checks what such an option guards. A word that is also in a name of
// the package, as "benchmark" may be, is no sign.
namespace stax {

// In lower case: "JSON_BuildTests" gives json, build and tests.
[[nodiscard]] Strings words_of(std::string_view name);

// "OFF", or "ON" for an option such as DISABLE_TESTS. Empty if the option is not about an extra.
[[nodiscard]] std::string value_without_extra(std::string_view option, const Strings& package_names);

// Whether a target or a folder of this name belongs to the extras.
[[nodiscard]] bool names_an_extra(std::string_view name, const Strings& package_names);

}  // namespace stax
