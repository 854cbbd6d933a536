#include "audit/audit.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "audit/osv_api.h"
#include "audit/osv_folder.h"
#include "base/text.h"
#include "commands.h"
#include "fetch/git_files.h"
#include "oci/registry_settings.h"
#include "project/resolution.h"
#include "store/gc_roots.h"

namespace stax::tool {
namespace {

constexpr int kFindingExitCode = 6;

struct AuditArguments {
  Severity threshold = Severity::none;
  std::optional<fs::path> database;
};

Severity parse_threshold(const std::string& word) {
  if (const auto severity = severity_named(word)) return *severity;
  throw unknown_name("severity", word, Strings{"low", "medium", "high", "critical"});
}

std::vector<AdvisoryLookup> look_up(const Graph& graph, const AuditArguments& arguments, const Context& context) {
  std::vector<Upstream> upstreams(graph.nodes.size());
  std::ranges::transform(graph.nodes, upstreams.begin(), upstream_of);
  if (arguments.database) return search_osv_folder(*arguments.database, upstreams);
  if (context.settings.offline) {
    throw Error(ErrorKind::unavailable, "advisories cannot be asked for under --offline",
                "name a folder of OSV files with --db");
  }
  const RegistrySettings routes(context.environment, context.reporter);
  HttpClient client(routes, context.reporter);
  return ask_osv(client, osv_query_url(context.environment), upstreams, context.settings.jobs);
}

std::string_view severity_of(const Advisory& finding) {
  return finding.rating ? name_of(finding.rating->severity) : "unknown";
}

std::optional<double> score_of(const Advisory& finding) {
  if (!finding.rating || !finding.rating->tenths) return std::nullopt;
  return *finding.rating->tenths / 10.0;
}

std::string_view status_of(const AuditedPackage& package) {
  if (!package.findings.empty()) return "affected";
  if (!package.gap.empty()) return "not-covered";
  return package.below_threshold > 0 ? "below-threshold" : "clean";
}

Json to_json(const AuditedPackage& package) {
  Json findings = Json::array();
  for (const Advisory& finding : package.findings) {
    const auto score = score_of(finding);
    findings.push_back({{"id", finding.id},
                        {"aliases", finding.aliases},
                        {"summary", finding.summary},
                        {"severity", severity_of(finding)},
                        {"score", score ? Json(*score) : Json()}});
  }
  return {{"name", package.name},
          {"version", package.version},
          {"status", status_of(package)},
          {"findings", findings},
          {"belowThreshold", package.below_threshold},
          {"notCovered", package.gap.empty() ? Json() : Json(package.gap)}};
}

// A server's text gets one line, so that it cannot pass for a line of the report.
void print_line(Terminal& terminal, std::string_view line) { terminal.print(replace_all(line, "\n", " ")); }

void print_package(const AuditedPackage& package, Terminal& terminal) {
  const std::string title = package.version.empty() ? package.name : package.name + ' ' + package.version;
  if (!package.gap.empty()) print_line(terminal, fmt::format("{} is not covered: {}", title, package.gap));
  if (!package.findings.empty()) print_line(terminal, title);
  for (const Advisory& finding : package.findings) {
    const auto score = score_of(finding);
    const std::string aliases = join(Strings(finding.aliases.begin(), finding.aliases.end()), ", ");
    print_line(terminal,
               fmt::format("  {:<8} {:>4}  {}{}", severity_of(finding), score ? fmt::format("{:.1f}", *score) : "",
                           finding.id, aliases.empty() ? "" : " (" + aliases + ')'));
    if (!finding.summary.empty()) print_line(terminal, "    " + finding.summary);
  }
}

std::string summary_of(const std::vector<AuditedPackage>& packages) {
  std::size_t findings = 0;
  std::size_t below = 0;
  std::size_t uncovered = 0;
  for (const AuditedPackage& package : packages) {
    findings += package.findings.size();
    below += package.below_threshold;
    if (!package.gap.empty()) ++uncovered;
  }
  return fmt::format("{}: {}{}, {} not covered", counted(packages.size(), "package"), counted(findings, "finding"),
                     below == 0 ? "" : fmt::format(", {} below the threshold", below), uncovered);
}

int run_audit(const AuditArguments& arguments, Invocation& invocation) {
  Project project(invocation.context, require_manifest("."));
  const StoreLease lease(project.store());
  const GraphWithSubmodules whole(resolve_project(project, {}).graph, project.git());
  const Graph& graph = whole.graph();
  const auto packages = audit(graph, look_up(graph, arguments, invocation.context), arguments.threshold);
  if (invocation.json) {
    Json list = Json::array();
    for (const AuditedPackage& package : packages) list.push_back(to_json(package));
    invocation.terminal.print_verbatim(pretty_json({{"packages", list}}));
  } else {
    for (const AuditedPackage& package : packages) print_package(package, invocation.terminal);
    invocation.terminal.print(summary_of(packages));
  }
  const bool passed = std::ranges::all_of(packages, [](const auto& package) { return package.findings.empty(); });
  return passed ? 0 : kFindingExitCode;
}

}  // namespace

void declare_audit(CommandSpec& stax) {
  const auto arguments = std::make_shared<AuditArguments>();
  stax.command("audit", "Look the packages up in OSV's advisories", "stax audit --severity high")
      .option(
          "--severity", "LEVEL", [arguments](const std::string& word) { arguments->threshold = parse_threshold(word); },
          "Leave out findings below low, medium, high or critical")
      .option(
          "--db", "DIR", [arguments](const std::string& folder) { arguments->database = folder; },
          "Read a folder of OSV files, and do not ask the API")
      .reports()
      .uses_registry()
      .runs([arguments](Invocation& invocation) { return run_audit(*arguments, invocation); });
}

}  // namespace stax::tool
