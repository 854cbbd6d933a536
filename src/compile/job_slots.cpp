#include "compile/job_slots.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>

#include "base/text.h"

namespace stax {

JobSlots::JobSlots(const fs::path& parent, std::size_t count)
    : folder_(parent), count_(std::min<std::size_t>(count, 4096)) {  // what any pipe holds
  const fs::path pipe = folder_.path() / "tokens";
  if (::mkfifo(pipe.c_str(), 0600) != 0) throw io_error("create", pipe);
  pipe_ = FileHandle::open(pipe, O_RDWR);
  pipe_.write_all(std::string(count_, '\n'), pipe);
  // What runs in a slot may start compilers itself, and must not wait for a second one. The install prefix is the
  // path of descriptor 9, which must lead nowhere.
  update_files({{launcher(), fmt::format(R"(#!/bin/sh
[ -z "$STAX_HAS_SLOT" ] || exec "$@"
read -r _ <{0} || exit
STAX_HAS_SLOT=1 "$@" 9<&-
status=$?
echo 1<>{0}
exit $status
)",
                                         shell_quoted(pipe.string()))}});
}

}  // namespace stax
