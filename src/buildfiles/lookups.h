#pragma once

#include "buildfiles/cmake_project.h"
#include "listfile/variable_commands.h"

namespace stax {

// Adds to `project` what a command looks for, asks git about, or downloads.
void read_lookups(const listfile::Call& call, CMakeProject& project);
// Adds what it links without looking for it first, if that is none of its own targets.
void add_linked_name(const std::string& item, CMakeProject& project);

}  // namespace stax
