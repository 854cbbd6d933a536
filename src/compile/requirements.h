#pragma once

#include <span>
#include <string>
#include <vector>

#include "compile/observer.h"

// Tells from a failed build which libraries of the machine it requires.
namespace stax {

struct Failure {
  std::string error;           // see all_errors
  std::size_t first_miss = 0;  // of those that the failed command has had
  bool is_of_configure = false;
  bool is_on_purpose = false;  // the configure has stopped itself, and has not met a mistake in its own files
  bool met_hidden_library = false;
};

inline constexpr int kMostGuesses = 2;

// The misses that the failure may come from, and that the machine could mend. Nothing if another attempt is of no use.
// Without a sure sign, the first guess is the latest miss and the second is all of them. `guesses` counts those.
[[nodiscard]] std::vector<Miss> causes_of(const Failure& failure, std::span<const Miss> misses, int& guesses);

// The libraries that the failure is known to come from, whether or not the machine has them.
[[nodiscard]] std::vector<BuildLookup> lacking_libraries(const Failure& failure, std::span<const Miss> misses);

// What a build must see to find it.
[[nodiscard]] Exposure exposure_for(const Miss& miss, const Machine& machine);

// These give what a result keeps of something undeclared: what it is, and the line that would declare it.
[[nodiscard]] std::string undeclared_library(const Miss& miss, const Machine& machine);
[[nodiscard]] std::string undeclared_download(const Download& download);

// The names of the libraries that a build went without.
[[nodiscard]] Strings names_of_misses(std::span<const Miss> misses);

}  // namespace stax
