#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "listfile/condition.h"
#include "listfile/variable_commands.h"

namespace stax::listfile {

// The files that an interpreter reads, and what it tells of them. Paths are absolute and normal.
class Host {
 public:
  virtual ~Host() = default;
  [[nodiscard]] virtual std::optional<std::string> read(const std::string& file) = 0;
  [[nodiscard]] virtual Truth exists(const std::string& path) = 0;
  [[nodiscard]] virtual bool has_target(const std::string& name) = 0;
  // Each command that may run, other than control flow and the project's own functions.
  virtual void on_call(const Call& call) = 0;
};

// Follows CMake code without a compiler, a process or a write. Where a condition depends on the machine it reads all
// branches, and keeps the variables of the likeliest. Its work is bounded, whatever the code.
class Interpreter {
 public:
  // Work is counted in commands and in short arguments. Real libraries stay far below the default.
  explicit Interpreter(Host& host, std::size_t most_work = 2'000'000) : host_(host), most_work_(most_work) {}

  [[nodiscard]] Variables& variables() noexcept { return variables_; }
  // As add_subdirectory().
  void run_folder(const std::string& source, const std::string& binary);
  // As include(), for a module on CMAKE_MODULE_PATH. False if there is none.
  bool run_module(const std::string& name);
  // A path that starts at the folder in the variable `base`, unless it is absolute.
  [[nodiscard]] std::string absolute(const std::string& path,
                                     const std::string& base = "CMAKE_CURRENT_SOURCE_DIR") const;

  // All that were read, by path.
  [[nodiscard]] const std::map<std::string, std::vector<Invocation>>& files() const noexcept { return files_; }
  [[nodiscard]] std::size_t work() const noexcept { return work_; }
  // The host adds its own work here, so that the bound holds for both.
  void count_work(std::size_t amount) noexcept { work_ += amount; }
  [[nodiscard]] bool gave_up() const noexcept { return work_ > most_work_; }

 private:
  using Block = std::span<const Invocation>;
  enum class Flow : std::uint8_t { next, leave_loop, leave_iteration, leave_file, probably_leave_file };

  struct Function {
    Words parameters;
    Block body;
    std::string_view file;
    bool is_macro = false;
    bool running = false;
  };

  bool run_file(const std::string& file);
  Flow run(Block block);
  Flow run_structure(Block structure);
  Flow run_if(Block structure);
  Flow run_branch(Block body, Truth taken);
  Flow run_foreach(const Invocation& head, Block body);
  Flow run_command(const Invocation& invocation);
  Flow run_function(Function& function, const Call& call);
  [[nodiscard]] Call expand(const Invocation& invocation);
  [[nodiscard]] Truth test(std::string_view name, const Value& operand);

  Host& host_;
  std::size_t most_work_;
  Variables variables_;
  std::map<std::string, std::vector<Invocation>> files_;
  std::map<std::string, Function, std::less<>> functions_;
  std::set<std::string_view> open_files_;
  std::string_view file_;
  std::size_t doubts_ = 0;    // branches around here that may not be taken
  std::size_t unlikely_ = 0;  // those of them that probably are not
  std::size_t depth_ = 0;
  std::size_t work_ = 0;
};

}  // namespace stax::listfile
