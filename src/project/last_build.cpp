#include "project/last_build.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include "base/temporary.h"
#include "base/text.h"
#include "format/plan_json.h"
#include "project/build_facts.h"
#include "project/recovery.h"
#include "store/gc_roots.h"

namespace stax {
namespace {

// The record is a row of fields, each ended by a NUL: the digest of all the others, the setting, the number of
// packages, the JSON, the warnings, an empty one, and then for each fact its kind and path in one, and what was
// observed.
constexpr char kEnd = '\0';
constexpr std::uint64_t kMaxRecordBytes = std::uint64_t{64} << 20U;

fs::path record_of(const fs::path& manifest) { return manifest.parent_path() / ".stax/last-build"; }

bool installs_as_usual(const Context& context, const BuildRequest& request) {
  return !request.dry_run && !request.copy && !request.out && !request.only && request.lock.file.empty() &&
         request.lock.trial == Trial::none && request.platforms.target == request.platforms.host &&
         !context.environment.get("STAX_INSTALL_DIR");
}

// Registries, layouts, --offline and --frozen are no part of it: they mean nothing to a current lock and a full store.
std::string setting_of(const Context& context, const fs::path& manifest, const BuildRequest& request) {
  const std::string executable = Fact{Fact::Kind::stamp, "/proc/self/exe"}.observe();
  if (executable.empty()) throw Error(ErrorKind::local_io, "there is no telling which stax this is");
  return fmt::format("{}\n{}\n{}\n{}", executable, request.platforms.host.str(), shell_quoted(manifest.string()),
                     shell_quoted(store_folder(context.environment).string()));
}

Strings observed(const Facts& facts) {
  Strings fields;
  for (const Fact& fact : facts) {
    fields.push_back(static_cast<char>(fact.kind) + fact.path);
    fields.push_back(fact.observe());
  }
  return fields;
}

std::optional<IdleBuild> read_record(std::string_view record, std::string_view setting) {
  const auto take = [&record] {
    const auto [field, rest] = split_once(record, kEnd);
    record = rest;
    return field;
  };
  const std::string_view seal = take();
  if (seal != Digest::of(record).str() || take() != setting) return std::nullopt;
  IdleBuild build{.packages = std::stoul(std::string(take())), .json = std::string(take())};
  for (std::string_view warning = take(); !warning.empty(); warning = take()) build.warnings.emplace_back(warning);
  for (std::string_view question = take(); !question.empty(); question = take()) {
    const Fact fact{static_cast<Fact::Kind>(question.front()), std::string(question.substr(1))};
    if (fact.observe() != take()) return std::nullopt;
  }
  return build;
}

void write_record(const fs::path& file, const std::string& setting, const Build& build, const Strings& observations) {
  Strings fields{setting, std::to_string(build.packages.size()), plan_json(build.plan())};
  std::ranges::copy(build.resolution.graph.warnings, std::back_inserter(fields));
  fields.emplace_back();
  std::ranges::copy(observations, std::back_inserter(fields));
  std::string body;
  for (const std::string& field : fields) {
    if (field.find(kEnd) != std::string::npos) return;
    (body += field) += kEnd;
  }
  update_file(file, Digest::of(body).str() + kEnd + body);
}

// The build that has just ended may have said things only once, and its files may have been edited while it ran. So
// what is recorded is another, which may neither fetch nor change the lock, and during which no fact changed.
void rehearse(const Project& project, const Facts& facts) {
  const fs::path& manifest = project.manifest().file;
  const Strings before = observed(facts);
  Reporter silent;
  const Context context = project.context().dry_run(silent);
  const BuildRequest request{.lock = {.frozen = true}};
  Project again(context, manifest);
  const Build build = build_project(again, request);
  if (facts_behind(again, build) != facts || observed(facts) != before) return;
  write_record(record_of(manifest), setting_of(context, manifest, request), build, before);
}

}  // namespace

std::optional<IdleBuild> recall_build(const Context& context, const fs::path& manifest, const BuildRequest& request) {
  const LockOptions& lock = request.lock;
  if (!installs_as_usual(context, request) || lock.refreshes() || lock.strict_peers || lock.merge_duplicates) {
    return std::nullopt;
  }
  try {
    const auto record = read_file(record_of(manifest), kMaxRecordBytes);
    if (!record) return std::nullopt;
    const Store store(store_folder(context.environment));
    recover_store(store, context.reporter);
    recover_project(manifest.parent_path());
    const StoreLease lease(store);
    return read_record(*record, setting_of(context, manifest, request));
  } catch (const Error&) {
    return std::nullopt;  // the build itself will tell what is wrong
  }
}

void remember_build(const Project& project, const BuildRequest& request, const Build& build) {
  const fs::path folder = record_of(project.manifest().file).parent_path();
  if (!installs_as_usual(project.context(), request) || ::access(folder.c_str(), W_OK) != 0) return;
  try {
    if (const auto facts = facts_behind(project, build)) rehearse(project, *facts);
  } catch (const std::exception&) {
    // Without a record, the next build only takes longer.
  }
}

}  // namespace stax
