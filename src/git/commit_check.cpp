#include "git/commit_check.h"

#include <fmt/core.h>
#include <openssl/evp.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <map>
#include <memory>

#include "base/stream.h"
#include "base/text.h"

namespace stax {
namespace {

std::string id_as_bytes(std::string_view hex) {
  std::string bytes;
  for (std::size_t at = 0; at + 1 < hex.size(); at += 2) {
    unsigned byte = 0;
    std::from_chars(hex.data() + at, hex.data() + at + 2, byte, 16);
    bytes.push_back(static_cast<char>(byte));
  }
  return bytes;
}

std::string id_as_hex(std::string_view bytes) {
  std::string hex;
  for (const char byte : bytes) hex += fmt::format("{:02x}", static_cast<unsigned char>(byte));
  return hex;
}

// Gives objects the ids that git would, as bytes.
class ObjectHasher {
 public:
  ObjectHasher(const std::string& commit, const Gitlinks& gitlinks, const LostModes& lost)
      : algorithm_(commit.size() == 64 ? EVP_sha256() : EVP_sha1()), gitlinks_(gitlinks), lost_(lost) {}

  [[nodiscard]] std::string of(std::string_view type, std::string content) const {
    const std::uint64_t size = content.size();
    StringStream stream(std::move(content));
    return of(type, size, stream);
  }

  // Recurses only as deep as a path can be long. It adds what it has hashed to `tracked`, unless that is null.
  std::string of_tree(const fs::path& folder, const std::string& prefix, std::vector<TrackedFile>* tracked) const {
    std::map<std::string, std::string> members;  // git sorts a tree as if its name ended in a slash
    for (const std::string& name : names_in(folder, prefix)) {
      const fs::path path = folder / name;
      const fs::file_status status = fs::symlink_status(path);
      const auto add = [&](std::string_view mode, const std::string& id) {
        members[mode == "40000" ? name + '/' : name] = fmt::format("{} {}{}{}", mode, name, '\0', id);
        if (tracked != nullptr && mode != "40000")
          tracked->push_back({std::string(mode), id_as_hex(id), prefix + name});
      };
      const auto gitlink = gitlinks_.find(prefix + name);
      if (const auto link = lost_.links.find(prefix + name); link != lost_.links.end()) {
        add("120000", of("blob", link->second));
      } else if (fs::is_symlink(status)) {
        add("120000", of("blob", fs::read_symlink(path).string()));
      } else if (!fs::is_directory(status)) {
        FileStream content(path);
        const bool runs =
            lost_.programs.contains(prefix + name) || (status.permissions() & fs::perms::owner_exec) != fs::perms::none;
        add(runs ? "100755" : "100644", of("blob", fs::file_size(path), content));
      } else if (gitlink != gitlinks_.end() && fs::is_empty(path)) {
        add("160000", id_as_bytes(gitlink->second));
      } else {
        add("40000", of_tree(path, prefix + name + '/', tracked));
      }
    }
    std::string tree;
    for (const auto& [order, member] : members) tree += member;
    return of("tree", std::move(tree));
  }

 private:
  // A link that leads nowhere has left no copy.
  [[nodiscard]] std::vector<std::string> names_in(const fs::path& folder, const std::string& prefix) const {
    std::vector<std::string> names = list_folder(folder);
    for (auto link = lost_.links.lower_bound(prefix); link != lost_.links.end() && link->first.starts_with(prefix);
         ++link) {
      if (const std::string name = link->first.substr(prefix.size()); !contains(name, "/")) add_unique(names, {name});
    }
    return names;
  }

  [[nodiscard]] std::string of(std::string_view type, std::uint64_t size, ByteStream& content) const {
    const std::unique_ptr<EVP_MD_CTX, void (*)(EVP_MD_CTX*)> context(EVP_MD_CTX_new(), EVP_MD_CTX_free);
    const std::string header = fmt::format("{} {}{}", type, size, '\0');
    bool is_sound = context && EVP_DigestInit_ex(context.get(), algorithm_, nullptr) == 1;
    for (std::string_view piece = header; is_sound && !piece.empty(); piece = content.next())
      is_sound = EVP_DigestUpdate(context.get(), piece.data(), piece.size()) == 1;
    std::array<unsigned char, EVP_MAX_MD_SIZE> hash{};
    unsigned length = 0;
    if (!is_sound || EVP_DigestFinal_ex(context.get(), hash.data(), &length) != 1)
      throw Error(ErrorKind::local_io, "OpenSSL cannot compute the id of a git object");
    return {hash.begin(), hash.begin() + length};
  }

  const EVP_MD* algorithm_;
  const Gitlinks& gitlinks_;
  const LostModes& lost_;
};

fs::path lost_modes_note(const Store& store, const std::string& commit) {
  return store.section(Section::trees) / (digest_of_commit(commit).hex() + "-modes");
}

}  // namespace

void note_lost_modes(const Store& store, const std::string& commit, const LostModes& modes) {
  if (!modes.empty()) store.write_note(lost_modes_note(store, commit), modes.str());
}

LostModes lost_modes_of(const Store& store, const std::string& commit) {
  return LostModes::parse(kOnWindows ? read_file(lost_modes_note(store, commit)).value_or("") : "");
}

bool is_commit(const std::string& commit, std::string_view object, const fs::path& files, const Gitlinks& gitlinks,
               const LostModes& lost) {
  constexpr std::string_view kFirstField = "tree ";
  const ObjectHasher hasher(commit, gitlinks, lost);
  const auto is_submodule = [&](const auto& gitlink) {
    std::error_code error;
    const fs::path path = files / gitlink.first;
    return fs::is_directory(fs::symlink_status(path, error)) && fs::is_empty(path, error);
  };
  return hasher.of("commit", std::string(object)) == id_as_bytes(commit) && object.starts_with(kFirstField) &&
         hasher.of_tree(files, "", nullptr) == id_as_bytes(object.substr(kFirstField.size(), commit.size())) &&
         std::ranges::all_of(gitlinks, is_submodule);
}

std::vector<TrackedFile> list_as_git_does(const std::string& commit, const fs::path& files, const Gitlinks& gitlinks,
                                          const LostModes& lost) {
  std::vector<TrackedFile> tracked;
  ObjectHasher(commit, gitlinks, lost).of_tree(files, "", &tracked);
  return tracked;
}

}  // namespace stax
