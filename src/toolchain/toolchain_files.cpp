#include "toolchain/toolchain_files.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"

namespace stax {
namespace {

constexpr std::string_view kToolchainLibraries =
    "anl atomic c c++ c++abi dl gcc gcc_s gomp m mvec nsl omp pthread quadmath resolv rt stdc++ stdc++fs unwind util";

// Of glibc and Linux, without ".h".
constexpr std::string_view kToolchainHeaders =
    " a.out aio aliases alloca ar argp argz arpa asm asm-generic assert bits byteswap complex cpio ctype dirent "
    "dlfcn drm elf endian envz err errno error execinfo fcntl features features-time64 fenv float fmtmsg fnmatch "
    "fpu_control fstab fts ftw gconv getopt glob gnu gnu-versions grp gshadow iconv ieee754 ifaddrs inttypes iso646 "
    "langinfo lastlog libgen libintl limits link linux locale malloc math mcheck memory misc mntent monetary mqueue "
    "mtd net netash netatalk netax25 netdb neteconet netinet netipx netiucv netpacket netrom netrose nfs nl_types "
    "nss obstack omp paths poll printf proc_service protocols pthread pty pwd rdma re_comp regex regexp resolv rpc "
    "sched scsi search semaphore setjmp sgtty shadow signal sound spawn stab stdalign stdarg stdbit stdbool "
    "stdc-predef stddef stdint stdio stdio_ext stdlib stdnoreturn string strings sys syscall sysexits syslog tar "
    "termio termios tgmath thread_db threads time ttyent uchar ucontext ulimit unistd utime utmp utmpx values video "
    "wait wchar wctype wordexp xen ";

}  // namespace

std::vector<std::string_view> toolchain_libraries() { return split(kToolchainLibraries, ' '); }

bool is_toolchain_library(std::string_view name) { return std::ranges::count(toolchain_libraries(), name) > 0; }

bool is_compilers_folder(const std::filesystem::path& folder) {
  return std::ranges::any_of(folder, [](const std::filesystem::path& name) {
    return name == "c++" || name == "clang" || name == "gcc" || name == "gcc-cross";
  });
}

bool is_toolchain_header(std::string_view name) {
  if (name.ends_with(".h")) name.remove_suffix(2);
  return kToolchainHeaders.find(fmt::format(" {} ", name)) != std::string_view::npos;
}

}  // namespace stax
