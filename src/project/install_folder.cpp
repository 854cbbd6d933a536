#include "project/install_folder.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/os.h"
#include "model/manifest.h"

namespace stax {
namespace {

constexpr std::string_view kLink = "link:";
constexpr std::string_view kCopy = "copy:";
constexpr std::string_view kFlagsFile = ".installed-with";
// In the staging folder, beside the packages.
constexpr std::string_view kDiscarded = ".discarded";
constexpr std::string_view kClaimedRecord = ".claimed";
constexpr std::string_view kFinalRecord = ".final";

std::map<std::string, std::string> read_record(const fs::path& file) {
  std::map<std::string, std::string> record;
  const Json json = Json::parse(read_file(file).value_or(""), nullptr, false);
  if (!json.is_object()) return record;
  for (const auto& [name, what] : json.items()) {
    if (is_valid_name(name) && what.is_string()) record.emplace(name, what);
  }
  return record;
}

// A copy of a local package would miss its edits, so it is installed only as a link.
bool is_installable(bool is_local) { return kMakesSymlinks || !is_local; }

bool is_taken(const fs::path& path) { return fs::exists(fs::symlink_status(path)); }

fs::path record_file_in(const fs::path& folder) { return folder / "installed.json"; }

}  // namespace

InstallFolder::InstallFolder(fs::path folder, const std::vector<Installable>& packages, bool copy)
    : folder_(std::move(folder)), installed_(read_record(record_file_in(folder_))) {
  remove_abandoned_temporaries(folder_);
  const fs::path links = fs::weakly_canonical(folder_ / "packages");
  copy = copy || !kMakesSymlinks;
  for (const auto& [name, source, local] : packages) {
    if (!is_installable(local)) continue;
    // A relative link to a local package survives moving the checkout.
    wanted_.emplace(name, fmt::format("{}{}", copy && !local ? kCopy : kLink,
                                      (local ? source.lexically_relative(links) : source).string()));
  }
  for (const auto& [name, what] : wanted_) {
    if (!is_current(name)) stage(name);
  }
  if (staged_.empty() && wanted_ == installed_) return;
  create_folders(staging() / kDiscarded);
  // Every name is first claimed with no content, so that a commit that is killed is finished by the next.
  Record claimed = installed_;
  for (const std::string& name : staged_) claimed[name] = "";
  update_file(staging() / kClaimedRecord, pretty_json(claimed));
  update_file(staging() / kFinalRecord, pretty_json(wanted_));
  // Unlike a link, a copy is never looked at again, so a power cut must not tear it.
  if (copy) sync_file_system(staging());
}

bool InstallFolder::is_current(const std::string& name) const {
  const std::string& wanted = wanted_.at(name);
  std::error_code error;
  if (wanted.starts_with(kLink)) return fs::read_symlink(path_of(name), error) == wanted.substr(kLink.size());
  const auto installed = installed_.find(name);
  return installed != installed_.end() && installed->second == wanted &&
         fs::is_directory(fs::symlink_status(path_of(name)));
}

const fs::path& InstallFolder::staging() {
  if (!staging_) {
    // A folder that the user has other files in is not ours to hide.
    if (!fs::exists(folder_) || folder_.filename() == ".stax") update_file(folder_ / ".gitignore", "*\n");
    create_folders(folder_ / "packages");
    staging_ = std::make_unique<TemporaryFolder>(folder_);
  }
  return staging_->path();
}

void InstallFolder::stage(const std::string& name) {
  const bool is_ours = installed_.contains(name) || folder_.filename() == ".stax" || fs::is_symlink(path_of(name));
  if (is_taken(path_of(name)) && !is_ours) {
    throw Error(ErrorKind::local_io,
                fmt::format("{} is in the way, and stax did not put it there", path_of(name).string()),
                "move it, or choose another --out");
  }
  const std::string& wanted = wanted_.at(name);
  const fs::path source = wanted.substr(kLink.size());
  if (wanted.starts_with(kCopy)) {
    copy_tree(source, staging() / name);
  } else {
    link_or_copy(source, staging() / name);
  }
  staged_.push_back(name);
}

void InstallFolder::commit() {
  if (!staging_) return;
  const auto set_aside = [&](const std::string& name) {
    // Only a folder that can be written can move to another parent.
    if (std::error_code ignored; !fs::is_symlink(path_of(name))) {
      fs::permissions(path_of(name), fs::perms::owner_all, fs::perm_options::add, ignored);
    }
    fs::rename(path_of(name), staging() / kDiscarded / name);
  };
  fs::rename(staging() / kClaimedRecord, record_file_in(folder_));
  for (const auto& [name, what] : installed_) {
    if (!wanted_.contains(name) && is_taken(path_of(name))) set_aside(name);
  }
  for (const std::string& name : staged_) {
    const bool link_over_link = fs::is_symlink(path_of(name)) && fs::is_symlink(staging() / name);
    if (is_taken(path_of(name)) && !link_over_link) set_aside(name);
    fs::rename(staging() / name, path_of(name));
  }
  fs::rename(staging() / kFinalRecord, record_file_in(folder_));
  staging_.reset();
}

std::optional<std::string> flags_of_install(const fs::path& folder) {
  if (!fs::exists(record_file_in(folder))) return std::nullopt;
  return read_file(folder / kFlagsFile).value_or("");
}

void note_flags_of_install(const fs::path& folder, const std::string& flags) {
  if (flags_of_install(folder).value_or(flags) == flags) return;
  if (flags.empty()) return remove_tree(folder / kFlagsFile);
  update_file(folder / kFlagsFile, flags);
}

InstallDrift compare_installed(const fs::path& folder, const std::vector<Installable>& packages) {
  auto record = read_record(record_file_in(folder));
  InstallDrift drift;
  for (const auto& [name, source, local] : packages) {
    if (!is_installable(local)) continue;
    const fs::path path = folder / "packages" / name;
    const bool is_copy = record[name] == fmt::format("{}{}", kCopy, source.string());
    record.erase(name);
    if (!is_taken(path)) {
      drift.missing.push_back(name);
    } else if (fs::is_symlink(path)
                   ? fs::weakly_canonical(path.parent_path() / fs::read_symlink(path)) != fs::weakly_canonical(source)
                   : !is_copy) {
      drift.different.push_back(name);
    }
  }
  for (const auto& [name, what] : record) drift.unused.push_back(name);
  return drift;
}

void remove_installed(const fs::path& folder, const std::vector<std::string>& names) {
  if (names.empty()) return;
  auto record = read_record(record_file_in(folder));
  for (const std::string& name : names) {
    discard(folder / "packages" / name, folder);
    record.erase(name);
  }
  update_file(record_file_in(folder), pretty_json(record));
}

}  // namespace stax
