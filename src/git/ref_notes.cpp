#include "git/ref_notes.h"

#include <fmt/core.h>

#include "base/text.h"
#include "git/refs.h"

namespace stax {
namespace {

fs::path ref_note(const GitSource& source, const std::string& ref, const Store& store) {
  return store.section(Section::trees) / fmt::format("{}-ref-{:.16}", digest_of_commit(source.commit).hex(),
                                                     Digest::of(source.origin() + '\n' + ref).hex());
}

}  // namespace

std::optional<std::string> known_ref(const GitSource& source, const Store& store) {
  const std::string& rev = source.rev;
  if (rev.starts_with("refs/")) return rev;
  if (rev.empty() || rev == "HEAD" || is_full_commit(rev)) return "";
  for (const std::string& ref : full_names_of(rev)) {
    if (fs::exists(ref_note(source, ref, store))) return ref;
  }
  return may_be_commit(rev) && source.commit.starts_with(to_lower(rev)) ? std::optional<std::string>("") : std::nullopt;
}

void note_ref(const GitSource& source, const std::string& ref, const Store& store) {
  store.write_note(ref_note(source, ref, store), ref);
}

}  // namespace stax
