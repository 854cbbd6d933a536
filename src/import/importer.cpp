#include "import/importer.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>
#include <tuple>

#include "base/text.h"
#include "edit/add.h"
#include "edit/add_provided.h"
#include "edit/add_rows.h"
#include "edit/edit.h"
#include "edit/indirect.h"
#include "edit/row_changes.h"
#include "edit/tags.h"
#include "import/asked_names.h"
#include "import/entry_scopes.h"
#include "import/pin_entry.h"
#include "import/row_requests.h"
#include "project/catalogs.h"
#include "resolve/resolver.h"
#include "store/gc_roots.h"

namespace stax {
namespace {

using Requests = std::vector<const LibraryRequest*>;
using Reasons = std::map<const LibraryRequest*, std::string>;

bool is_pin(const LibraryRequest* request) { return request->wanted.kind == WantedLibrary::Kind::pin; }

bool comes_from_machine(const LibraryRequest& request) {
  return !request.row->source || request.wanted.version == "system";
}

class Importer {
 public:
  Importer(const Findings& findings, ManifestEditor& editor, Project& project)
      : findings_(findings), editor_(editor), project_(project), omissions_(findings.omissions) {}

  ImportReport run() && {
    unread_before_ = unread_packages();
    const Draft before(editor_, project_);
    for (const LibraryRequest& request : requests_) {
      if (!request.wanted.obstacle.empty()) refused_[&request] = request.wanted.obstacle;
    }
    const Requests pins = add(missing(is_pin), &Importer::add_pins);
    Requests added = add(missing(std::not_fn(is_pin)), &Importer::add_rows);
    added.insert(added.end(), pins.begin(), pins.end());
    amend(pins, &Importer::add_row_keys, "the keys of its row were left out");
    amend(added, &Importer::add_required, "what it requires was not added");
    amend(pinned_needs(before), &Importer::pin_needs, "its version was not set");
    settle_names();
    return report(added, before);
  }

 private:
  using Step = void (Importer::*)(const Requests&);

  // Throws if the manifest does not resolve.
  Strings unread_packages() {
    const Package root = root_around(edited_package(editor_, project_), project_);
    return InspectedPackages(project_, resolve(root, lock_so_far(project_), project_.source())).unread;
  }

  // Throws unless all that has been added can be fetched.
  void verify(std::size_t first_new) {
    const std::vector<Entry> entries = edited_package(editor_, project_).manifest().entries;
    for (const auto& [request, reason] : refused_) {
      for (const Entry& entry : std::span(entries).subspan(std::min(first_new, entries.size()))) {
        if (request->row != nullptr && entry.indirect && written_name(entry) == request->row->name)
          throw Error(ErrorKind::unresolvable,
                      fmt::format("it needs {}, which is not the catalogue's here", request->wanted.name));
      }
    }
    for (const std::string& reason : unread_packages()) {
      if (std::ranges::count(unread_before_, reason) == 0) throw Error(ErrorKind::unusable, reason);
    }
  }

  // A failure leaves no trace. Wrong bytes and a failing disk are no faults of one library, and end the import.
  std::optional<Error> attempt(const Requests& requests, Step step) {
    const ManifestEditor editor = editor_;
    const std::vector<Omission> omissions = omissions_;
    try {
      (this->*step)(requests);
      if (editor_.bytes() != editor.bytes()) verify(editor.size());
      return std::nullopt;
    } catch (const Error& error) {
      if (error.kind() == ErrorKind::integrity || error.kind() == ErrorKind::local_io) throw;
      editor_ = editor;
      omissions_ = omissions;
      return error;
    }
  }

  // All at once are fetched side by side, and each alone tells whose fault a failure is.
  Reasons failures_of(const Requests& requests, Step step) {
    Reasons failures;
    if (requests.size() > 1 && !attempt(requests, step)) return failures;
    for (const LibraryRequest* request : requests) {
      if (const auto error = attempt({request}, step)) failures[request] = split_once(error->cause(), '\n').first;
    }
    return failures;
  }

  // Gives those that were added.
  Requests add(Requests requests, Step step) {
    for (const auto& [request, reason] : failures_of(requests, step)) {
      refused_[request] = "it was not added: " + reason;
      std::erase(requests, request);
    }
    return requests;
  }

  void amend(const Requests& requests, Step step, std::string_view otherwise) {
    for (const auto& [request, reason] : failures_of(requests, step))
      omissions_.push_back(request->omission(fmt::format("{}: {}", otherwise, reason)));
  }

  // A private name must never turn into a public library.
  [[nodiscard]] bool may_be_private(const LibraryRequest& request) const {
    return request.wanted.kind == WantedLibrary::Kind::lookup && request.row != nullptr && request.row->is_built_in &&
           !project_.registry_prefix().empty();
  }

  // Those that can be added, and that the manifest has at most for other packages.
  Requests missing(const std::function<bool(const LibraryRequest*)>& is_meant) {
    const Draft draft(editor_, project_);
    Requests requests;
    for (const LibraryRequest& request : requests_) {
      if (!request.is_needed() || !is_meant(&request) || refused_.contains(&request)) continue;
      const auto position = position_of_library(request, draft, catalog_);
      const bool has_source = is_pin(&request) || (request.row != nullptr && !may_be_private(request));
      if (has_source && (!position || draft.entries()[*position].indirect)) requests.push_back(&request);
    }
    return requests;
  }

  void add_pins(const Requests& requests) {
    for (const LibraryRequest* request : requests) project_.source().expect(request->wanted.source.value());
    for (const LibraryRequest* request : requests) {
      editor_.append(entry_for_pin(request->wanted, project_, omissions_));
      claim(editor_.size() - 1);
    }
  }

  // It takes the place of an indirect entry of the same library.
  void claim(std::size_t position) {
    if (std::ranges::any_of(project_.manifest().entries, &Entry::indirect))
      replace_indirect(editor_, project_, catalog_, {&position, 1});
  }

  void add_rows(const Requests& requests) {
    Requests fetched;
    std::vector<RowRequest> rows;
    for (const LibraryRequest* request : requests) {
      if (comes_from_machine(*request)) {
        claim(add_provided(editor_, project_, catalog_,
                           {.name = request->row->name, .version = range_of_lookups(*request)}, ""));
      } else {
        fetched.push_back(request);
        rows.push_back(row_request_for(*request, catalog_, project_, omissions_));
      }
    }
    const Draft draft(editor_, project_);
    RowAdder adder(draft, catalog_, project_, false);
    adder.expect(rows);
    std::map<std::string, bool> is_shared;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (rows[i].version.empty()) adder.add_indirect({.name = rows[i].name}, range_of_lookups(*fetched[i]));
      const std::string name = adder.add_direct(rows[i], "");
      if (const auto shared = fetched[i]->wanted.is_shared) is_shared[name] = *shared;
    }
    const std::vector<std::size_t> positions = adder.write(editor_);
    const std::vector<Entry> entries = edited_package(editor_, project_).manifest().entries;
    for (const std::size_t position : positions) {
      if (const auto shared = is_shared.find(written_name(entries[position])); shared != is_shared.end())
        editor_.set_key(position, "linkage", shared->second ? "shared" : "static");
    }
  }

  void add_row_keys(const Requests& pins) {
    for (const LibraryRequest* request : pins) {
      const Row* row = row_of_pin(request->wanted, catalog_);
      if (row == nullptr) continue;
      const Draft draft(editor_, project_);
      const std::size_t position = position_of_library(*request, draft, catalog_).value();
      Value keys = row_keys_for_pin(*row, request->wanted, editor_.entry(position));
      RowAdder adder(draft, catalog_, project_, false);
      const std::vector<RowRequest> needs = needs_in(keys);
      keys.take("needs");
      for (const RowRequest& need : needs) {
        const Row& needed = catalog_.at(need.name);
        keys.merge(needed.source ? Value::map_of({Value::list_of("needs", {adder.add_indirect(need)})})
                                 : needed.system_key());
      }
      adder.write(editor_);
      editor_.merge_keys(position, keys);
    }
  }

  // With the needs that came with them.
  void add_required(const Requests& requests) {
    const Draft draft(editor_, project_);
    std::vector<std::size_t> positions;
    for (const LibraryRequest* request : requests) {
      if (const auto position = position_of_library(*request, draft, catalog_)) positions.push_back(*position);
    }
    Strings names;
    for (std::size_t next = 0; next < positions.size(); ++next) {
      if (std::ranges::count(names, draft.name_at(positions[next])) > 0) continue;
      names.push_back(draft.name_at(positions[next]));
      for (const std::size_t need : draft.required_by(positions[next])) {
        if (draft.entries()[need].indirect) positions.push_back(need);
      }
    }
    add_requirements(editor_, project_, names);
  }

  // The overrides of libraries that have just been added for other packages.
  Requests pinned_needs(const Draft& before) {
    const Draft draft(editor_, project_);
    Requests requests;
    for (const LibraryRequest& request : requests_) {
      if (request.wanted.demand != WantedLibrary::Demand::version_only || request.row == nullptr) continue;
      if (!refused_.contains(&request) && draft.position_of(request.row->name) &&
          !before.position_of(request.row->name))
        requests.push_back(&request);
    }
    return requests;
  }

  // An entry is written anew, since a row's keys differ by version.
  void pin_needs(const Requests& requests) {
    for (const LibraryRequest* request : requests) {
      if (comes_from_machine(*request)) continue;
      editor_.remove(Draft(editor_, project_).position_of(request->row->name).value());
      const Draft draft(editor_, project_);
      RowAdder adder(draft, catalog_, project_, false);
      adder.add_indirect(row_request_for(*request, catalog_, project_, omissions_));
      adder.write(editor_);
    }
  }

  void settle_names() {
    const Draft draft(editor_, project_);
    for (const LibraryRequest& request : requests_) {
      const auto position = position_of_library(request, draft, catalog_);
      if (!position) {
        explain_absence(request, draft);
        continue;
      }
      if (request.is_needed() && !refused_.contains(&request)) editor_.remove_key(*position, "indirect");
      if (editor_.entry(*position).find("provided") == nullptr)
        answer_lookups(request, *position, draft, editor_, omissions_);
      std::ranges::copy(request.wanted.omissions, std::back_inserter(omissions_));
      compare_versions(request, draft.entries()[*position]);
    }
    for (const LinkedName& link : findings_.links) answer_vcpkg_target(link, draft, catalog_, editor_, omissions_);
  }

  void explain_absence(const LibraryRequest& request, const Draft& draft) {
    const WantedLibrary& wanted = request.wanted;
    const bool is_lookup = wanted.kind == WantedLibrary::Kind::lookup;
    const bool is_known = request.row != nullptr && request.is_needed();
    if (is_lookup && ((!is_known && !is_for_a_library(lookup_for(wanted))) || draft.is_answered(lookup_for(wanted))))
      return;
    const std::string command = request.row == nullptr ? "" : "`stax add " + argument_for(*request.row, project_) + '`';
    const std::string advice = command.empty() ? "" : fmt::format("; {} adds it", command);
    std::string reason = "no catalogue has it; add it by its URL, or with `stax add --provided` if the machine has it";
    if (const auto refused = refused_.find(&request); refused != refused_.end()) {
      reason = refused->second;
    } else if (wanted.demand == WantedLibrary::Demand::version_only) {
      reason = "nothing needs it, so there is no version to override";
    } else if (wanted.demand == WantedLibrary::Demand::conditional) {
      reason = "it is wanted only under a condition that may not hold" + advice;
    } else if (!request.is_needed()) {
      reason = "it is optional" + advice;
    } else if (may_be_private(request)) {
      reason = "it may be a package of your registry; for the catalogue's, run " + command;
    } else if (wanted.is_tool) {
      reason = "no catalogue has this tool; install it on the machine, or add it by its URL with `tool: true`";
    }
    omissions_.push_back(request.omission(reason));
  }

  // An entry that was there stays as it is, and a library may have no version that a look-up asks for.
  void compare_versions(const LibraryRequest& request, const Entry& entry) {
    const WantedLibrary& wanted = request.wanted;
    if (const auto refused = refused_.find(&request); refused != refused_.end() && entry.indirect)
      return omissions_.push_back(request.omission(refused->second));
    if (wanted.source && request.is_needed()) {
      const auto* git = std::get_if<GitSource>(&*wanted.source);
      const bool is_same =
          git != nullptr
              ? origin_of(entry.source) == git->origin() && (git->rev.empty() || git->rev == tag_of(entry.source))
              : lock_key(entry.source).starts_with(split_once(lock_key(*wanted.source), '#').first);
      if (!is_same) omissions_.push_back(request.omission("the manifest has it from " + lock_key(entry.source)));
      return;
    }
    const auto version = request.row != nullptr ? version_in_row(*request.row, entry.source) : std::nullopt;
    const std::string range = Version::parse(wanted.version) ? wanted.version : range_of_lookups(request);
    if (version && !range.empty() && request.is_needed() && !Range::parse(range).fits(*version)) {
      omissions_.push_back(
          request.omission(fmt::format("this asks for {}, and the manifest has {}", range, tag_of(entry.source))));
    }
  }

  ImportReport report(const Requests& added, const Draft& before) {
    const Draft draft(editor_, project_);
    const auto is_new = [&](std::size_t position) {
      const auto old = before.position_of(draft.name_at(position));
      return !old || before.entries()[*old].source != draft.entries()[position].source;
    };
    std::map<std::size_t, const WantedLibrary*> wanted;
    for (const LibraryRequest* request : added) {
      const auto position = position_of_library(*request, draft, catalog_);
      if (!position) continue;
      if (is_new(*position)) wanted.emplace(*position, &request->wanted);
      // It was there only for others, and was in their groups.
      if (!is_new(*position) && !request->wanted.is_for_tests) editor_.remove_key(*position, "group");
    }
    std::size_t first_new = 0;
    while (first_new < editor_.size() && !is_new(first_new)) ++first_new;
    write_scopes(wanted, first_new, draft, editor_);
    assign_groups(editor_, project_, {}, {});

    ImportReport report{.omissions = std::move(omissions_)};
    for (std::size_t position = first_new; position < editor_.size(); ++position) {
      if (!is_new(position)) continue;
      report.added.push_back({draft.name_at(position), editor_.entry(position)});
      if (wanted.contains(position)) report.added.back().wanted_at = wanted.at(position)->where;
    }
    const auto order = [](const Omission& one) {
      return std::tie(one.where.file, one.where.line, one.name, one.reason);
    };
    std::ranges::sort(report.omissions, {}, order);
    report.omissions.erase(std::ranges::unique(report.omissions, {}, order).begin(), report.omissions.end());
    return report;
  }

  const Findings& findings_;
  ManifestEditor& editor_;
  Project& project_;
  std::vector<Omission> omissions_;
  Catalog catalog_ = open_catalog(project_);
  std::vector<LibraryRequest> requests_ = merge_requests(findings_, catalog_, omissions_);
  Reasons refused_;  // no row takes their place
  Strings unread_before_;
};

}  // namespace

ImportReport import_findings(const Findings& findings, ManifestEditor& editor, Project& project) {
  const StoreLease lease(project.store());
  return Importer(findings, editor, project).run();
}

}  // namespace stax
