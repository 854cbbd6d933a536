#pragma once

#include "command_line.h"
#include "project/resolution.h"

namespace stax::tool {

// --frozen, --no-frozen, --refresh-lock and --strict-peers.
class LockFlags {
 public:
  void declare(CommandSpec& command);
  // --minimal and --latest.
  void declare_trials(CommandSpec& command);
  [[nodiscard]] LockOptions options() const;

 private:
  std::optional<bool> frozen_;
  Strings refresh_;
  Trial trial_ = Trial::none;
  bool strict_peers_ = false;
};

// A line for each pin that moved.
void report_changes(const Resolution& resolution, Reporter& reporter);

}  // namespace stax::tool
