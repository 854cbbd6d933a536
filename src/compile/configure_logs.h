#pragma once

#include "compile/observer.h"

// No launcher sees a program or a library that is looked for and not used. These read what a configure says of them.
namespace stax {

void read_autoconf_logs(const fs::path& source, Observer& observer);
void read_meson_log(const fs::path& binary, Observer& observer);
// For a script or a makefile that was written by hand, which keeps no log.
void read_program_tests(const fs::path& script, Observer& observer);

}  // namespace stax
