#include "git/gitlinks.h"

#include <nlohmann/json.hpp>

#include "base/json.h"

namespace stax {

std::optional<Gitlinks> parse_gitlinks(std::string_view note) {
  const Json noted = Json::parse(note, nullptr, /*allow_exceptions=*/false);
  if (!noted.is_object()) return std::nullopt;
  Gitlinks links;
  for (const auto& [path, commit] : noted.items())
    links.emplace(path, checked_commit(commit.is_string() ? commit.get<std::string>() : commit.dump()));
  return links;
}

}  // namespace stax
