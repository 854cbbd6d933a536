#pragma once
#include <string>

namespace greeting {

// Greets the "name" of a JSON object.
[[nodiscard]] std::string greet(const std::string& person);

}  // namespace greeting
