#include "import/cmake_lists.h"

#include <algorithm>
#include <map>

#include "base/text.h"

namespace stax {
namespace {

// A setting without a value is listed, and one that comes later still counts.
void note_differences(const std::vector<Setting>& of_other_system, std::vector<Setting>& settings) {
  for (const Setting& other : of_other_system) {
    const auto is_told = [&](const Setting& own) {
      return own.name == other.name && (!own.value || own.value == other.value);
    };
    if (std::ranges::none_of(settings, is_told))
      settings.insert(settings.begin(), {other.name, std::nullopt, other.where});
  }
}

// How the readings want one library.
struct Sightings {
  WantedLibrary strongest;
  std::map<std::string, WantedLibrary::Demand> by_system;
  WantedLibrary::Demand without_tests = WantedLibrary::Demand::version_only;
  bool has_tests = false;  // in the reading that gave `strongest`

  void add(WantedLibrary wanted, const CMakeSetup& setup) {
    by_system[setup.system] = std::max(by_system[setup.system], wanted.demand);
    if (!setup.has_tests) without_tests = std::max(without_tests, wanted.demand);
    if (wanted.demand > strongest.demand) {
      strongest = std::move(wanted);
      has_tests = setup.has_tests;
    } else if (wanted.demand == strongest.demand) {
      if (setup.has_tests == has_tests) note_differences(wanted.variables, strongest.variables);
      add_unique(strongest.features, wanted.features);
      // One entry cannot be right for both, and neither would a library of the catalogue.
      if (wanted.source != strongest.source && wanted.demand > WantedLibrary::Demand::optional)
        strongest.obstacle = "its source differs from platform to platform; add it by its URLs, with `platforms`";
    }
  }

  [[nodiscard]] WantedLibrary conclude() && {
    using enum WantedLibrary::Demand;
    // A declaration alone does not tell who uses the library.
    const bool is_used = without_tests >= optional && (without_tests != declared || strongest.demand == declared);
    strongest.is_for_tests = !is_used && (strongest.demand > conditional || without_tests == version_only);
    Strings systems;
    for (const auto& [system, demand] : by_system) {
      if (demand == strongest.demand || demand == optional) systems.push_back(system);
    }
    strongest.platforms = platforms_for(systems);
    return std::move(strongest);
  }
};

bool is_same_request(const WantedLibrary& one, const WantedLibrary& other) {
  return one.kind == other.kind && one.lookup_kind == other.lookup_kind && one.name == other.name;
}

}  // namespace

CMakeReading read_cmake_lists(const fs::path& file, std::span<const ProjectSubmodule> submodules) {
  CMakeReading all;
  std::vector<Sightings> libraries;
  for (const bool has_tests : {false, true}) {
    for (const std::string& system : main_systems()) {
      const CMakeSetup setup{system, has_tests};
      CMakeReading one = read_cmake_once(file, setup, submodules);
      for (WantedLibrary& wanted : one.findings.wanted) {
        auto known = std::ranges::find_if(
            libraries, [&](const Sightings& other) { return is_same_request(wanted, other.strongest); });
        if (known == libraries.end()) known = libraries.insert(known, {.strongest = wanted, .has_tests = has_tests});
        known->add(std::move(wanted), setup);
      }
      for (LinkedName& link : one.findings.links) {
        link.is_for_tests = link.is_for_tests || has_tests;
        all.findings.links.push_back(std::move(link));
      }
      std::ranges::move(one.findings.omissions, std::back_inserter(all.findings.omissions));
      std::ranges::move(one.vcpkg_overlays, std::back_inserter(all.vcpkg_overlays));
    }
  }
  for (Sightings& library : libraries) all.findings.wanted.push_back(std::move(library).conclude());
  return all;
}

}  // namespace stax
