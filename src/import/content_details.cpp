#include "import/content_details.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "base/text.h"
#include "listfile/condition.h"

namespace stax {
namespace {

constexpr std::string_view kDetailKeywords =
    "NAME VERSION FORCE OPTIONS PATCHES DOWNLOAD_ONLY NO_CACHE CUSTOM_CACHE_KEY SYSTEM EXCLUDE_FROM_ALL URL URL_HASH "
    "URL_MD5 GIT_REPOSITORY GIT_TAG GIT_SUBMODULES GIT_SUBMODULES_RECURSE GIT_SHALLOW GIT_PROGRESS GIT_CONFIG "
    "GIT_REMOTE_* GITHUB_REPOSITORY GITLAB_REPOSITORY BITBUCKET_REPOSITORY SVN_* HG_* CVS_* DOWNLOAD_* UPDATE_COMMAND "
    "UPDATE_DISCONNECTED PATCH_COMMAND CONFIGURE_COMMAND BUILD_COMMAND INSTALL_COMMAND TEST_COMMAND SOURCE_DIR "
    "SOURCE_SUBDIR BINARY_DIR SUBBUILD_DIR PREFIX QUIET TIMEOUT INACTIVITY_TIMEOUT HTTP_USERNAME HTTP_PASSWORD "
    "HTTP_HEADER TLS_VERIFY TLS_VERSION TLS_CAINFO NETRC NETRC_FILE LOG_DOWNLOAD LOG_UPDATE LOG_PATCH USES_TERMINAL_* "
    "CMAKE_ARGS CMAKE_CACHE_ARGS OVERRIDE_FIND_PACKAGE FIND_PACKAGE_ARGS FIND_PACKAGE_ARGUMENTS";

struct GitHost {
  std::string_view scheme;
  std::string_view keyword;
  std::string_view address;
};

constexpr auto kCpmHosts = std::to_array<GitHost>({{"gh:", "GITHUB_REPOSITORY", "https://github.com/"},
                                                   {"gl:", "GITLAB_REPOSITORY", "https://gitlab.com/"},
                                                   {"bb:", "BITBUCKET_REPOSITORY", "https://bitbucket.org/"}});

// The values of a call, by their keywords.
class Details {
 public:
  explicit Details(std::span<const std::string> words) {
    std::string keyword;
    for (const std::string& word : words) {
      // One of CPM's options may start like a keyword.
      if (is_word(word, "_") && is_listed(kDetailKeywords, word)) {
        values_.try_emplace(keyword = word);
      } else {
        values_[keyword].push_back(word);
      }
    }
  }

  [[nodiscard]] bool has(std::string_view keyword) const { return values_.contains(keyword); }

  [[nodiscard]] Strings all(std::string_view keyword) const {
    return has(keyword) ? listfile::list_items(join(values_.find(keyword)->second, ";")) : Strings{};
  }
  [[nodiscard]] Strings unsplit(std::string_view keyword) const {
    return has(keyword) ? values_.find(keyword)->second : Strings{};
  }

  [[nodiscard]] std::string one(std::string_view keyword) const {
    const Strings values = all(keyword);
    return values.empty() ? "" : values.front();
  }

  [[nodiscard]] std::string repository() const {
    for (const GitHost& host : kCpmHosts) {
      if (has(host.keyword)) return fmt::format("{}{}.git", host.address, one(host.keyword));
    }
    return one("GIT_REPOSITORY");
  }

 private:
  std::map<std::string, Strings, std::less<>> values_;
};

Strings spelled_out(std::string uri) {
  Strings version;
  // Another '@' belongs to a user, before the host.
  if (const std::size_t at = uri.rfind('@'); at != uri.npos && uri.find_first_of("/:", at) >= uri.find('#', at)) {
    const std::size_t end = std::min(uri.find('#', at), uri.size());
    version = {"VERSION", uri.substr(at + 1, end - at - 1)};
    uri.erase(at, end - at);
  }
  const auto [address, fragment] = split_once(uri, '#');
  const bool is_git = address.ends_with("git") || address.ends_with("git/");
  Strings details{is_git ? "GIT_REPOSITORY" : "URL", std::string(address)};
  for (const GitHost& host : kCpmHosts) {
    if (to_lower(address).starts_with(host.scheme))
      details = {std::string(host.keyword), std::string(address.substr(host.scheme.size()))};
  }
  if (!fragment.empty()) append(details, {details[0] == "URL" ? "URL_HASH" : "GIT_TAG", std::string(fragment)});
  append(details, version);
  return details;
}

void read_content_source(const Details& details, WantedLibrary& pin) {
  for (const char* keyword : {"GIT_REPOSITORY", "GIT_TAG", "URL", "URL_HASH", "VERSION", "SOURCE_SUBDIR"}) {
    const std::string value = details.one(keyword);
    const bool is_lost = details.has(keyword) && value.empty() && !is_listed("VERSION SOURCE_SUBDIR", keyword);
    if (is_lost || !listfile::is_known(value)) {
      pin.obstacle = fmt::format("only a configure can tell its {}; add it by its URL", keyword);
      return;
    }
  }
  pin.version = details.one("VERSION");
  if (!details.all("DOWNLOAD_COMMAND").empty()) {
    pin.obstacle = "it has a DOWNLOAD_COMMAND; add it by its URL";
  } else if (const std::string url = details.repository(); !url.empty()) {
    std::string rev = details.one("GIT_TAG");
    if (rev.empty() && !pin.version.empty()) rev = 'v' + pin.version;
    constexpr std::string_view kRemote = "origin/";
    pin_repository(url, rev.substr(rev.starts_with(kRemote) ? kRemote.size() : 0), pin);
  } else if (details.has("URL")) {
    pin_archive(details.one("URL"), details.has("URL_MD5") ? "MD5=" : details.one("URL_HASH"), pin);
  } else if (details.has("SOURCE_DIR")) {
    pin.obstacle = "it is a folder, which the build goes on adding by itself";
  } else if (details.has("NAME") && !details.has("SVN_REPOSITORY") && !details.has("HG_REPOSITORY")) {
    // CPM then looks for it, or takes it from another package.
    pin.kind = WantedLibrary::Kind::lookup;
    pin.version = pin.version.empty() ? "" : ">=" + pin.version;
  } else {
    pin.obstacle = "it comes from neither git nor the URL of an archive";
  }
}

// False unless the command is `git apply` or `patch -p1` on files, or puts the checkout back before those run.
bool read_patch_step(const Strings& words, WantedLibrary& pin) {
  const std::string program = words.empty() ? "" : fs::path(words[0]).filename().string();
  const std::string action = words.size() > 1 ? words[1] : "";
  if (program == "git" && pin.patches.empty() && is_listed("reset restore clean stash", action)) return true;
  if (program != "patch" && (program != "git" || action != "apply")) return false;
  const std::size_t before = pin.patches.size();
  for (const std::string& word : std::span(words).subspan(program == "git" ? 2 : 1)) {
    constexpr std::string_view kHarmless =
        "< -i -p1 -Np1 -N -f -s -t -u -l -v -q -3 --3way --forward --force --batch --binary --silent --quiet --verbose "
        "--strip=1 --ignore-* --whitespace=* --no-backup-if-mismatch";
    if (is_listed(kHarmless, word)) continue;
    const std::string file = word.starts_with("--input=") ? std::string(split_once(word, '=').second) : word;
    if (!file.starts_with('/')) return false;
    add_patch_file(file, pin);
  }
  return pin.patches.size() > before;
}

void read_patch_command(const Strings& command, WantedLibrary& pin) {
  std::vector<Strings> steps(command.empty() ? 0 : 1);
  for (const std::string& word : command) {
    // What follows only keeps a second run from failing.
    if (word == "||" && is_listed("true 0", command.back())) break;
    if (word == "&&" || word == "COMMAND") {
      steps.emplace_back();
    } else {
      steps.back().push_back(word);
    }
  }
  if (!std::ranges::all_of(steps, [&](const Strings& step) { return read_patch_step(step, pin); }))
    pin.obstacle = "its PATCH_COMMAND does more than apply patch files; add it by its URL, with `patches`";
}

}  // namespace

void pin_repository(const std::string& url, const std::string& rev, WantedLibrary& pin) try {
  pin.source = GitSource{.url = checked_git_url(url), .rev = rev.empty() ? "" : checked_git_rev(rev)};
} catch (const Error& error) {
  pin.obstacle = error.cause();
}

void pin_archive(const std::string& url, const std::string& hash, WantedLibrary& pin) try {
  ArchiveSource archive{.url = checked_archive_url(url)};
  const auto [algorithm, digits] = split_once(hash, '=');
  if (to_upper(algorithm) == "SHA256") {
    archive.digest = Digest::parse("sha256:" + to_lower(digits));
  } else if (!hash.empty()) {
    pin.omissions.push_back(
        {pin.where, pin.name, fmt::format("its {} is not checked; the lock has the SHA-256 of what came", algorithm)});
  }
  pin.source = archive;
} catch (const Error& error) {
  pin.obstacle = error.cause();
}

void add_patch_file(const fs::path& file, WantedLibrary& pin) {
  pin.patches.push_back(file.lexically_normal());
  if (!fs::is_regular_file(file))
    pin.obstacle = fmt::format("its patch {} is not among the project's files", file.filename().string());
}

Strings cpm_details(std::span<const std::string> arguments) {
  Strings words(arguments.begin(), arguments.end());
  if (words.size() == 1) words.insert(words.begin(), "URI");
  if (words.size() > 1 && words[0] == "URI") {
    const Strings first = spelled_out(words[1]);
    words.insert(words.erase(words.begin(), words.begin() + 2), first.begin(), first.end());
  }
  const Details details(words);
  if (details.has("NAME")) return words;
  const std::string url = details.one("URL");
  const std::string origin = is_archive_url(url) ? ArchiveSource{url}.origin() : details.repository();
  const fs::path last = origin.substr(origin.find_last_of("/:", origin.find_last_not_of('/')) + 1);
  const fs::path name = last.has_filename() ? last : last.parent_path();
  words.insert(words.begin(), {"NAME", name.extension() == ".git" ? name.stem() : name});
  return words;
}

WantedLibrary read_content_details(const std::string& name, std::span<const std::string> words, const Location& where,
                                   const fs::path& folder) {
  const Details details(words);
  WantedLibrary pin{.where = where, .name = name, .kind = WantedLibrary::Kind::pin};
  read_content_source(details, pin);
  pin.build = listfile::is_on(details.one("DOWNLOAD_ONLY")) ? WantedLibrary::Build::never
                                                            : WantedLibrary::Build::with_cmake_lists;
  pin.subdir = details.one("SOURCE_SUBDIR");
  if (details.has("GIT_SUBMODULES")) pin.submodules = details.all("GIT_SUBMODULES");
  for (const std::string& patch : details.all("PATCHES")) add_patch_file(folder / patch, pin);
  read_patch_command(details.all("PATCH_COMMAND"), pin);
  for (const std::string& option : details.unsplit("OPTIONS")) {
    const auto [key, value] = split_once(option, ' ');
    if (!key.empty())
      pin.options.push_back({std::string(key), contains(option, " ") ? std::string(value) : "ON", where});
  }
  if (pin.source && details.has("SOURCE_DIR"))
    pin.omissions.push_back({where, name, "its files are in the store, and not in its SOURCE_DIR"});
  if (listfile::is_on(details.one("DOWNLOAD_NO_EXTRACT")) && pin.source)
    pin.obstacle = "it has DOWNLOAD_NO_EXTRACT, and stax unpacks what it fetches";
  return pin;
}

}  // namespace stax
