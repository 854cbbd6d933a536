#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <future>

#include "base/posix/unix.h"
#include "base/process.h"
#include "base/text.h"

namespace stax {
namespace {

int run_logged(const Command& command, const Environment& environment, const fs::path& log) {
  // Nothing is ever sent through the socket of its standard output, so the read ends when we do. A package's
  // install prefix is the path of descriptor 9, which must lead nowhere.
  constexpr const char* kSupervisor = R"(exec 3>&1 >>"$0" 2>&1 </dev/null
{ read -r _ <&3; kill 0; } &
"$@" 3>&- 9>&-
status=$?
kill $!
exit $status)";
  Command supervised{.arguments = {"/bin/sh", "-c", kSupervisor, log}, .folder = command.folder, .has_own_group = true};
  append(supervised.arguments, command.arguments);
  return run_command(supervised, environment).status;
}

// A daemon that a build has started may keep the pipe open, so its end is told by the command's.
void read_until_done(const FileHandle& pipe, const FileHandle& done,
                     const std::function<void(std::string_view)>& take) {
  std::array<char, 65536> buffer{};
  for (bool is_done = false;;) {
    std::array<pollfd, 2> waits{{{.fd = pipe.get(), .events = POLLIN}, {.fd = done.get(), .events = POLLIN}}};
    if (::poll(waits.data(), waits.size(), -1) < 0) continue;
    const ssize_t count = ::read(pipe.get(), buffer.data(), buffer.size());
    if (count > 0) take({buffer.data(), static_cast<std::size_t>(count)});
    if (is_done && count <= 0) return;
    is_done = waits[1].revents != 0;
  }
}

}  // namespace

int run_supervised(const Command& command, const Environment& environment, const fs::path& scratch,
                   const std::function<void(std::string_view)>& take) {
  const fs::path path = scratch / "output";
  if (::mkfifo(path.c_str(), 0600) != 0 && errno != EEXIST) throw io_error("create", path);
  const FileHandle pipe(::open(path.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC));
  if (!pipe) throw io_error("open", path);
  SocketPair done = socket_pair();
  std::future<int> status = std::async(std::launch::async, [&] {
    const FileHandle closed_at_the_end = std::move(done.theirs);
    return run_logged(command, environment, path);
  });
  read_until_done(pipe, done.ours, take);
  return status.get();
}

}  // namespace stax
