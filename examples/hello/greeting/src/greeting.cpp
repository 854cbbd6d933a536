#include "greeting/greeting.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

namespace greeting {

std::string greet(const std::string& person) {
  return fmt::format("Hello, {}!", nlohmann::json::parse(person).at("name").get<std::string>());
}

}  // namespace greeting
