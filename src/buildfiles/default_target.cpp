#include "buildfiles/default_target.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "base/text.h"
#include "buildfiles/extras.h"

namespace stax {
namespace {

using Type = CMakeTarget::Type;

std::string without_lib(const std::string& name) {
  return name.size() > 3 && name.starts_with("lib") ? name.substr(3) : name;
}

// The static and the shared build of one library give the same result.
std::string without_linkage(std::string name) {
  for (const std::string_view mark : {"static", "shared", "Static", "Shared", "dynamic", "_a", "_so", "_dll"}) {
    if (name.size() > mark.size() && name.ends_with(mark)) name.resize(name.size() - mark.size());
  }
  while (name.size() > 1 && (name.ends_with('_') || name.ends_with('-'))) name.pop_back();
  return name;
}

bool is_bundled(const CMakeTarget& target) {
  constexpr std::array kFolders{"..",        "3rd_party",  "3rdparty",    "deps",        "extern",     "external",
                                "externals", "submodules", "third-party", "third_party", "thirdparty", "vendor"};
  const std::string folder = to_lower(target.folder);
  const auto parts = split(folder, '/');
  return std::ranges::find_first_of(parts, kFolders) != parts.end();
}

bool links(const CMakeTarget& user, const CMakeTarget& used) { return std::ranges::count(user.links, used.name) > 0; }

bool has_main(const CMakeTarget* target) {
  const Strings words = words_of(without_linkage(short_name(*target)));
  return !words.empty() && words.back() == "main";
}

// Leaves the list as it is if nothing would remain.
template <typename Predicate>
void drop_if(std::vector<const CMakeTarget*>& libraries, const Predicate& is_unwanted) {
  if (!std::ranges::all_of(libraries, is_unwanted)) std::erase_if(libraries, is_unwanted);
}

}  // namespace

std::string short_name(const CMakeTarget& target) { return target.name.substr(target.name.rfind(':') + 1); }

Strings library_names(const CMakeTarget& target) { return library_names(short_name(target), target.output_name); }

Strings library_names(std::string_view name, std::string_view output_name) {
  Strings names;
  for (const std::string& written : {std::string(output_name), std::string(name)}) {
    for (const std::string& form : {without_lib(written), without_linkage(without_lib(written))}) {
      if (is_word(form, "_.+-") && std::ranges::count(names, form) == 0) names.push_back(form);
    }
  }
  return names;
}

std::vector<const CMakeTarget*> linked_by(const CMakeTarget& target, std::span<const CMakeTarget> targets) {
  std::vector<const CMakeTarget*> reached{&target};
  for (std::size_t i = 0; i < reached.size(); ++i) {
    for (const std::string& link : reached[i]->links) {
      const auto other = std::ranges::find(targets, link, &CMakeTarget::name);
      if (other != targets.end() && std::ranges::count(reached, &*other) == 0) reached.push_back(&*other);
    }
  }
  return reached;
}

TargetChoice::TargetChoice(std::span<const CMakeTarget> targets, const std::string& name, const Strings& declared_names,
                           const Strings& all_names, Linkage preferred)
    : targets_(targets) {
  // Beside a static or shared library, an object library is only a part of that.
  const bool has_binaries = std::ranges::any_of(targets, &CMakeTarget::is_binary_library);
  const bool has_programs = std::ranges::count(targets, Type::program, &CMakeTarget::type) > 0;
  for (const CMakeTarget& target : targets) {
    const bool offers_objects =
        target.type == Type::object_library && !has_binaries && (!has_programs || !target.aliases.empty());
    if (target.is_library() || offers_objects) libraries_.push_back(&target);
  }
  const auto has_the_name = [&](const CMakeTarget* library) { return short_name(*library) == name; };
  find_namesake(std::ranges::any_of(libraries_, has_the_name) ? Strings{name} : declared_names);
  drop_helpers(all_names);
  drop_other_linkage(preferred);
  // Where libraries overlap, the one that is named most like the package answers.
  std::ranges::stable_partition(libraries_, [&](const CMakeTarget* library) {
    const Strings own = library_names(*library);
    return library == namesake_ || std::ranges::find_first_of(own, all_names, {}, to_lower, to_lower) != own.end();
  });
}

void TargetChoice::find_namesake(const Strings& names) {
  for (const std::string& name : names) {
    const std::string qualified = fmt::format("{0}::{0}", name);
    const auto is_named_exactly = [&](const CMakeTarget& target) {
      const bool is_linkable =
          target.is_library() ||
          (target.type == Type::object_library && std::ranges::none_of(libraries_, &CMakeTarget::is_binary_library));
      return is_linkable && (target.name == qualified || short_name(target) == name ||
                             std::ranges::count(target.aliases, qualified) > 0);
    };
    const auto is_named = [&](const CMakeTarget& target) {
      return target.is_library() && to_lower(short_name(target)) == to_lower(name);
    };
    auto found = std::ranges::find_if(targets_, is_named_exactly);
    if (found == targets_.end()) found = std::ranges::find_if(targets_, is_named);
    if (found != targets_.end()) {
      namesake_ = &*found;
      return;
    }
  }
}

void TargetChoice::drop_helpers(const Strings& names) {
  const auto drop = [&](const auto& is_helper) {
    drop_if(libraries_, [&](const CMakeTarget* library) { return library != namesake_ && is_helper(*library); });
  };
  drop(is_bundled);
  drop([](const CMakeTarget& library) { return !library.is_linkable; });
  drop([&](const CMakeTarget& library) {
    return !library.installed && names_an_extra(short_name(library) + '/' + library.folder, names);
  });
  drop([](const CMakeTarget& library) { return library.excluded_from_all && library.aliases.empty(); });
  // Beside installed libraries, such a target gathers the sources or settings that they are made of.
  const bool installs_binaries = std::ranges::any_of(
      libraries_, [](const CMakeTarget* library) { return library->installed && library->is_binary_library(); });
  drop([&](const CMakeTarget& library) {
    return installs_binaries && library.type == Type::interface_library && !library.installed &&
           library.aliases.empty();
  });
  // Such a target holds the flags of the package's own build.
  drop([](const CMakeTarget& library) {
    return library.type == Type::interface_library && library.passes_on_options && library.includes.empty() &&
           library.links.empty();
  });
}

void TargetChoice::drop_other_linkage(Linkage preferred) {
  const auto rank = [&](const CMakeTarget& library) {
    if (&library == namesake_) return 2;
    return (library.type == Type::shared_library) == (preferred == Linkage::shared) ? 1 : 0;
  };
  std::multimap<std::string, const CMakeTarget*> by_name;
  for (const CMakeTarget* library : libraries_) {
    if (!library->is_binary_library()) continue;
    for (const std::string& name : library_names(*library)) by_name.emplace(name, library);
  }
  std::set<const CMakeTarget*> dropped;
  for (const auto& [name, library] : by_name) {
    for (auto [twin, end] = by_name.equal_range(name); twin != end; ++twin) {
      if (twin->second->type != library->type && rank(*twin->second) > rank(*library)) dropped.insert(library);
    }
  }
  const bool has_binaries = !by_name.empty();
  std::erase_if(libraries_, [&](const CMakeTarget* library) {
    if (library == namesake_ || library->type != Type::interface_library) return dropped.contains(library);
    // An interface library may link a dropped library, or be the same code as headers alone.
    return std::ranges::any_of(dropped, [&](const CMakeTarget* twin) { return links(*library, *twin); }) ||
           (has_binaries && join(words_of(library->name), "").ends_with("headeronly"));
  });
}

const CMakeTarget* twin_of(const CMakeTarget& target, std::span<const CMakeTarget> targets, Linkage linkage) {
  const Type wanted = linkage == Linkage::shared ? Type::shared_library : Type::static_library;
  if (!target.is_binary_library() || target.type == wanted) return nullptr;
  const Strings names = library_names(target);
  const auto same = std::ranges::find_if(targets, [&](const CMakeTarget& other) {
    return other.type == wanted && std::ranges::any_of(library_names(other), [&](const std::string& name) {
             return std::ranges::count(names, name) > 0;
           });
  });
  return same == targets.end() ? nullptr : &*same;
}

std::vector<const CMakeTarget*> TargetChoice::default_targets() const {
  if (namesake_ != nullptr) return {namesake_};
  std::vector<const CMakeTarget*> chosen = libraries_;
  std::vector<const CMakeTarget*> mains;
  std::ranges::copy_if(libraries_, std::back_inserter(mains), has_main);
  // The main() that links the most libraries initialises the most of them.
  const auto kept =
      std::ranges::max_element(mains, {}, [&](const CMakeTarget* main) { return linked_by(*main, targets_).size(); });
  std::erase_if(chosen, [&](const CMakeTarget* library) { return has_main(library) && library != *kept; });
  return chosen;
}

}  // namespace stax
