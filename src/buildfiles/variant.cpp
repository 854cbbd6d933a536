#include "buildfiles/variant.h"

#include <algorithm>

#include "buildfiles/extras.h"
#include "listfile/condition.h"

namespace stax {
namespace {

Linkage shared_if(bool is_shared) { return is_shared ? Linkage::shared : Linkage::archive; }

BuildVariant variant_in_options(const Description& description) {
  BuildVariant variant;
  for (const auto& [name, value] : description.cmake.value_or(CMakeSettings{}).options) {
    if (name == "BUILD_SHARED_LIBS") variant.linkage = shared_if(listfile::is_on(value));
    if (name == "CMAKE_BUILD_TYPE") variant.configuration = value;
  }
  for (const auto& [name, value] : description.meson.value_or(MesonSettings{}).options) {
    if (name == "default_library") variant.linkage = shared_if(value != "static");
  }
  for (const std::string& option : description.autotools.value_or(AutotoolsSettings{}).options) {
    if (option == "--enable-shared" || option == "shared") variant.linkage = Linkage::shared;
    if (option == "--disable-shared" || option == "no-shared") variant.linkage = Linkage::archive;
  }
  return variant;
}

// Such as FOO_BUILD_SHARED, which only the package itself knows.
bool turns_on_shared_libraries(const PackagePlan& package) {
  return std::ranges::any_of(package.cmake().options, [](const auto& option) {
    return std::ranges::count(words_of(option.first), "shared") > 0 && listfile::is_on(option.second);
  });
}

}  // namespace

BuildVariant variant_of(const PackagePlan& package, const BuildVariant& policy) {
  BuildVariant variant = package.overlay.variant;
  variant.fill_from(variant_in_options(package.description()));
  // A switch that is the package's own is left to act by itself.
  const bool has_own_switch = turns_on_shared_libraries(package) && policy.linkage == Linkage::archive;
  variant.fill_from({.linkage = has_own_switch ? std::nullopt : policy.linkage, .configuration = policy.configuration});
  return variant;
}

Linkage preferred_linkage(const PackagePlan& package, const BuildVariant& variant) {
  return variant.linkage.value_or(shared_if(turns_on_shared_libraries(package)));
}

}  // namespace stax
