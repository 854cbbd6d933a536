#pragma once

#include <span>
#include <string>

#include "compile/step.h"

// A package's real build may ask for a locked package that the reading of its files has overlooked.
namespace stax {

// Notes what the step's build has asked for, if a package among `nodes` answers and was not known to be asked for.
// Gives whether there was any. All keys above the step change then, so the stage has to start again.
[[nodiscard]] bool note_overlooked(const Step& step, std::span<const BuildLookup> asked_for,
                                   std::span<const PackageNode> nodes, const Store& store);

// What to do about a build that has failed for lack of these. It is empty if they are all there.
[[nodiscard]] std::string advice_on_lacking(const Step& step, std::span<const BuildLookup> lacking,
                                            std::span<const PackageNode> nodes, const CompileRequest& request);

}  // namespace stax
