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

// After a refresh, a line for each pin that moved.
void report_changes(const Resolution& resolution, const LockOptions& options, Reporter& reporter);

}  // namespace stax::tool
