#include "inspect/needs.h"

#include <gmock/gmock.h>

#include "inspect/optional_parts.h"
#include "inspect/package_names.h"
#include "package_folder.h"

namespace stax {
namespace {

TEST(Needs, APackageIsFoundByItsNames) {
  using enum BuildLookup::Kind;
  const PackagePlan plan = plan_named("libpng");
  PackageContents contents{.kind = PackageContents::Kind::cmake_project};
  contents.project.name = "Picture";
  contents.project.pkg_config_modules = {"libpng16"};
  contents.project.headers = {{.to = "png.h"}};
  contents.project.targets = {{.name = "png_static", .type = CMakeTarget::Type::static_library}};
  conclude_names(plan, PackageFolder({}).files(), contents);
  const std::vector<Provider> packages{{&plan, &contents}};

  for (const auto& [lookup, is_found] : std::vector<std::pair<BuildLookup, bool>>{{{package, "PNG"}, true},
                                                                                  {{package, "picture"}, true},
                                                                                  {{pkg_config, "libpng16"}, true},
                                                                                  {{library, "png"}, true},
                                                                                  {{header, "png.h"}, true},
                                                                                  {{header, "png"}, false},
                                                                                  {{package, "ZLIB"}, false}}) {
    EXPECT_EQ(provider_for(lookup, packages) != nullptr, is_found) << lookup.name;
  }
}

TEST(Needs, AnOptionalOneGivesWayInACycle) {
  const PackagePlan a = plan_named("a");
  const PackagePlan b = plan_named("b");
  const PackageContents requires_b{.project = {.lookups = {{.name = "b", .required = true}}}, .names = {.all = {"a"}}};
  const PackageContents may_use_a{.project = {.lookups = {{.name = "a"}}}, .names = {.all = {"b"}}};

  EXPECT_THAT(order_by_needs(std::vector<Provider>{{&a, &requires_b}, {&b, &may_use_a}}), testing::ElementsAre(1, 0));
}

TEST(Needs, ProgramsAreTurnedOffOnlyIfARequirementIsMissing) {
  const PackagePlan other = plan_named("locked");
  const PackageContents locked{.names = {.all = {"locked"}}};
  for (const auto& [required, is_tool, expected] :
       std::vector<std::tuple<std::string, bool, std::string>>{{"Absent", false, "kit: extras off: TOOLS=OFF"},
                                                               {"Absent", true, ""},
                                                               {"Locked", false, ""},
                                                               {"Threads", false, ""}}) {
    PackagePlan plan = plan_named("kit");
    if (is_tool) plan.overlay.description.tools = FileTexts{{"maker", "bin/make-it"}};
    PackageContents contents{.kind = PackageContents::Kind::cmake_project};
    contents.project.options = {{.name = "TOOLS", .default_value = "ON"}};
    contents.project.optional_parts = {{"TOOLS", {{.name = required, .required = true}}, {"make-it"}, true}};
    turn_off_unmet_parts(plan, contents, std::vector<Provider>{{&other, &locked}});
    EXPECT_EQ(describe_extras(plan, contents), expected) << required;
  }
}

}  // namespace
}  // namespace stax
