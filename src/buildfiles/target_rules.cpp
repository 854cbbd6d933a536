#include "buildfiles/target_rules.h"

#include <algorithm>

#include "base/text.h"

namespace stax {
namespace {

CMakeTarget::Type type_defined_by(const listfile::Call& call) {
  using enum CMakeTarget::Type;
  if (call.name == "add_executable") return program;
  const std::string& keyword = call.at(1);
  if (keyword == "SHARED") return shared_library;
  if (keyword == "INTERFACE") return interface_library;
  if (keyword == "OBJECT") return object_library;
  return keyword == "MODULE" ? other : static_library;
}

}  // namespace

CMakeTarget* TargetRules::find(const std::string& name) {
  const auto found = index_.find(name);
  return found == index_.end() ? nullptr : &targets_[found->second];
}

void TargetRules::read(const listfile::Call& call, const std::string& folder, bool folder_is_excluded) {
  if (call.name == "add_library" || call.name == "add_executable") return define(call, folder, folder_is_excluded);
  if (call.name == "set_target_properties") return set_properties(call);
  if (call.name == "install" && call.at(0) == "TARGETS") {
    for (const std::string& name : call.up_to_keyword(1)) {
      if (CMakeTarget* installed = find(name)) installed->installed = true;
    }
  }
  CMakeTarget* target = call.name.starts_with("target_") ? find(call.at(0)) : nullptr;
  if (target == nullptr) return;
  if (call.name == "target_link_libraries") {
    for (const std::string& word : call.from(1)) {
      if (const CMakeTarget* linked = find(word)) target->links.push_back(linked->name);
    }
  } else if (call.name == "target_include_directories" && target->includes.empty()) {
    if (call.has("PUBLIC") || call.has("INTERFACE")) target->includes = {folder};
  } else if (call.name == "target_compile_options") {
    target->passes_on_options = target->passes_on_options || call.has("INTERFACE") || call.has("PUBLIC");
  }
}

void TargetRules::define(const listfile::Call& call, const std::string& folder, bool folder_is_excluded) {
  const std::string& name = call.at(0);
  if (!is_word(name, "_.+-:") || call.has("IMPORTED") || has(name)) return;
  if (call.at(1) != "ALIAS") {
    index_.emplace(name, targets_.size());
    targets_.push_back({.name = name,
                        .type = type_defined_by(call),
                        .folder = folder,
                        .excluded_from_all = folder_is_excluded || call.has("EXCLUDE_FROM_ALL")});
  } else if (CMakeTarget* aliased = find(call.at(2))) {
    aliased->aliases.push_back(name);
    index_.emplace(name, index_.at(call.at(2)));
  }
}

void TargetRules::set_properties(const listfile::Call& call) {
  for (const std::string& name : call.up_to_keyword(0)) {
    CMakeTarget* target = find(name);
    if (target == nullptr) continue;
    if (is_word(call.after("OUTPUT_NAME"), "_.+-")) target->output_name = call.after("OUTPUT_NAME");
    if (is_word(call.after("EXPORT_NAME"), "_.+-")) target->export_name = call.after("EXPORT_NAME");
  }
}

}  // namespace stax
