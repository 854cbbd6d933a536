#pragma once

#include <string>
#include <string_view>

#include "base/process.h"
#include "git/gitlinks.h"
#include "model/description.h"
#include "store/lost_modes.h"

namespace stax {

// A repository that knows one commit and at most one tag, made from what the store has. It answers as a clone of depth
// 1 does. It holds no file's content, so it stays small however often it is copied.
//
// The tag is always an annotated one that is made here. So its name is all that a key has to hold, and `git describe`
// finds it with or without --tags.
class ShallowRepository {
 public:
  // Creates `git_dir`. `object` is the text of the commit, and `tag` may be empty.
  ShallowRepository(const fs::path& git_dir, std::string commit, const std::string& object, const std::string& tag,
                    const Environment& environment);

  // Expands each `$Format:...$`, as `git archive` does. It has to come before check_out(), which hides the parents.
  [[nodiscard]] std::string expand_placeholders(std::string_view text) const;
  // Makes the commit HEAD, given its own `files`. Git then calls the work tree clean, whatever that holds.
  void check_out(const fs::path& files, const Gitlinks& gitlinks, const LostModes& lost) const;

 private:
  void run(Strings arguments, std::string input = {}) const;
  [[nodiscard]] std::string git(Strings arguments, std::string input = {}) const;

  fs::path git_dir_;
  std::string commit_;
  std::string tree_;
  const Environment& environment_;
};

}  // namespace stax
