// Preloaded into stax, this counts the steps at which it changes a file or sends to a server, over all its threads.
// At step FAULT_STEP it raises the signal FAULT_SIGNAL. Without one, the disk is full from that step on.
// It says "sabotaged" on stderr, so that a test knows when it has run out of steps.

#include <dlfcn.h>
#include <linux/fcntl.h>
#include <sys/syscall.h>
#include <sys/types.h>

#include <cerrno>
#include <cstdlib>
#include <string_view>

// The usual headers are left out, <atomic> too, since they would declare the functions below with other attributes.
extern "C" int raise(int number);
extern "C" long syscall(long number, ...);

namespace {

long setting(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? std::strtol(value, nullptr, 10) : 0;
}

enum class Needs : bool { nothing, space };

bool fails(Needs needs) {
  static const long fault_step = setting("FAULT_STEP");
  static const long fault_signal = setting("FAULT_SIGNAL");
  static long steps;
  if (fault_signal == 0 && needs == Needs::nothing) return false;
  const long step = __atomic_add_fetch(&steps, 1, __ATOMIC_RELAXED);
  if (step == fault_step) {
    constexpr std::string_view kNotice = "sabotaged\n";
    syscall(SYS_write, 2, kNotice.data(), kNotice.size());
    if (fault_signal != 0) raise(static_cast<int>(fault_signal));
  }
  return fault_signal == 0 && step >= fault_step;
}

template <typename Result = int, typename... Arguments>
Result pass_on(const char* name, Arguments... arguments) {
  return reinterpret_cast<Result (*)(Arguments...)>(dlsym(RTLD_NEXT, name))(arguments...);
}

template <typename Result = int, typename... Arguments>
Result step(Needs needs, const char* name, Arguments... arguments) {
  if (!fails(needs)) return pass_on<Result>(name, arguments...);
  errno = ENOSPC;
  return -1;
}

bool is_file(int descriptor) { return descriptor > 2 && syscall(SYS_lseek, descriptor, 0L, 1) >= 0; }

// Programs that stax runs are left in peace.
[[gnu::constructor]] void stay_in_this_process() { unsetenv("LD_PRELOAD"); }

}  // namespace

extern "C" {

int open(const char* path, int flags, mode_t mode) {
  return (flags & O_CREAT) != 0 ? step(Needs::space, "open", path, flags, mode) : pass_on("open", path, flags);
}
int openat(int folder, const char* path, int flags, mode_t mode) {
  if ((flags & O_CREAT) == 0) return pass_on("openat", folder, path, flags);
  return step(Needs::space, "openat", folder, path, flags, mode);
}
ssize_t write(int file, const void* bytes, size_t size) {
  if (!is_file(file)) return pass_on<ssize_t>("write", file, bytes, size);
  return step<ssize_t>(Needs::space, "write", file, bytes, size);
}
int mkdir(const char* path, mode_t mode) { return step(Needs::space, "mkdir", path, mode); }
int mkdirat(int folder, const char* path, mode_t mode) { return step(Needs::space, "mkdirat", folder, path, mode); }
int symlink(const char* target, const char* path) { return step(Needs::space, "symlink", target, path); }
int rename(const char* from, const char* to) { return step(Needs::nothing, "rename", from, to); }
int remove(const char* path) { return step(Needs::nothing, "remove", path); }
int unlinkat(int folder, const char* path, int flags) { return step(Needs::nothing, "unlinkat", folder, path, flags); }
ssize_t send(int socket, const void* bytes, size_t size, int flags) {
  return step<ssize_t>(Needs::nothing, "send", socket, bytes, size, flags);
}
}
