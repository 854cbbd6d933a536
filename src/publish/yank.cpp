#include "publish/yank.h"

#include <fmt/core.h>

#include "model/description.h"
#include "model/source.h"
#include "model/version.h"
#include "model/yank.h"

namespace stax {

bool yank(Registry& registry, const Reference& reference, bool undo) {
  if (reference.has_range() || !version_of(reference, reference.selector)) {
    throw Error(ErrorKind::invalid_input,
                fmt::format("{} names no version, and only ranges skip what is yanked", reference.str()),
                fmt::format("name one version's tag, like {}:1.2.0", reference.repository.str()));
  }
  const Tag tag = *reference.tag();
  const RawManifest manifest = registry.origin().manifest({.repository = reference.repository, .selector = tag.str()});
  Strings tags;
  for (const Tag& listed : registry.origin().tags(reference.repository)) tags.push_back(listed.str());
  if (yanked_among(tags).contains(tag.str()) != undo) return false;
  registry.put_manifest(reference.repository, next_yank_marker(tags, tag), manifest);
  return true;
}

}  // namespace stax
