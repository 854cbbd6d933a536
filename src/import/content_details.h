#pragma once

#include <span>
#include <string>

#include "import/findings.h"

// Where a pin comes from. What is wrong with it becomes its obstacle.
namespace stax {

void pin_repository(const std::string& url, const std::string& rev, WantedLibrary& pin);
// `hash` is empty, or as in SHA256=0a1b.
void pin_archive(const std::string& url, const std::string& hash, WantedLibrary& pin);
void add_patch_file(const fs::path& file, WantedLibrary& pin);

// The arguments of one of CPM's calls, with a short form such as "gh:owner/name@1.2" spelled out, and with a NAME.
[[nodiscard]] Strings cpm_details(std::span<const std::string> arguments);

// From what FetchContent_Declare takes after the name, or from those of CPM. A relative patch starts at `folder`.
[[nodiscard]] WantedLibrary read_content_details(const std::string& name, std::span<const std::string> words,
                                                 const Location& where, const fs::path& folder);

}  // namespace stax
