#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>

namespace stax {

// What an unpacked tree was meant to have, and the files on Windows do not show. It is empty on other systems.
struct LostModes {
  std::set<std::string> programs;            // the paths of the files with a run bit
  std::map<std::string, std::string> links;  // their targets, by their paths

  [[nodiscard]] static LostModes parse(std::string_view text);
  [[nodiscard]] std::string str() const;
  [[nodiscard]] bool empty() const noexcept { return programs.empty() && links.empty(); }
};

}  // namespace stax
