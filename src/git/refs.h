#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace stax {

inline constexpr std::string_view kTagPrefix = "refs/tags/";

// The full name of each ref of a repository, and HEAD, with its commit.
using Refs = std::map<std::string, std::string, std::less<>>;

// From the output of ls-remote. An annotated tag gives what it points to.
[[nodiscard]] Refs parse_refs(std::string_view listing);

// The full names that a short one may stand for. As in git, a tag comes before a branch.
[[nodiscard]] std::array<std::string, 3> full_names_of(const std::string& rev);
// The name among `refs` that `rev` stands for.
[[nodiscard]] std::optional<std::string> find_ref(const Refs& refs, const std::string& rev);

[[nodiscard]] bool may_be_commit(std::string_view rev) noexcept;
[[nodiscard]] bool is_full_commit(std::string_view rev) noexcept;

}  // namespace stax
