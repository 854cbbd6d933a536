#include "buildfiles/default_target.h"

#include <gtest/gtest.h>

#include "base/text.h"
#include "buildfiles/variant.h"
#include "package_folder.h"

namespace stax {
namespace {

CMakeTarget static_target(const std::string& name, const std::string& folder = "") {
  return {.name = name, .type = CMakeTarget::Type::static_library, .folder = folder};
}

CMakeTarget shared_target(const std::string& name) { return {.name = name, .type = CMakeTarget::Type::shared_library}; }

TEST(TargetChoice, GivesTheDefaultTargets) {
  using enum CMakeTarget::Type;
  for (const auto& [targets, linkage, expected] :
       std::vector<std::tuple<std::vector<CMakeTarget>, Linkage, std::string>>{
           {{static_target("x"), static_target("kit")}, Linkage::archive, "kit"},
           {{static_target("x"), static_target("y")}, Linkage::archive, "x y"},
           {{shared_target("x"), static_target("x_static")}, Linkage::archive, "x_static"},
           {{shared_target("x"), static_target("x_static")}, Linkage::shared, "x"},
           {{static_target("x"), static_target("z", "third_party/z")}, Linkage::archive, "x"},
           {{static_target("x"), static_target("helper", "tests")}, Linkage::archive, "x"},
           {{static_target("x"), {.name = "kit", .type = program}}, Linkage::archive, "x"},
           {{static_target("x"), {.name = "part", .type = object_library}}, Linkage::archive, "x"},
           {{{.name = "part", .type = object_library}}, Linkage::archive, "part"},
           {{static_target("x_main"), static_target("y_main")}, Linkage::archive, "x_main"},
       }) {
    Strings names;
    for (const CMakeTarget* target : TargetChoice(targets, "kit", {"kit"}, {"kit"}, linkage).default_targets())
      names.push_back(target->name);
    EXPECT_EQ(join(names, " "), expected);
  }
}

TEST(TargetChoice, FindsTheSameLibraryWithAnotherLinkage) {
  const std::vector targets{shared_target("x"), static_target("x-static"), shared_target("y")};

  EXPECT_EQ(twin_of(targets[0], targets, Linkage::archive), &targets.at(1));
  EXPECT_EQ(twin_of(targets[1], targets, Linkage::shared), &targets.at(0));
  EXPECT_EQ(twin_of(targets[2], targets, Linkage::archive), nullptr);
}

TEST(BuildVariant, ComesFromTheEntryThenItsOptionsThenThePolicy) {
  using enum Linkage;
  struct Row {
    std::optional<Linkage> entry;
    std::map<std::string, std::string> options;
    std::optional<Linkage> policy;
    std::optional<Linkage> asked;
    Linkage preferred;
  };
  for (const Row& row : std::vector<Row>{
           {{}, {}, {}, {}, archive},
           {{}, {}, shared, shared, shared},
           {archive, {{"BUILD_SHARED_LIBS", "ON"}}, shared, archive, archive},
           {{}, {{"BUILD_SHARED_LIBS", "ON"}}, archive, shared, shared},
           {{}, {{"KIT_SHARED", "ON"}}, archive, {}, shared},
           {{}, {{"KIT_SHARED", "OFF"}}, archive, archive, archive},
       }) {
    PackagePlan plan = plan_named("kit");
    plan.overlay.variant.linkage = row.entry;
    plan.overlay.description.cmake = CMakeSettings{.options = row.options};
    const BuildVariant variant = variant_of(plan, {.linkage = row.policy, .configuration = "Debug"});
    EXPECT_EQ(variant.linkage, row.asked);
    EXPECT_EQ(variant.configuration, "Debug");
    EXPECT_EQ(preferred_linkage(plan, variant), row.preferred);
  }
}

}  // namespace
}  // namespace stax
