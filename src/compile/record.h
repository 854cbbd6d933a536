#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

namespace stax {

// Where a build looks a name up. Most are search paths, so a name means the same wherever their folders lie, and a file
// that appears earlier on the path changes what it leads to.
enum class Lookup : std::uint8_t {
  dependency,               // by its stable name; it leads to one very result
  interface_of_dependency,  // likewise, but it leads to any result with the same interface
  cxx_setting,              // the name is a line of ProbedToolchain::cxx_settings
  fact,                     // such as the processor
  file,                     // by its portable path
  existence,                // likewise, but nothing else of it counts
  program,                  // on PATH
  module,                   // a .pc file on the path of pkg-config
  prefix,  // a path below CMake's prefixes; one that ends in '*' stands for the config files in such folders
  // Each of these three is followed by the same search with nothing hidden.
  c_header,
  c_header_of_machine,
  cxx_header,
  cxx_header_of_machine,
  library,
  library_of_machine,
};

// What one build has read outside its sources, and what it has looked for there in vain. Its
// result is right wherever each name leads to the same.
class Record {
 public:
  // By name: the hashes of what it leads to, between commas. Several mean that the search went on, as with
  // #include_next. None means that nothing was found.
  using States = std::map<std::string, std::string, std::less<>>;

  Record() = default;
  // Throws an Error of kind `integrity` unless text() could have given this.
  explicit Record(std::string_view text);

  // Of two states for a name, the one with more hashes stays.
  void add(Lookup lookup, const std::string& name, std::string state);
  // Removes the names with this start.
  void forget(Lookup lookup, std::string_view start);
  // Null if it has no such name.
  [[nodiscard]] const std::string* find(Lookup lookup, std::string_view name) const;
  [[nodiscard]] const std::map<Lookup, States>& lookups() const noexcept { return lookups_; }

  [[nodiscard]] std::string text() const;
  // Tells it from the other records of its key. It has 16 hex digits.
  [[nodiscard]] std::string id() const { return id_of(text()); }
  [[nodiscard]] static std::string id_of(std::string_view text);

 private:
  std::map<Lookup, States> lookups_;
};

}  // namespace stax
