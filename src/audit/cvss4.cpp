// The base score of CVSS 4.0, as section 8.2 of FIRST's specification defines it. The numbers are FIRST's.

#include <algorithm>
#include <array>
#include <cmath>

#include "audit/cvss_metrics.h"
#include "audit/severity.h"

namespace stax {
namespace {

// The specification sorts vectors into classes, by groups of metrics that it calls EQ1 to EQ6. 0 is the worst level.
struct MacroVector {
  std::size_t access = 0;      // EQ1
  std::size_t complexity = 0;  // EQ2
  std::size_t subsequent = 0;  // EQ4, less one: its worst level takes an environmental metric
  std::size_t impact = 0;      // EQ3 and EQ6 together: 00, 01, 10, 11, 21
};

constexpr std::size_t kAccessLevels = 3;
constexpr std::size_t kImpactLevels = 5;

// In tenths. There is a row for each level of access, then of complexity, then of subsequent impact.
constexpr std::array<std::array<int, kImpactLevels>, kAccessLevels * 4> kScores{{{100, 96, 93, 92, 79},
                                                                                 {93, 90, 88, 80, 69},
                                                                                 {95, 91, 92, 82, 71},
                                                                                 {92, 81, 84, 70, 63},
                                                                                 {94, 89, 86, 76, 65},
                                                                                 {87, 75, 72, 57, 53},
                                                                                 {90, 77, 74, 59, 58},
                                                                                 {77, 66, 61, 52, 23},
                                                                                 {86, 74, 72, 57, 47},
                                                                                 {70, 54, 53, 36, 24},
                                                                                 {73, 55, 61, 51, 24},
                                                                                 {54, 43, 46, 18, 10}}};

int score_of(const MacroVector& macro) {
  return kScores.at((macro.access * 4) + (macro.complexity * 2) + macro.subsequent).at(macro.impact);
}

// Where a vector stands in one group: its level, and how far it has come from that level's worst towards the next.
struct Standing {
  std::size_t level = 0;
  double part = 0;
};

Standing access_of(CvssMetrics& metrics) {
  constexpr int kPhysical = 3;
  const int vector = metrics.rank("AV", "NALP");
  const int privileges = metrics.rank("PR", "NLH");
  const int interaction = metrics.rank("UI", "NPA");
  const int steps = vector + privileges + interaction;
  if (steps == 0) return {};
  if (vector != kPhysical && vector * privileges * interaction == 0) return {.level = 1, .part = (steps - 1) / 4.0};
  return {.level = 2};
}

Standing impact_of(int confidentiality, int integrity, int availability) {
  const int steps = confidentiality + integrity + availability;
  if (confidentiality + integrity == 0) return {.level = 0, .part = steps / 7.0};
  if (confidentiality * integrity * availability == 0) return {.level = 2, .part = (steps - 1) / 8.0};
  return {.level = 4};
}

}  // namespace

std::optional<Rating> rate_cvss4(std::string_view vector) {
  const auto [version, rest] = split_once(vector, '/');
  if (version != "CVSS:4.0") return std::nullopt;
  CvssMetrics metrics(rest);
  const auto harm = [&](std::string_view metric) { return metrics.rank(metric, "HLN"); };
  const std::array own{harm("VC"), harm("VI"), harm("VA")};
  const std::array further{harm("SC"), harm("SI"), harm("SA")};
  const Standing access = access_of(metrics);
  const Standing impact = impact_of(own[0], own[1], own[2]);
  const bool is_complex = metrics.rank("AC", "LH") + metrics.rank("AT", "NP") > 0;
  if (!metrics.valid()) return std::nullopt;
  if (std::ranges::min(own) == 2 && std::ranges::min(further) == 2) return Rating::of_score(0);

  const MacroVector macro{.access = access.level,
                          .complexity = is_complex ? 1U : 0U,
                          .subsequent = std::ranges::min(further) == 0 ? 0U : 1U,
                          .impact = impact.level};
  // The score falls by the mean, over the groups that have a lower level, of the way that it has come towards it.
  double fall = 0;
  int groups = is_complex ? 1 : 2;  // the threat, and a low complexity, leave a vector at its level's worst
  const auto fall_towards = [&](int lower, double part) {
    fall += (score_of(macro) - lower) * part;
    ++groups;
  };
  const auto score_with = [&](std::size_t MacroVector::* group, std::size_t steps) {
    MacroVector lower = macro;
    lower.*group += steps;
    return score_of(lower);
  };
  if (macro.access + 1 < kAccessLevels) fall_towards(score_with(&MacroVector::access, 1), access.part);
  if (macro.subsequent == 0)
    fall_towards(score_with(&MacroVector::subsequent, 1), (further[0] + further[1] + further[2]) / 5.0);
  if (macro.impact + 1 < kImpactLevels) {
    const int other_way = macro.impact == 0 ? score_with(&MacroVector::impact, 2) : 0;
    fall_towards(std::max(score_with(&MacroVector::impact, 1), other_way), impact.part);
  }
  constexpr double kHalfGoesUp = 1e-5;
  return Rating::of_score(static_cast<int>(std::lround(score_of(macro) - (fall / groups) + kHalfGoesUp)));
}

}  // namespace stax
