#include "audit/severity.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "audit/cvss_metrics.h"
#include "base/text.h"

namespace stax {
namespace {

constexpr std::array<std::string_view, 5> kNames = {"none", "low", "medium", "high", "critical"};

// Through an integer, so that a floating-point 4.000000001 is 4.0 and not 4.1.
int tenths_rounded_up(double score) { return static_cast<int>((std::lround(score * 100'000) + 9'999) / 10'000); }

}  // namespace

Rating Rating::of_score(int tenths) {
  const auto as = [&](Severity severity) { return Rating{.severity = severity, .tenths = tenths}; };
  if (tenths >= 90) return as(Severity::critical);
  if (tenths >= 70) return as(Severity::high);
  if (tenths >= 40) return as(Severity::medium);
  return as(tenths > 0 ? Severity::low : Severity::none);
}

std::string_view name_of(Severity severity) { return kNames.at(static_cast<std::size_t>(severity)); }

std::optional<Severity> severity_named(std::string_view word) {
  const std::string lower = to_lower(word);
  if (lower == "moderate") return Severity::medium;
  for (std::size_t index = 0; index < kNames.size(); ++index) {
    if (kNames.at(index) == lower) return static_cast<Severity>(index);
  }
  return std::nullopt;
}

std::optional<Rating> rate_cvss2(std::string_view vector) {
  CvssMetrics metrics(vector);
  const auto spared = [&](std::string_view metric) {
    return 1 - metrics.weight(metric, {{"N", 0}, {"P", 0.275}, {"C", 0.66}});
  };
  const double impact = 10.41 * (1 - (spared("C") * spared("I") * spared("A")));
  const double exploitability = 20 * metrics.weight("AV", {{"L", 0.395}, {"A", 0.646}, {"N", 1}}) *
                                metrics.weight("AC", {{"H", 0.35}, {"M", 0.61}, {"L", 0.71}}) *
                                metrics.weight("Au", {{"M", 0.45}, {"S", 0.56}, {"N", 0.704}});
  if (!metrics.valid()) return std::nullopt;
  const double score = impact > 0 ? ((0.6 * impact) + (0.4 * exploitability) - 1.5) * 1.176 : 0;
  const auto tenths = static_cast<int>(std::lround(score * 10));
  // Version 2 has no "critical". A 10.0 must not slip under that threshold, so it gets the bands of version 3.
  return Rating::of_score(tenths);
}

std::optional<Rating> rate_cvss3(std::string_view vector) {
  const auto [version, rest] = split_once(vector, '/');
  if (version != "CVSS:3.0" && version != "CVSS:3.1") return std::nullopt;
  CvssMetrics metrics(rest);
  const auto spared = [&](std::string_view metric) {
    return 1 - metrics.weight(metric, {{"N", 0}, {"L", 0.22}, {"H", 0.56}});
  };
  const double scope = metrics.weight("S", {{"U", 1}, {"C", 1.08}});
  const bool spreads = scope > 1;
  const double loss = 1 - (spared("C") * spared("I") * spared("A"));
  const double impact = spreads ? (7.52 * (loss - 0.029)) - (3.25 * std::pow(loss - 0.02, 15)) : 6.42 * loss;
  const double exploitability =
      8.22 * metrics.weight("AV", {{"N", 0.85}, {"A", 0.62}, {"L", 0.55}, {"P", 0.2}}) *
      metrics.weight("AC", {{"L", 0.77}, {"H", 0.44}}) * metrics.weight("UI", {{"N", 0.85}, {"R", 0.62}}) *
      metrics.weight("PR", {{"N", 0.85}, {"L", spreads ? 0.68 : 0.62}, {"H", spreads ? 0.5 : 0.27}});
  if (!metrics.valid()) return std::nullopt;
  const int tenths = impact > 0 ? tenths_rounded_up(std::min(scope * (impact + exploitability), 10.0)) : 0;
  return Rating::of_score(tenths);
}

}  // namespace stax
