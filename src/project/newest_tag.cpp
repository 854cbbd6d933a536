#include "project/newest_tag.h"

#include "model/range.h"
#include "resolve/version_catalog.h"

namespace stax {

Source with_newest_tag(Source source, Project& project) {
  if (!has_range(source)) return source;
  const Range range = Range::parse(selector_of(source));
  const std::vector<TaggedVersion> versions = versions_among(source, project.source().tags(source));
  const TaggedVersion* best =
      best_version(versions, Policy::Select::highest, [&](const Version& one) { return range.fits(one); });
  if (best == nullptr) throw Error(ErrorKind::unresolvable, "no version fits " + lock_key(source), "widen the range");
  set_tag(source, best->tag);
  return source;
}

}  // namespace stax
