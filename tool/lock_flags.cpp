#include "lock_flags.h"

namespace stax::tool {

void LockFlags::declare(CommandSpec& command) {
  command.flag(
             "--frozen", [this] { frozen_ = true; }, "Fail if the lock is missing or stale, and never write it")
      .flag(
          "--no-frozen", [this] { frozen_ = false; }, "Update the lock even when CI=true, and mend merge markers")
      .flag_with_value("--refresh-lock", refresh_,
                       "Ask the registry anew: for everything, or with =NAME for one package")
      .excludes("--frozen", "--no-frozen")
      .excludes("--frozen", "--refresh-lock");
}

LockOptions LockFlags::options() const {
  LockOptions options{.frozen = frozen_, .refresh = refresh_};
  options.refresh_all = std::erase(options.refresh, "") > 0;
  return options;
}

void report_changes(const Resolution& resolution, Reporter& reporter) {
  for (const LockChange& change : resolution.changes) reporter.status(change.as_done());
  if (resolution.changes.empty()) reporter.status("nothing moved");
}

}  // namespace stax::tool
