#pragma once

#include "compile/package_build.h"

// The interface of a result is all that a build above it can use without linking it: its description and its files,
// but for the contents of its static libraries.
namespace stax {

// The last step of a build. It gives the result its interface and the index of its objects, and notes on which
// dependencies the result holds on.
void describe_interface(PackageBuild& build);

// Notes what the commands of these targets have done with the dependencies, beside compiling and linking. Without
// targets, it takes the default ones.
void note_commands_of_ninja(PackageBuild& build, const Strings& targets);

}  // namespace stax
