#pragma once

#include "compile/package_build.h"

// A result must work from any store, but a build may compile the install prefix into its files.
//
// So the prefix is the path of a file descriptor. A program that has the prefix is run by a launcher, which opens the
// result's folder as that descriptor. The program then finds its data wherever the store lies, and is not patched.
//
// A library ends up in other people's programs, where the descriptor may be anything. So in a library the prefix is
// overwritten by a path that can never exist, and the user is warned.
namespace stax {

void handle_compiled_in_prefix(PackageBuild& build);

}  // namespace stax
