#pragma once

#include <span>
#include <string>

#include "base/input_record.h"
#include "cmake/script.h"

// What CMake makes of a run's inputs. Neither way starts a process.
namespace stax {

// For a configure: code that, if every input is as it was, repeats the warnings and sets `current` to TRUE.
[[nodiscard]] std::string cmake_record(std::span<const Input> inputs, const Strings& warnings);

// For a build: has it configure again when an input of the project changes, or a package leaves the store.
// `caller` is the real path of the folder that makes the call.
void write_watches(std::span<const Input> inputs, const fs::path& caller, CMakeScript& script);

}  // namespace stax
