#include "audit/update_summary.h"

#include <fmt/core.h>

#include <array>

#include "audit/advisory_changes.h"
#include "audit/compare_link.h"
#include "audit/markdown.h"
#include "base/text.h"

namespace stax {
namespace {

constexpr std::size_t kPinDigits = 12;

// The pin is shown where the versions alone would not tell the two sides apart.
std::string version_cell(const LockedVersion* shown, const LockedVersion* other) {
  if (shown == nullptr) return "";
  std::string pin = code_span(shown->pin.substr(0, kPinDigits));
  if (shown->version.empty()) return pin;
  const std::string version = code_span_in_cell(shown->version);
  return other != nullptr && other->version == shown->version ? fmt::format("{} at {}", version, pin) : version;
}

std::string changes_cell(const Move& move, PackageSource& source, Reporter& reporter) {
  if (move.from == nullptr) return "added";
  if (move.to == nullptr) return "removed";
  if (move.from->pin == move.to->pin) return "same content";
  Strings remarks;
  const auto old_version = version_in_label(move.from->version);
  const auto new_version = version_in_label(move.to->version);
  // A branch is meant to move. A release is not, so a reviewer should look twice.
  if (new_version && move.from->version == move.to->version) remarks.emplace_back("**same version, other content**");
  if (old_version && new_version && *new_version < *old_version) remarks.emplace_back("**downgrade**");
  if (const auto link = compare_link(*move.from, *move.to, source, reporter))
    remarks.push_back(fmt::format("[compare]({})", *link));
  return join(remarks, ", ");
}

std::string table_of_moves(std::span<const PackageChange> changes, PackageSource& source, Reporter& reporter) {
  std::string table = "| Package | From | To | Changes |\n|---|---|---|---|\n";
  for (const PackageChange& change : changes) {
    for (const Move& move : change.moves()) {
      table += fmt::format(
          "| {} | {} | {} | {} |\n", code_span_in_cell((move.to != nullptr ? move.to : move.from)->name),
          version_cell(move.from, move.to), version_cell(move.to, move.from), changes_cell(move, source, reporter));
    }
  }
  return table;
}

std::string advisory_item(const std::string& package, const Advisory& advisory) {
  Strings names{advisory.id};
  names.insert(names.end(), advisory.aliases.begin(), advisory.aliases.end());
  const std::string summary = code_span(advisory.summary);
  return fmt::format("- {}: {} ({}){}\n", code_span(package), code_span(join(names, ", ")),
                     advisory.rating ? name_of(advisory.rating->severity) : "unknown severity",
                     summary.empty() ? "" : ' ' + summary);
}

std::string section(std::string_view heading, const std::string& items) {
  return items.empty() ? "" : fmt::format("\n### {}\n\n{}", heading, items);
}

std::string sections_of_advisories(std::span<const PackageChange> changes, std::span<const AdvisoryChanges> found) {
  using List = std::vector<Advisory> AdvisoryChanges::*;
  constexpr auto kLists = std::to_array<std::pair<std::string_view, List>>(
      {{"Advisories that this brings in", &AdvisoryChanges::brought_in},
       {"Advisories that this ends", &AdvisoryChanges::ended},
       {"Advisories that still apply", &AdvisoryChanges::open},
       {"Advisories that may still apply", &AdvisoryChanges::undecided}});
  std::string text;
  for (const auto& [heading, list] : kLists) {
    std::string items;
    for (std::size_t i = 0; i < changes.size(); ++i) {
      for (const Advisory& advisory : found[i].*list) items += advisory_item(changes[i].name, advisory);
    }
    text += section(heading, items);
  }
  std::string gaps;
  for (std::size_t i = 0; i < changes.size(); ++i) {
    // A reason may quote a record.
    if (!found[i].gap.empty()) gaps += fmt::format("- {}: {}\n", code_span(changes[i].name), code_span(found[i].gap));
  }
  text += section("Not covered by the advisories", gaps);
  return text.empty() ? "\nNo advisory applies to these packages, before or after.\n" : text;
}

}  // namespace

std::string update_summary(std::span<const PackageChange> changes, const std::optional<fs::path>& database,
                           PackageSource& source, Reporter& reporter) {
  // It is read even if nothing moved, so that a job with a wrong folder fails in its first run.
  const auto advisories = database ? advisory_changes(changes, *database) : std::vector<AdvisoryChanges>();
  if (changes.empty()) return "No package moved.\n";
  return fmt::format("This update changes {}.\n\n{}{}", counted(changes.size(), "package"),
                     table_of_moves(changes, source, reporter),
                     database ? sections_of_advisories(changes, advisories) : "");
}

}  // namespace stax
