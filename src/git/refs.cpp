#include "git/refs.h"

#include "base/text.h"

namespace stax {

Refs parse_refs(std::string_view listing) {
  constexpr std::string_view kPeeled = "^{}";
  Refs refs;
  for (const std::string_view line : split(listing, '\n')) {
    auto [id, name] = split_once(line, '\t');
    if (!is_full_commit(id) || !(name == "HEAD" || name.starts_with("refs/"))) continue;
    if (name.ends_with(kPeeled)) name.remove_suffix(kPeeled.size());  // it follows the line of its tag
    refs[std::string(name)] = to_lower(id);
  }
  return refs;
}

std::array<std::string, 3> full_names_of(const std::string& rev) {
  return {"refs/" + rev, "refs/tags/" + rev, "refs/heads/" + rev};
}

std::optional<std::string> find_ref(const Refs& refs, const std::string& rev) {
  std::string written = rev.empty() ? "HEAD" : rev;
  if (refs.contains(written)) return written;
  for (const std::string& name : full_names_of(written)) {
    if (refs.contains(name)) return name;
  }
  return std::nullopt;
}

bool may_be_commit(std::string_view rev) noexcept {
  return rev.size() >= 4 && rev.size() <= 64 &&
         rev.find_first_not_of("0123456789abcdefABCDEF") == std::string_view::npos;
}

bool is_full_commit(std::string_view rev) noexcept {
  return (rev.size() == 40 || rev.size() == 64) && may_be_commit(rev);
}

}  // namespace stax
