#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "base/environment.h"
#include "plan/package_plan.h"

namespace stax {

// In a value, it stands for the folder of the package that wrote it. All else is text.
inline constexpr std::string_view kRootPlaceholder = "${root}";

enum class Side : std::uint8_t { own, consumers };

// What some packages do to one variable, before it is known where their files lie.
struct Variable {
  struct Item {
    std::size_t package = 0;  // its index among the plans
    std::string text;
  };

  std::vector<Item> items;  // to be joined as the items of PATH are
  bool prepends = true;     // to the value that the variable already has
};

struct Composition {
  std::map<std::string, Variable> variables;
  Strings warnings;
};

// The packages that make up one side of `packages[subject]`, in result order. It is always among them.
[[nodiscard]] std::vector<std::size_t> visible_from(std::span<const PackagePlan> packages, std::size_t subject,
                                                    Side side);

// Applies the `env` of each of the `visible` packages, and on its own side the subject's `privateEnv`. In front of
// PATH each also puts the folders that `tool_folders` has under its index.
[[nodiscard]] Composition compose_environment(std::span<const PackagePlan> packages,
                                              std::span<const std::size_t> visible, std::optional<std::size_t> own,
                                              const std::map<std::size_t, Strings>& tool_folders);

// What the tools of `package`, which is one of `packages`, run with. It has its dependencies' tools on PATH.
[[nodiscard]] Composition tool_environment(const PackagePlan& package, std::span<const PackagePlan> packages);

// A change to a variable, as plain text.
struct Assignment {
  std::string name;
  std::string value;
  bool prepends = false;
};

[[nodiscard]] Environment changed(Environment environment, std::span<const Assignment> assignments);

// `roots` stands beside the plans that it was composed from.
[[nodiscard]] std::vector<Assignment> with_roots(const Composition& composition, std::span<const fs::path> roots);

}  // namespace stax
