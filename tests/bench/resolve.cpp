// Resolves graphs of 1,000 and 10,000 packages with 50 versions each from memory, and then one in which the
// newest 200 versions of a package clash.

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <random>
#include <unordered_map>

#include "resolve/resolver.h"

namespace stax {
namespace {

constexpr int kVersions = 50;
constexpr int kLevels = 10;
constexpr int kRuns = 5;
constexpr int kClashes = 200;

Entry entry_for(int package, const std::string& range) {
  return {.source = Reference::parse(fmt::format("reg.test/p{}:{}", package, range))};
}

// Packages stand in levels. Each version needs three of the next level, and one constraint in four rules out the
// newest versions, so that first guesses have to be revised. A version is made when it is first asked for.
class GeneratedSource final : public PackageSource {
 public:
  explicit GeneratedSource(int packages) : width_(packages / kLevels) {
    for (int minor = 0; minor < kVersions; ++minor) tags_.push_back(fmt::format("1.{}.0", minor));
  }

  [[nodiscard]] Package root() const {
    Package root{.folder = "/project", .variants = {{}}};
    root.manifest().policy.floating = Policy::Floating::allow;
    for (int i = 0; i < width_; ++i) root.manifest().entries.push_back(entry_for(i, "^1"));
    return root;
  }

  const Package& fetch(const Source& source) override {
    const auto& reference = std::get<Reference>(source);
    const std::string name = reference.repository.str() + ':' + reference.selector;
    const auto [place, is_new] = packages_.try_emplace(name);
    if (is_new) place->second = generate(std::stoi(reference.repository.last_segment().substr(1)), name);
    return place->second;
  }
  const Package& local(const std::filesystem::path& /*folder*/) override {
    throw std::logic_error("no local packages");
  }
  const Strings& tags(const Source& /*source*/) override {
    ++listings;
    return tags_;
  }

  int listings = 0;

 private:
  [[nodiscard]] Package generate(int number, const std::string& name) const {
    const Digest digest = Digest::of(name);
    Package package{.digest = digest, .variants = {{.digest = digest}}};
    std::seed_seq seed(name.begin(), name.end());
    std::minstd_rand random(seed);
    const auto below = [&](int limit) { return std::uniform_int_distribution(0, limit - 1)(random); };
    const int next_level = ((number / width_) + 1) * width_;
    for (int i = 0; i < 3 && next_level < width_ * kLevels; ++i) {
      const std::string range = below(4) == 0 ? fmt::format("<1.{}", 30 + below(20)) : fmt::format("^1.{}", below(20));
      package.manifest().entries.push_back(entry_for(i == 0 ? number + width_ : next_level + below(width_), range));
    }
    return package;
  }

  int width_;
  Strings tags_;
  std::unordered_map<std::string, Package> packages_;
};

// p0 has the versions 1.0.0 to 1.200.0, and each needs the same version of p1. The root needs p1 at 1.0.0.
class ClashingSource final : public PackageSource {
 public:
  ClashingSource() {
    for (int minor = 0; minor <= kClashes; ++minor) tags_.push_back(fmt::format("1.{}.0", minor));
  }

  const Package& fetch(const Source& source) override {
    const Digest digest = Digest::of(lock_key(source));
    const auto [place, is_new] = packages_.try_emplace(lock_key(source), Package{.digest = digest, .variants = {{}}});
    if (is_new && origin_of(source).ends_with("p0"))
      place->second.manifest().entries.push_back(entry_for(1, '~' + tag_of(source)));
    return place->second;
  }
  const Package& local(const std::filesystem::path& /*folder*/) override {
    throw std::logic_error("no local packages");
  }
  const Strings& tags(const Source& /*source*/) override { return tags_; }

 private:
  Strings tags_;
  std::unordered_map<std::string, Package> packages_;
};

void report_clashes() {
  Package root{.folder = "/project", .variants = {{}}};
  root.manifest().policy.floating = Policy::Floating::allow;
  root.manifest().entries = {entry_for(0, "^1"), entry_for(1, "~1.0")};
  std::vector<double> seconds;
  std::string tag;
  for (int run = 0; run < kRuns; ++run) {
    ClashingSource source;
    const auto start = std::chrono::steady_clock::now();
    tag = resolve(root, {}, source).nodes.back().tag;
    seconds.push_back(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  std::ranges::sort(seconds);
  fmt::print("\nPassing over {} versions that clash, down to {}: {:.3f} s\n", kClashes, tag, seconds[kRuns / 2]);
}

void report() {
  fmt::print("| Packages | Median seconds | Time / the first | Tag lists read |\n|---|---|---|---|\n");
  double first = 0;
  for (const int packages : {1'000, 10'000}) {
    std::vector<double> seconds;
    std::size_t found = 0;
    int listings = 0;
    for (int run = 0; run < kRuns; ++run) {
      GeneratedSource source(packages);
      const Package root = source.root();
      const auto start = std::chrono::steady_clock::now();
      found = resolve(root, {}, source).nodes.size();
      seconds.push_back(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
      listings = source.listings;
    }
    std::ranges::sort(seconds);
    const double median = seconds[kRuns / 2];
    if (first == 0) first = median;
    fmt::print("| {} | {:.3f} | {:.1f} | {} |\n", found, median, median / first, listings);
  }
}

}  // namespace
}  // namespace stax

int main() {
  try {
    stax::report();
    stax::report_clashes();
    return 0;
  } catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
  }
}
