#pragma once

#include "command_line.h"
#include "project/resolution.h"

namespace stax::tool {

// --frozen, --no-frozen and --refresh-lock.
class LockFlags {
 public:
  void declare(CommandSpec& command);
  [[nodiscard]] LockOptions options() const;

 private:
  std::optional<bool> frozen_;
  Strings refresh_;
};

// A line for each pin that moved.
void report_changes(const Resolution& resolution, Reporter& reporter);

}  // namespace stax::tool
