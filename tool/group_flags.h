#pragma once

#include "command_line.h"

namespace stax::tool {

inline void declare_groups(CommandSpec& command, GroupChoice& groups) {
  command.list("--group", "NAME", groups.names, "Also take the packages of this group")
      .flag("--all-groups", groups.all, "Also take the packages of all groups");
}

}  // namespace stax::tool
