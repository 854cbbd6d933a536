#pragma once

#include <optional>
#include <string>

#include "project/project.h"
#include "resolve/version_catalog.h"

// Which tag `stax add` takes. A series is named by its prefix, as in version_catalog.h.
namespace stax {

[[nodiscard]] bool is_range(std::string_view version);

// The newest stable version in a series that the range admits, if there is one.
[[nodiscard]] std::optional<TaggedVersion> newest_in_series(Project& project, const Source& source,
                                                            std::string_view prefix, const std::string& range = {});
// The series with the repository's latest release. It may fetch the last commit of each, to compare their dates.
[[nodiscard]] std::string newest_series(Project& project, const Source& source);
// The tag that spells a version, as in v1.2.0 or x-1_2_0. The start of a version, such as 10, means its newest. A
// range, a tag that exists and what is no version stay as they are.
[[nodiscard]] std::string selector_for(Project& project, const Source& source, const std::string& version,
                                       std::string_view prefix = {});

}  // namespace stax
