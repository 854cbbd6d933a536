#pragma once

#include <cstdint>
#include <functional>

#include "base/running_command.h"
#include "base/temporary.h"
#include "model/description.h"

namespace stax {

// A bare repository that lasts for one download or question.
class ScratchRepository {
 public:
  enum class Depth : std::uint8_t { tip, history };

  // `sample_id` is any full id from the remote repository: its length tells the hash function.
  ScratchRepository(const fs::path& parent, std::string_view sample_id, const Environment& environment);

  [[nodiscard]] CommandResult fetch(const std::string& url, const Strings& refspecs, Depth depth) const;
  // The full id of the commit that an id, or the unambiguous start of one, leads to.
  [[nodiscard]] std::optional<std::string> find_commit(const std::string& id) const;
  // Has git-lfs fetch the objects of HEAD from the repository at `url`. Each then lies at its lfs_object().
  [[nodiscard]] CommandResult fetch_lfs_objects(const std::string& url) const;
  [[nodiscard]] fs::path lfs_object(const Digest& digest) const;
  // What the .gitattributes files in `folder` make an attribute for each of the `paths`, as `git check-attr` says it.
  [[nodiscard]] Strings attribute(const std::string& name, const fs::path& folder, const Strings& paths) const;
  // Runs git in it and gives `consume` the output as it comes. Throws if git fails.
  void read(Command command, const std::function<void(ByteStream&)>& consume) const;

 private:
  [[nodiscard]] std::string git_dir_option() const;
  [[nodiscard]] RunningCommand start(Command command) const;

  TemporaryFolder folder_;
  const Environment& environment_;
};

}  // namespace stax
