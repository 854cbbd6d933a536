#pragma once

#include <chrono>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <unordered_map>

#include "base/file.h"
#include "launcher/journal.h"

// A package that is built again for a change of its dependencies need not compile the sources that the change does not
// reach. The launcher takes their objects from the earlier build.
namespace stax {

inline constexpr std::string_view kOwnFolderPlaceholder = "<build>";

// The folders that lie elsewhere in each build of a package, and whose paths no object holds: its own, and those of its
// dependencies.
struct MovingFolders {
  std::map<std::string, std::string> placeholders;  // by the folders' paths

  [[nodiscard]] std::string portable(std::string text) const;
  [[nodiscard]] std::string local(std::string text) const;
};

// What one command line has given in an earlier build.
struct EarlierObject {
  std::string hash;
  Strings headers;     // with the source, by their portable paths
  std::string inputs;  // see InputHasher

  // `command` is the hash of the command line. The object itself lies in the same folder, named by its hash.
  [[nodiscard]] static std::optional<EarlierObject> read(const fs::path& folder, const std::string& command);
  void write(const fs::path& folder, const std::string& command) const;
};

// Hashes the files that a compile has read, and the names of those that could take their place. It remembers what it
// has seen, so no build may run while it lives.
class InputHasher {
 public:
  using Time = std::chrono::system_clock::time_point;

  explicit InputHasher(const MovingFolders& moving) : moving_(moving) {}

  // `launch` has the command line's folders and files. It gives nothing if a header is gone, was written after `start`,
  // or has the assembler read another file.
  [[nodiscard]] std::string of(Strings headers, const Launch& launch, Time start = Time::max());

 private:
  struct File {
    std::string hash;
    Time written;
    Strings tested_headers;
    bool tests_unknown_header = false;
  };

  [[nodiscard]] const File& file(const std::string& path);
  [[nodiscard]] const std::string& hash_of_listing(const std::string& folder);
  void add_namesakes(const std::string& folder, const std::set<std::string_view>& names, int depth, std::string& text);

  const MovingFolders& moving_;
  std::unordered_map<std::string, File> files_;
  std::unordered_map<std::string, Strings> listings_;
  std::unordered_map<std::string, std::string> listing_hashes_;  // of whole trees
};

[[nodiscard]] std::string hash_of_object(const fs::path& file);

// The names that the text gives to __has_include. No compiler tells of those that it has not found.
[[nodiscard]] Strings tested_headers_in(std::string_view text);

}  // namespace stax
