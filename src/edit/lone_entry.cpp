#include "edit/lone_entry.h"

#include <fmt/core.h>

#include "edit/add_rows.h"
#include "edit/add_sources.h"
#include "edit/edit.h"
#include "project/catalogs.h"
#include "store/gc_roots.h"

namespace stax {
namespace {

Entry entry_written_by(const Edit& edit, Project& project) {
  const StoreLease lease(project.store());
  ManifestEditor editor("", project.manifest().file.string());
  edit(editor, project);
  return edited_package(editor, project).manifest().entries.at(0);
}

}  // namespace

Entry lone_entry(const RowRequest& request, const Catalog& catalog, Project& project) {
  if (const Row& row = catalog.at(request.name); !row.source) {
    throw Error(ErrorKind::invalid_input, fmt::format("{} comes from the machine, so its row names no files", row.name),
                fmt::format("`stax add {}` adds it as a provided library", argument_for(row, project)));
  }
  const auto add_row = [&](ManifestEditor& editor, Project&) {
    const Draft empty(editor, project);
    RowAdder adder(empty, catalog, project, /*without_needs=*/true);
    adder.add_direct(request, "");
    adder.write(editor);
  };
  return entry_written_by(add_row, project);
}

Entry lone_entry(const PastedSource& pasted, Project& project) {
  return entry_written_by([&](ManifestEditor& editor, Project&) { append_source(editor, project, pasted); }, project);
}

}  // namespace stax
