#include "format/lock_file.h"

#include <fmt/core.h>

#include <map>
#include <nlohmann/json.hpp>

#include "base/text.h"
#include "format/document.h"
#include "format/saved_text.h"
#include "format/yaml_list.h"
#include "model/git_source.h"

namespace stax {
namespace {

constexpr int kLockVersion = 1;

LockEntry read_entry(const Value& value) {
  Fields fields(value);
  LockEntry entry{.resolved = fields.text("resolved"),
                  .overridden_to = fields.text("overriddenTo"),
                  .pinned_by = fields.text("pinnedBy")};
  if (const Value* dependencies = fields.find("dependencies")) {
    for (const Value& key : dependencies->items()) entry.dependencies.push_back(key.text());
  }
  if (const Value* digest = fields.find("digest")) {
    entry.digest = digest->parsed(Digest::parse);
  } else if (!fields.flag("absent")) {
    throw value.where.error(fmt::format("'{}' has no digest", value.key));
  }
  if (const Value* commit = fields.find("commit")) entry.commit = commit->parsed(checked_commit);
  if (const Value* platforms = fields.find("platforms")) {
    for (const Value& platform : platforms->members())
      entry.platforms.emplace(platform.key, platform.parsed(Digest::parse));
  }
  return entry;
}

Json entry_to_json(const LockEntry& entry) {
  Json object{{"dependencies", entry.dependencies}};
  if (entry.digest) object["digest"] = entry.digest->str();
  if (!entry.digest) object["absent"] = true;
  if (!entry.commit.empty()) object["commit"] = entry.commit;
  if (!entry.resolved.empty()) object["resolved"] = entry.resolved;
  if (!entry.overridden_to.empty()) object["overriddenTo"] = entry.overridden_to;
  if (!entry.pinned_by.empty()) object["pinnedBy"] = entry.pinned_by;
  for (const auto& [platform, digest] : entry.platforms) object["platforms"][platform] = digest.str();
  return object;
}

// Read from the text, so that it also holds for a file that this version cannot parse.
void refuse_newer_version(std::string_view text, std::string_view file) {
  constexpr std::string_view kKey = "\"lockVersion\"";
  for (std::size_t at = text.find(kKey); at != std::string_view::npos; at = text.find(kKey, at + 1)) {
    const std::string_view value = trim(split_once(text.substr(at), ':').second);
    const std::string_view number = value.substr(0, value.find_first_not_of("0123456789"));
    if (number.size() > 1 || number > std::to_string(kLockVersion)) {
      throw Error(ErrorKind::invalid_input,
                  fmt::format("{} has lockVersion {}, and this stax reads up to {}", file, number, kLockVersion),
                  "upgrade stax");
    }
  }
}

// The parser would keep the last of them in silence. `text` is valid JSON.
void refuse_duplicate_keys(std::string_view text, std::string_view file) {
  std::vector<std::map<std::string_view, int>> open_objects;  // the line of each key
  std::string_view last_string;
  int line = 1;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '\n') ++line;
    if (text[at] == '{') open_objects.emplace_back();
    if (text[at] == '}') open_objects.pop_back();
    if (text[at] == '"') {
      last_string = text.substr(at + 1, past_quoted(text, at).value() - at - 2);
      at += last_string.size() + 1;
    } else if (text[at] == ':') {
      if (const auto [first, fresh] = open_objects.back().emplace(last_string, line); !fresh) {
        throw Error(ErrorKind::invalid_input, fmt::format("{}:{}: duplicate key '{}', first seen on line {}", file,
                                                          line, last_string, first->second));
      }
    }
  }
}

bool has_merge_markers(std::string_view text) {
  return text.starts_with("<<<<<<<") || text.find("\n<<<<<<<") != std::string_view::npos;
}

enum class Side : std::uint8_t { both, ours, base, theirs };

// Git's merge of the lines outside the markers can leave a comma too many or too few, so each is decided anew.
std::string with_commas_mended(const std::vector<std::string_view>& lines) {
  std::string text;
  for (std::string_view line : lines) {
    if (line.ends_with(',')) line.remove_suffix(1);
    const bool follows_a_value = !text.empty() && text.back() != '{' && text.back() != '[';
    if (follows_a_value && !line.starts_with('}') && !line.starts_with(']')) text += ',';
    text += line;
  }
  return text;
}

std::string one_side_of(std::string_view text, Side wanted) {
  std::vector<std::string_view> lines;
  Side side = Side::both;
  for (const std::string_view line : split(text, '\n')) {
    if (line.starts_with("<<<<<<<")) {
      side = Side::ours;
    } else if (line.starts_with("|||||||")) {
      side = Side::base;
    } else if (line.starts_with("=======")) {
      side = Side::theirs;
    } else if (line.starts_with(">>>>>>>")) {
      side = Side::both;
    } else if ((side == Side::both || side == wanted) && !trim(line).empty()) {
      lines.push_back(trim(line));
    }
  }
  return with_commas_mended(lines);
}

// Where git has merged the lines outside the markers, one side may well hold a key twice.
enum class Duplicates : std::uint8_t { refuse, keep_last };

Lock parse_lock(std::string_view text, std::string_view file, Duplicates duplicates) {
  refuse_newer_version(text, file);
  try {
    const std::string name(file);
    const std::string plain = plain_text(std::string(text), name);
    const Value document = from_json(parse_json(plain, file), name);
    if (duplicates == Duplicates::refuse) refuse_duplicate_keys(plain, file);
    Fields fields(document);
    const Value* packages = fields.find("packages");
    if (fields.text("lockVersion") != std::to_string(kLockVersion) || packages == nullptr) {
      throw document.where.error("it needs a 'lockVersion' and 'packages'");
    }
    Lock lock{.workspace_members = fields.texts("workspaceMembers")};
    for (const Value& member : packages->members()) {
      lock.packages.emplace(member.key, read_entry(member));
      if (const Value* host = Fields(member).find("host")) lock.host_packages.emplace(member.key, read_entry(*host));
    }
    return lock;
  } catch (const Error& error) {
    throw Error(ErrorKind::invalid_input, "the lock is damaged: " + error.cause(),
                "restore it from version control, or rewrite it with `stax build --refresh-lock`");
  }
}

Lock undisputed_pins(std::string_view text, std::string_view file) {
  Lock lock = parse_lock(one_side_of(text, Side::ours), file, Duplicates::keep_last);
  const Lock other = parse_lock(one_side_of(text, Side::theirs), file, Duplicates::keep_last);
  for (const auto side : {&Lock::packages, &Lock::host_packages}) {
    for (const auto& [key, theirs] : other.*side) {
      const auto [ours, added] = (lock.*side).emplace(key, theirs);
      if (!added && ours->second.digest != theirs.digest) (lock.*side).erase(ours);
    }
  }
  return lock;
}

}  // namespace

Lock Lock::parse(std::string_view text, std::string_view file) { return parse_lock(text, file, Duplicates::refuse); }

std::string Lock::str() const {
  Json entries = Json::object();
  for (const auto& [key, entry] : packages) entries[key] = entry_to_json(entry);
  for (const auto& [key, entry] : host_packages) entries[key]["host"] = entry_to_json(entry);
  Json document{{"lockVersion", kLockVersion}, {"packages", entries}, {"specVersion", "1.0.0"}};
  if (!workspace_members.empty()) document["workspaceMembers"] = workspace_members;
  return pretty_json(document);
}

std::optional<StoredLock> read_lock(const fs::path& file, LockRepair repair, const Inputs& inputs) {
  const std::string text = decode_text(inputs.read(file).value_or(""));
  if (trim(text).empty()) return std::nullopt;
  refuse_newer_version(text, file.string());
  const bool unmerged = has_merge_markers(text);
  if (unmerged && repair == LockRepair::none) {
    throw Error(ErrorKind::invalid_input, fmt::format("{} holds merge markers", file.string()),
                "run `stax build --no-frozen`, which keeps every pin that the two sides do not dispute");
  }
  try {
    if (unmerged) return StoredLock{.lock = undisputed_pins(text, file.string()), .repaired = true};
    return StoredLock{.lock = Lock::parse(text, file.string())};
  } catch (const Error&) {
    if (repair != LockRepair::rewrite) throw;
    return StoredLock{.repaired = true};
  }
}

}  // namespace stax
