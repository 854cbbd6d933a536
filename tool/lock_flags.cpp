#include "lock_flags.h"

namespace stax::tool {

void LockFlags::declare(CommandSpec& command) {
  command.flag(
             "--frozen", [this] { frozen_ = true; }, "Fail if the lock is missing or stale, and never write it")
      .flag(
          "--no-frozen", [this] { frozen_ = false; }, "Update the lock even when CI is set, and repair merge markers")
      .flag_with_value("--refresh-lock", "NAME", refresh_,
                       "Ask the registry anew: for everything, or with =NAME for one package")
      .flag("--strict-peers", strict_peers_, "Fail on a peer dependency that is not met")
      .excludes("--frozen", "--no-frozen")
      .excludes("--frozen", "--refresh-lock");
}

void LockFlags::declare_trials(CommandSpec& command) {
  command
      .flag(
          "--minimal", [this] { trial_ = Trial::minimal; }, "Try the lowest versions that fit, leaving the lock alone")
      .flag(
          "--latest", [this] { trial_ = Trial::latest; },
          "Try the highest versions, fitting or not, leaving the lock alone")
      .excludes("--minimal", "--latest");
  for (const char* trial : {"--minimal", "--latest"})
    command.excludes(trial, "--frozen").excludes(trial, "--refresh-lock");
}

LockOptions LockFlags::options() const {
  LockOptions options{.frozen = frozen_, .refresh = refresh_, .trial = trial_, .strict_peers = strict_peers_};
  options.refresh_all = std::erase(options.refresh, "") > 0;
  return options;
}

void report_changes(const Resolution& resolution, Reporter& reporter) {
  for (const LockChange& change : resolution.changes) reporter.status(change.as_done());
  if (resolution.changes.empty()) reporter.status("nothing moved");
}

}  // namespace stax::tool
