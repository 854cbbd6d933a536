#include "store/patching.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/git.h"
#include "base/inputs.h"
#include "base/text.h"

namespace stax {
namespace {

// The patch for files whose lines end in CRLF. Its headers, and the files that it creates, stay as they are.
std::string with_crlf_hunks(std::string_view patch) {
  const std::vector<std::string_view> lines = split(patch, '\n');
  std::string text;
  bool in_hunk = false;
  for (std::size_t i = 0; i + 1 < lines.size(); ++i) {
    const std::string_view line = lines[i];
    const std::string_view next = lines[i + 1];
    if (line.starts_with("@@ ")) in_hunk = !line.starts_with("@@ -0,0 ");
    if (line.starts_with("diff ") || (line.starts_with("--- ") && next.starts_with("+++ "))) in_hunk = false;
    const bool gets_cr = in_hunk && !line.starts_with('@') && !line.starts_with('\\') && !next.starts_with('\\') &&
                         !line.ends_with('\r');
    text.append(gets_cr && line.empty() ? " " : line).append(gets_cr ? "\r\n" : "\n");
  }
  return text;
}

std::string without_trailing_blanks(std::string_view patch) {
  Strings lines;
  for (const std::string_view line : split(patch, '\n')) {
    lines.emplace_back(line.substr(0, line.find_last_not_of(" \t") + 1));
  }
  return join(lines, "\n");
}

// People make patches from the package's root or from its `subdir`, with or without a/ and b/ in front, and
// editors change line ends and blanks. The first of these readings in which the whole patch fits is taken.
void apply(const Patch& patch, const fs::path& top, const std::string& subdir, const Environment& environment) {
  std::vector<fs::path> folders{top};
  // An earlier patch may have put a link in the place of `subdir`.
  if (!subdir.empty() && Inputs().leads_inside(top / subdir, fs::canonical(top)))
    folders.insert(folders.begin(), top / subdir);
  std::string first_complaint;
  for (const auto& [text, whitespace] : {std::pair(patch.content, "--no-ignore-whitespace"),
                                         std::pair(with_crlf_hunks(patch.content), "--no-ignore-whitespace"),
                                         std::pair(patch.content, "--ignore-whitespace"),
                                         std::pair(without_trailing_blanks(patch.content), "--ignore-whitespace")}) {
    for (const fs::path& folder : folders) {
      for (const char* strip : {"-p1", "-p0"}) {
        const CommandResult result = run_git_apart(
            {.arguments = {"apply", "--whitespace=nowarn", whitespace, strip, "-"}, .input = text, .folder = folder},
            environment);
        if (result.status == 0) return;
        if (first_complaint.empty()) first_complaint = replace_all(trim(result.errors), "\n", "\n  ");
      }
    }
  }
  throw Error(ErrorKind::unusable, fmt::format("the patch {} does not apply\n  {}", patch.name, first_complaint),
              "make it again from this version of the package, with `git diff` or `diff -u`");
}

}  // namespace

fs::path PatchedTree::folder_in(const Store& store) const {
  std::string recipe = subdir;
  for (const Patch& patch : patches) recipe += '\n' + Digest::of(patch.content).str();
  if (!variant.empty()) recipe += '\n' + variant;
  return store.packages_folder() / fmt::format("{}-patched-{}", identity.hex(), Digest::of(recipe).hex().substr(0, 32));
}

void PatchedTree::add_to(const Store& store, const Environment& environment) const {
  store.add_folder(folder_in(store), [&](const fs::path& staging) {
    copy_tree(original, staging);
    for (const Patch& patch : patches) apply(patch, staging, subdir, environment);
  });
}

}  // namespace stax
