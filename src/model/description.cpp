#include "model/description.h"

#include "base/text.h"

namespace stax {
namespace {

// Each of these adds `more` to `own`: lists are joined, maps are merged key by key, and of two texts the later wins.
void merge(std::string& own, const std::string& more) {
  if (!more.empty()) own = more;
}

void merge(Strings& own, const Strings& more) { append(own, more); }

void merge(std::variant<std::string, Strings>& own, const std::variant<std::string, Strings>& more) {
  const bool are_lists = std::holds_alternative<Strings>(own) && std::holds_alternative<Strings>(more);
  if (are_lists) return merge(std::get<Strings>(own), std::get<Strings>(more));
  own = more;
}

void merge(TargetDescription& own, const TargetDescription& more);

template <typename Value>
void merge(std::map<std::string, Value>& own, const std::map<std::string, Value>& more) {
  for (const auto& [key, value] : more) {
    if (const auto [known, is_new] = own.emplace(key, value); !is_new) merge(known->second, value);
  }
}

void merge(SystemNeeds& own, const SystemNeeds& more) {
  merge(own.required, more.required);
  merge(own.optional, more.optional);
}

// An option may be set to nothing.
void merge_options(std::map<std::string, std::string>& own, const std::map<std::string, std::string>& more) {
  for (const auto& [name, value] : more) own[name] = value;
}

void merge(CMakeSettings& own, const CMakeSettings& more) {
  merge_options(own.options, more.options);
  merge(own.package, more.package);
  own.install = own.install || more.install;
  own.system = own.system && more.system;
  own.native = own.native || more.native;
}

void merge(MesonSettings& own, const MesonSettings& more) { merge_options(own.options, more.options); }

void merge(AutotoolsSettings& own, const AutotoolsSettings& more) {
  merge(own.options, more.options);
  merge(own.script, more.script);
  merge(own.install, more.install);
}

void merge(MakeSettings& own, const MakeSettings& more) {
  merge(own.targets, more.targets);
  merge(own.options, more.options);
  merge(own.install, more.install);
}

template <typename Value>
void merge(std::optional<Value>& own, const std::optional<Value>& more) {
  if (own && more) merge(*own, *more);
  if (!own) own = more;
}

void merge(Usage& own, const Usage& more) {
  merge(own.includes, more.includes);
  merge(own.defines, more.defines);
  merge(own.deps, more.deps);
}

void merge(TargetDescription& own, const TargetDescription& more) {
  merge(own.shared, more.shared);
  merge(own.own, more.own);
  merge(own.aliases, more.aliases);
  merge(own.sources, more.sources);
  merge(own.library, more.library);
  merge(own.standard, more.standard);
  merge(own.link, more.link);
  merge(own.system, more.system);
  own.exported = own.exported && more.exported;
}

}  // namespace

bool PlatformDescription::is_for(const Platform& wanted) const {
  return best_match({&platform, 1}, wanted).has_value() != is_for_all_others;
}

std::string PlatformDescription::key() const { return (is_for_all_others ? "!" : "") + platform.str(); }

Description Description::for_platform(const Platform& platform) const {
  Description whole = *this;
  whole.by_platform.clear();
  for (const PlatformDescription& part : by_platform) {
    if (!part.is_for(platform)) continue;
    const Description& more = part.description;
    merge(whole.targets, more.targets);
    merge(whole.tools, more.tools);
    merge(whole.env, more.env);
    merge(whole.private_env, more.private_env);
    merge(whole.cmake, more.cmake);
    merge(whole.meson, more.meson);
    merge(whole.autotools, more.autotools);
    merge(whole.make, more.make);
    merge(whole.system, more.system);
  }
  return whole;
}

}  // namespace stax
