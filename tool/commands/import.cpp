#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/json.h"
#include "commands.h"
#include "edit/edit.h"
#include "format/manifest_reader.h"
#include "format/yaml_writer.h"
#include "import/importer.h"
#include "import/project_files.h"

namespace stax::tool {
namespace {

struct ImportArguments {
  Strings files;
  bool dry_run = false;
};

// A folder that has files to import is a project, even below another one.
fs::path manifest_to_edit(const ImportArguments& arguments) {
  const fs::path here = fs::current_path();
  const auto existing = arguments.files.empty() ? manifest_in(here) : nearest_manifest(here);
  return existing.value_or(here / "stax.yaml");
}

Json keys_as_json(const Value& value) {
  if (value.kind == Value::Kind::scalar) return value.scalar;
  Json json = value.kind == Value::Kind::list ? Json::array() : Json::object();
  for (const Value& child : value.children)
    (json.is_array() ? json.emplace_back() : json[child.key]) = keys_as_json(child);
  return json;
}

Json report_as_json(const ImportReport& report) {
  Json added = Json::array();
  for (const ImportedEntry& entry : report.added) {
    added.push_back({{"name", entry.name}, {"entry", keys_as_json(entry.keys)}});
    if (entry.wanted_at) added.back().update({{"file", entry.wanted_at->file}, {"line", entry.wanted_at->line}});
  }
  Json untranslated = Json::array();
  for (const Omission& one : report.omissions)
    untranslated.push_back(
        {{"file", one.where.file}, {"line", one.where.line}, {"name", one.name}, {"reason", one.reason}});
  return {{"added", added}, {"untranslated", untranslated}};
}

std::string report_as_text(const ImportReport& report, bool dry_run) {
  std::string text = report.added.empty() ? "nothing to add\n" : "";
  for (const ImportedEntry& entry : report.added) {
    const std::string why =
        entry.wanted_at ? fmt::format("from {}:{}", entry.wanted_at->file, entry.wanted_at->line) : "which others need";
    text += dry_run ? fmt::format("would add {}, {}\n  {}\n", entry.name, why, yaml_flow(entry.keys))
                    : fmt::format("added {}, {}\n", entry.name, why);
  }
  if (!report.omissions.empty()) text += "not translated:\n";
  for (const Omission& one : report.omissions) {
    text += fmt::format("  {}:{}: {}{}{}\n", one.where.file, one.where.line, one.name, one.name.empty() ? "" : ": ",
                        one.reason);
  }
  return text;
}

int run_import(const ImportArguments& arguments, Invocation& invocation) {
  std::vector<fs::path> paths;
  for (const std::string& file : arguments.files) paths.push_back(fs::weakly_canonical(fs::absolute(file)));
  if (paths.empty()) paths.push_back(fs::current_path());
  const Findings findings = read_project_files(paths, invocation.context.environment);
  ImportReport report;
  edit_and_lock(invocation.context, manifest_to_edit(arguments), arguments.dry_run,
                [&](ManifestEditor& editor, Project& project) { report = import_findings(findings, editor, project); });
  if (invocation.json) {
    invocation.terminal.print_verbatim(pretty_json(report_as_json(report)));
  } else {
    invocation.terminal.print(report_as_text(report, arguments.dry_run));
  }
  return 0;
}

}  // namespace

void declare_import(CommandSpec& stax) {
  const auto arguments = std::make_shared<ImportArguments>();
  stax.command("import", "Add the libraries that the project's own files ask for to stax.yaml", "stax import")
      .list("FILE", "FILE", arguments->files,
            "CMake code, vcpkg.json, a conanfile, a Meson wrap or .gitmodules (default: all that are here)")
      .flag("--dry-run", arguments->dry_run, "Show the entries, and write nothing")
      .uses_registry()
      .reports()
      .runs([arguments](Invocation& invocation) { return run_import(*arguments, invocation); });
}

}  // namespace stax::tool
