#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "commands.h"
#include "project/catalogs.h"
#include "table.h"

namespace stax::tool {
namespace {

struct SearchArguments {
  Strings words;
  bool only_names = false;
};

Strings feature_names(const Row& row) {
  Strings names;
  for (const Feature& feature : row.features) names.push_back(feature.name);
  return names;
}

Json to_json(const Row& row) {
  Strings needs;
  for (const RowRequest& need : needs_in(row.keys.of(std::nullopt))) needs.push_back(need.name);
  Json object{{"name", row.name},
              {"description", printable(row.description)},
              {"aliases", row.aliases},
              {"needs", needs},
              {"features", feature_names(row)},
              {"tried", row.tried}};
  if (!row.source) return object;
  match(
      *row.source, [&](const GitSource& git) { object["git"] = git.url; },
      [&](const ArchiveSource& archive) { object["url"] = archive.url; },
      [&](const Reference& reference) { object["ref"] = reference.repository.str(); }, [](const LocalPath&) {},
      [](const ProvidedSource&) {});
  return object;
}

std::string summary_of(const Row& row) {
  if (!row.source) return row.description + " (from the machine)";
  return row.is_untried() ? row.description + " (not tried)" : row.description;
}

std::string listing(const std::vector<const Row*>& rows, const SearchArguments& arguments) {
  std::vector<Strings> lines;
  for (const Row* row : rows) {
    lines.push_back({row->name, arguments.only_names ? "" : summary_of(*row)});
    const bool is_named = arguments.words.size() == 1 && row->is_called(arguments.words.front());
    if (is_named && !arguments.only_names && !row->features.empty())
      lines.push_back({"", "features: " + join(feature_names(*row), ", ")});
  }
  return table_text(lines);
}

int run_search(const SearchArguments& arguments, Invocation& invocation) {
  Project project(invocation.context, nearest_package("."));
  const Catalog catalog = open_catalog(project);
  const std::vector<const Row*> rows = catalog.search(arguments.words);
  if (invocation.json) {
    Json packages = Json::array();
    for (const Row* row : rows) packages.push_back(to_json(*row));
    invocation.terminal.print_verbatim(pretty_json({{"packages", packages}}));
  } else if (rows.empty()) {
    invocation.terminal.status(fmt::format("the catalogue has nothing for '{}'; `stax add URL` takes any library",
                                           join(arguments.words, " ")));
  } else {
    invocation.terminal.print(listing(rows, arguments));
    if (!arguments.only_names && has_own_place_for_names(project))
      invocation.terminal.status(
          fmt::format("here, add one as in `stax add {}`", argument_for(*rows.front(), project)));
  }
  return 0;
}

}  // namespace

void declare_search(CommandSpec& stax) {
  const auto arguments = std::make_shared<SearchArguments>();
  stax.command("search", "Find a library in the catalogue", "stax search png")
      .list("WORD", "WORD", arguments->words, "Part of a name or a description; without one, all are listed")
      .flag("--names", arguments->only_names, "Print only the names")
      .uses_registry()
      .reports()
      .runs([arguments](Invocation& invocation) { return run_search(*arguments, invocation); });
}

}  // namespace stax::tool
