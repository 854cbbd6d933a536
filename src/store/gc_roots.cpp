#include "store/gc_roots.h"

#include <algorithm>
#include <array>

#include "base/text.h"

namespace stax {
namespace {

// The folder itself is locked, which needs no right to write. No clean-up removes it.
fs::path lockable_folder(const Store& store) {
  fs::path folder = store.packages_folder().parent_path();
  create_folders(folder);
  return folder;
}

template <typename Write>
void if_writable(const Write& write) {
  try {
    write();
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::local_io) throw;
  }
}

}  // namespace

StoreLease::StoreLease(const Store& store) {
  // A store that cannot even be created has nothing to protect.
  if_writable([&] { lock_.emplace(lockable_folder(store), FileLock::Mode::shared); });
}

FileLock lock_out_builds(const Store& store, Reporter& reporter) {
  return FileLock(lockable_folder(store), FileLock::Mode::exclusive,
                  [&] { reporter.status("waiting for other runs of stax, which are using the store"); });
}

bool GcRoot::is_alive() const {
  std::error_code ignored;  // a folder that we may not look at may well be there
  return fs::status(holder, ignored).type() != fs::file_type::not_found;
}

fs::path root_file(const Store& store, const fs::path& holder) {
  return store.section(Section::roots) / Digest::of(fs::weakly_canonical(fs::absolute(holder)).string()).hex();
}

// One line of names, and then the path, which may hold any character.
void register_root(const Store& store, const GcRoot& root) {
  const std::string holder = fs::weakly_canonical(fs::absolute(root.holder)).string();
  const std::vector names(root.items.begin(), root.items.end());
  if_writable([&] { store.write_note(root_file(store, holder), join(names, " ") + '\n' + holder); });
}

GcRoot read_root(const fs::path& file) {
  const std::string text = read_file(file).value_or("");
  const auto [names, holder] = split_once(text, '\n');
  GcRoot root{.holder = holder};
  for (const std::string_view name : split(names, ' ')) root.items.emplace(name);
  return root;
}

void add_label(const Store& store, const std::string& folder, const Label& label) {
  std::array fields{label.name, label.origin, label.version, label.key, label.digest};
  for (std::string& field : fields) std::ranges::replace_if(field, is_control, ' ');
  const std::string line = join(fields, "\t") + '\n';
  const fs::path file = store.section(Section::labels) / folder;
  if_writable([&] {
    const std::string known = read_file(file).value_or("");
    if (('\n' + known).find('\n' + line) == std::string::npos) store.write_note(file, known + line);
  });
}

std::vector<Label> labels_of(const Store& store, const std::string& folder) {
  const std::string text = read_file(store.section(Section::labels) / folder).value_or("");
  std::vector<Label> labels;
  for (const std::string_view line : split(text, '\n')) {
    const auto pieces = split(line, '\t');
    const std::vector<std::string> fields(pieces.begin(), pieces.end());
    if (fields.size() != 5) continue;
    labels.push_back(
        {.name = fields[0], .origin = fields[1], .version = fields[2], .key = fields[3], .digest = fields[4]});
  }
  return labels;
}

}  // namespace stax
