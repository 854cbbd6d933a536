#include "edit/add_provided.h"

#include <fmt/core.h>

#include "edit/edit.h"

namespace stax {

std::size_t add_provided(ManifestEditor& editor, Project& project, const Catalog& catalog, const RowRequest& request,
                         const std::string& as) {
  const Row* row = catalog.find(request.name);
  const std::string name = row != nullptr ? row->name : request.name;
  if (!request.features.empty())
    throw Error(ErrorKind::invalid_input, name + " comes from the machine, with the features that it has there",
                "leave out the brackets");
  if (!request.version.empty()) static_cast<void>(Range::parse(request.version));

  const std::vector<Entry> entries = edited_package(editor, project).manifest().entries;
  for (std::size_t position = 0; position < entries.size(); ++position) {
    const Entry& entry = entries[position];
    if (origin_of(entry.source) == origin_of(ProvidedSource{name})) {
      editor.remove_key(position, "indirect");
      if (!request.version.empty()) editor.set_key(position, "version", request.version);
      return position;
    }
    if (name_of(entry, project) == (as.empty() ? name : as) && !entry.indirect)
      throw entry.where.error(fmt::format("the project has {} from another source", name),
                              fmt::format("run `stax remove {}` first", name));
  }

  Value entry = Value::map_of({Value::of("provided", name)});
  if (!request.version.empty()) entry.children.push_back(Value::of("version", request.version));
  if (!as.empty()) entry.children.push_back(Value::of("as", as));
  if (row != nullptr) {
    if (!row->aliases.empty()) entry.children.push_back(Value::list_of("aliases", row->aliases));
    entry.merge(row->source ? row->system_key() : row->keys.always);
    if (const Value* cpe = row->keys.always.find("cpe")) entry.merge(Value::map_of({*cpe}));
  }
  editor.append(entry);
  return entries.size();
}

}  // namespace stax
