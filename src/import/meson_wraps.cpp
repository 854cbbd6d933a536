#include "import/meson_wraps.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/text.h"
#include "buildfiles/call_text.h"
#include "import/content_details.h"
#include "import/sections.h"

namespace stax {
namespace {

Strings comma_separated(std::string_view list) {
  Strings items;
  for (const std::string_view item : split(list, ',')) {
    if (!trim(item).empty()) items.emplace_back(trim(item));
  }
  return items;
}

// The first arguments of the calls of a Meson function, where they are plain strings.
Strings names_given_to(std::string_view function, std::string_view code) {
  Strings names;
  for (const CallText& call : calls_of(function, code)) {
    const std::string_view name = call.at(0);
    if (name.size() > 2 && name.starts_with('\'') && name.ends_with('\''))
      names.emplace_back(name.substr(1, name.size() - 2));
  }
  return names;
}

// What the build files ask for, by whether they are those of tests.
void collect_requests(const fs::path& folder, bool is_for_tests, std::map<bool, Strings>& requests) {
  const std::string code = without_comments(read_file(folder / "meson.build").value_or(""), {"#"});
  for (const char* function : {"dependency", "subproject"})
    append(requests[is_for_tests], names_given_to(function, code));
  for (const std::string& name : names_given_to("subdir", code)) {
    if (is_word(name, "_-/") && !name.starts_with('/') && !fs::is_symlink(folder / name))
      collect_requests(folder / name, is_for_tests || names_tests(name), requests);
  }
}

bool is_only_for_tests(const WantedLibrary& wanted, const fs::path& project) {
  std::map<bool, Strings> requests;
  collect_requests(project, false, requests);
  const auto is_it = [&](const std::string& name) {
    return name == wanted.name || std::ranges::count(wanted.alternatives, name) > 0;
  };
  return std::ranges::any_of(requests[true], is_it) && std::ranges::none_of(requests[false], is_it);
}

// WrapDB counts its own changes after a hyphen, as in 1.3.1-2. Older wraps have the version only in their folder.
std::string version_of_wrap(std::map<std::string, std::string>& keys) {
  const std::string& release = keys["wrapdb_version"];
  if (!release.empty()) return release.substr(0, release.rfind('-'));
  for (const char* key : {"directory", "revision"}) {
    const std::string& text = keys[key];
    const std::string last = text.substr(text.find_last_of("-_") + 1);
    if (contains(last, ".") && Version::parse(last)) return last.substr(last.starts_with('v') ? 1 : 0);
  }
  return "";
}

void pin_wrap(std::map<std::string, std::string>& keys, const fs::path& folder, WantedLibrary& wanted) {
  wanted.kind = WantedLibrary::Kind::pin;
  const std::string& revision = keys["revision"];
  if (!keys["source_url"].empty()) {
    pin_archive(keys["source_url"], keys["source_hash"].empty() ? "" : "SHA256=" + keys["source_hash"], wanted);
  } else if (keys["kind"] == "wrap-git") {
    pin_repository(keys["url"], to_lower(revision) == "head" ? "" : revision, wanted);
    if (keys["clone-recursive"] != "true") wanted.submodules.emplace();
  } else {
    wanted.obstacle = "it comes from neither git nor the URL of an archive";
  }
  for (const std::string& patch : comma_separated(keys["diff_files"]))
    add_patch_file(folder / "packagefiles" / patch, wanted);
}

}  // namespace

std::vector<fs::path> wraps_of_project(const fs::path& folder) {
  std::vector<fs::path> files;
  for (const std::string& name : list_folder(folder / "subprojects")) {
    if (name.ends_with(".wrap")) files.push_back(folder / "subprojects" / name);
  }
  return files;
}

void read_meson_wrap(const fs::path& file, Findings& findings) {
  WantedLibrary wanted{.where = line_in(file, 1), .name = file.stem()};
  std::map<std::string, std::string> keys;
  for (const SectionLine& line : read_sections(file, "wrap-file wrap-git wrap-hg wrap-svn wrap-redirect provide")) {
    const std::size_t sign = line.text.find_first_of("=:");
    if (sign == std::string::npos)
      throw line.where.error(fmt::format("'{}' has no value", line.text), "write it like key = value");
    const std::string key = to_lower(trim(line.text.substr(0, sign)));
    const std::string value(trim(line.text.substr(sign + 1)));
    if (line.section != "provide") {
      keys["kind"] = line.section;
      keys[key] = value;
    } else if (key != "program_names") {
      append(wanted.alternatives, key == "dependency_names" ? comma_separated(value) : Strings{key});
    }
  }
  if (keys.empty()) throw wanted.where.error("this wrap names no source", "give it a [wrap-file] or a [wrap-git]");
  // Meson writes one of these for what a subproject needs.
  if (keys["kind"] == "wrap-redirect") return;
  wanted.is_for_tests = is_only_for_tests(wanted, file.parent_path().parent_path());
  // Without its overlay, the source may not build. The catalogue knows how.
  if (keys.contains("patch_filename") || keys.contains("patch_url") || keys.contains("patch_directory")) {
    wanted.version = version_of_wrap(keys);
    for (const char* key : {"patch_directory", "diff_files"}) {
      if (keys.contains(key))
        wanted.omissions.push_back({wanted.where, wanted.name, fmt::format("its {} is not applied", key)});
    }
  } else {
    pin_wrap(keys, file.parent_path(), wanted);
  }
  findings.wanted.push_back(std::move(wanted));
}

}  // namespace stax
