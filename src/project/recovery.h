#pragma once

#include "base/inputs.h"
#include "base/reporter.h"
#include "store/store.h"

// Picking up after a run that was killed, or after a power cut. Neither writes unless there is something to repair.
namespace stax {

// To be called before the store's packages are relied on.
void recover_store(const Store& store, const Inputs& machine, Reporter& reporter);
void recover_project(const fs::path& folder);

// Waits for the other runs that change this project, and recovers it.
[[nodiscard]] FileLock lock_project(const fs::path& folder);

}  // namespace stax
