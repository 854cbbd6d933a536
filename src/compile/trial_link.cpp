#include "compile/trial_link.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>
#include <set>

#include "base/text.h"
#include "compile/launchers.h"
#include "compile/machine_view.h"
#include "compile/portable_usage.h"
#include "toolchain/toolchain_files.h"
#include "usage/command_line.h"

namespace stax {
namespace {

using Symbols = std::set<std::string>;

constexpr std::size_t kSymbolsInAWarning = 3;

// Something that may supply missing symbols. Without `link`, it is the runtime of C++.
struct Supplier {
  std::string name;
  std::vector<LinkItem> link;
};

bool has_code(const Component& component) {
  return !component.location.empty() || !component.objects.empty() ||
         std::ranges::count(component.link, LinkItem::Kind::file, &LinkItem::kind) > 0;
}

std::string some_of(const Symbols& symbols) {
  Strings shown(symbols.begin(), symbols.end());
  shown.resize(std::min(shown.size(), kSymbolsInAWarning));
  return join(shown, ", ") +
         (shown.size() < symbols.size() ? fmt::format(" and {} more", symbols.size() - shown.size()) : "");
}

class TrialLinker {
 public:
  explicit TrialLinker(PackageBuild& build) : build_(build), components_(build.result.components) {
    update_file(source(), "int main(void) { return 0; }\n");
  }

  void run() {
    const std::vector<Component*> defaults = reached_from_defaults();
    std::vector<Component*> subjects = defaults;
    if (!build_.tells_languages) {
      subjects.clear();
      for (Component& component : components_) subjects.push_back(&component);
    }
    // A DLL has had to find all its symbols already.
    std::erase_if(subjects, [&](const Component* component) {
      return !has_code(*component) || !imported_dll(build_.prefix() / component->location).empty();
    });
    if (subjects.empty() || (build_.tells_languages && missing_in(subjects) == Symbols{})) return;
    // Those further down go first, since the others link them.
    for (Component* component : subjects | std::views::reverse) {
      const std::optional<Symbols> missing = complete(*component);
      if (!missing) return tell_of_failure(*component);
      if (missing->empty() || std::ranges::count(defaults, component) == 0) continue;
      build_.warn(Check::undefined_symbols,
                  fmt::format("{} uses {}, which nothing that it links has; a program that needs that part of it must "
                              "supply them, or declare the package that does",
                              component->name, some_of(*missing)));
    }
  }

 private:
  [[nodiscard]] fs::path source() const { return build_.folder() / "trial/main.c"; }

  [[nodiscard]] std::vector<Component*> reached_from_defaults() {
    Strings names = build_.result.default_components;
    std::vector<Component*> reached;
    for (std::size_t i = 0; i < names.size(); ++i) {
      const auto component = std::ranges::find(components_, names[i], &Component::name);
      if (component == components_.end()) continue;
      reached.push_back(&*component);
      for (const LinkItem& item : component->link) {
        if (item.kind == LinkItem::Kind::component && item.package.empty()) add_unique(names, {item.value});
      }
    }
    return reached;
  }

  // All but the libraries.
  [[nodiscard]] Strings link_command(Language language) {
    const Driver& driver = build_.driver();
    Strings command{compiler_link(build_, language)};
    append(command, build_.toolchain.compiler_of(language).flags);
    fs::path input = source();
    if (driver.is_msvc()) {
      input.replace_extension(".obj");
      append(command, driver.compile_arguments(source(), input));
      // If this fails, so does the link, which tells of it.
      if (!fs::exists(input)) static_cast<void>(build_.succeeds(command));
      command = {linker_link(build_)};
    }
    append(command, build_.toolchain.program_link_flags);
    append(command, driver.trial_link_arguments(input, source().replace_filename("program")));
    return command;
  }

  // Nothing if the link fails for another reason.
  [[nodiscard]] std::optional<Symbols> missing_in(const std::vector<Component*>& subjects) {
    const PrebuiltPackage own{.plan = &build_.plan,
                              .root = build_.prefix(),
                              .contents = {.components = placed_components(build_.result, build_.plan, build_.prefix(),
                                                                           build_.store_folder, build_.dependencies)},
                              .key = build_.key};
    std::vector<const PrebuiltPackage*> packages{&own};
    packages.insert(packages.end(), build_.dependencies.begin(), build_.dependencies.end());
    std::vector<LinkItem> links;
    for (const Component* subject : subjects)
      links.push_back({.value = subject->name, .package = build_.plan.name, .feature = std::string(kWholeArchive)});

    const ProbedToolchain& toolchain = build_.toolchain;
    CommandLine line = command_line_for(links, packages, {Language::c});
    const bool is_cxx = toolchain.c.command.empty() || line.link_languages.contains(Language::cxx);
    if (is_cxx) line = command_line_for(links, packages, {Language::cxx});
    // Its users compile a part of it, which may have any of the symbols.
    if (!line.lost.empty()) return Symbols{};
    if (build_.format().has_run_paths())
      line.link.push_back({.kind = LinkItem::Kind::run_path, .value = build_.prefix() / "lib"});

    Strings command = link_command(is_cxx ? Language::cxx : Language::c);
    for (const LinkItem& item : line.link) append(command, build_.driver().spell(item));
    if (build_.succeeds(command)) return Symbols{};
    Symbols missing = build_.driver().undefined_symbols(build_.last_output());
    return missing.empty() ? std::nullopt : std::optional(std::move(missing));
  }

  [[nodiscard]] std::optional<Symbols> complete(Component& component) {
    std::optional<Symbols> missing = missing_in({&component});
    if (!missing || missing->empty()) return missing;
    std::vector<Supplier> suppliers = suppliers_for(component);
    // One supplier may need another, which was of no use before.
    for (std::size_t untried = 0; untried != suppliers.size();) {
      untried = suppliers.size();
      std::erase_if(suppliers, [&](const Supplier& supplier) { return helps(supplier, component, *missing); });
    }
    return missing;
  }

  // Leaves the supplier in the component if it has some of `missing`, and updates that.
  [[nodiscard]] bool helps(const Supplier& supplier, Component& component, Symbols& missing) {
    if (missing.empty()) return false;
    const Component before = component;
    if (supplier.link.empty()) component.link_languages.insert(Language::cxx);
    for (const LinkItem& item : supplier.link) component.link.emplace_back(item).visibility.consumers = false;
    const std::optional<Symbols> left = missing_in({&component});
    if (!left || std::ranges::includes(*left, missing)) {
      component = before;
      return false;
    }
    std::erase_if(missing, [&](const std::string& symbol) { return left->contains(symbol); });
    if (!supplier.link.empty())
      build_.notes.push_back(fmt::format("{} also links {}, for {}", component.name, supplier.name, some_of(missing)));
    missing = *left;
    return true;
  }

  // The likeliest first.
  [[nodiscard]] std::vector<Supplier> suppliers_for(const Component& component) const {
    const Driver& driver = build_.driver();
    std::vector<Supplier> suppliers;
    if (!build_.toolchain.cxx.command.empty() && !component.link_languages.contains(Language::cxx))
      suppliers.emplace_back();
    for (const std::string& flag : build_.observer.flags) {
      if (driver.role_of(flag) == FlagRole::runtime_library)
        suppliers.push_back({flag, driver.parse_link_flags({flag})});
    }
    for (const PrebuiltPackage* dependency : build_.dependencies | std::views::reverse) {
      if (!dependency->is_linkable || dependency->plan->has_tool(dependency->plan->name)) continue;
      suppliers.push_back({dependency->plan->name, {link_to(*dependency, "")}});
      for (const Component& other : dependency->contents.components) {
        if (other.exported && has_code(other)) suppliers.push_back({other.name, {link_to(*dependency, other.name)}});
      }
    }
    for (const auto& [name, link] : build_.likely_links) suppliers.push_back({name, link});
    for (const Component& other : components_) {
      if (&other != &component && !other.location.empty()) suppliers.push_back({other.name, {{.value = other.name}}});
    }
    suppliers.push_back(
        {"the runtime of Fortran", driver.runtime_of(Language::fortran, build_.toolchain.cxx_identity)});
    for (const std::string_view name : toolchain_libraries(build_.toolchain.platform)) {
      if (find_library(build_, name))
        suppliers.push_back(
            {fmt::format("the library {}", name), {{.kind = LinkItem::Kind::library, .value = std::string(name)}}});
    }
    return suppliers;
  }

  // Some toolchains link no program without a board's start-up code.
  void tell_of_failure(const Component& component) {
    const std::string cause = first_error(build_.last_output());
    if (missing_in({}) != Symbols{}) {
      build_.notes.emplace_back("its link lines are not checked, as this toolchain links no plain program");
    } else {
      build_.warn(Check::undefined_symbols,
                  fmt::format("a program that links all of {} does not link:\n{}\n ", component.name,
                              replace_all(cause, build_.prefix().string() + '/', "")));
    }
  }

  PackageBuild& build_;
  std::vector<Component>& components_;
};

}  // namespace

void complete_link_lines(PackageBuild& build) {
  const DependencyUse use = build.observer.dependency_use;
  const std::size_t findings = build.notes.size() + build.result.warnings.size();
  TrialLinker(build).run();
  // A trial that has found nothing leaves no trace of the dependencies' libraries in the result.
  if (build.notes.size() + build.result.warnings.size() == findings) build.observer.dependency_use = use;
}

}  // namespace stax
