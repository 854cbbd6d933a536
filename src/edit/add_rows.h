#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "edit/draft.h"

namespace stax {

// Turns rows into entries, with the rows that they need. It works on the manifest as one draft shows it, and changes
// nothing before write().
class RowAdder {
 public:
  RowAdder(const Draft& draft, const Catalog& catalog, Project& project, bool without_needs)
      : draft_(draft), catalog_(catalog), project_(project), without_needs_(without_needs) {}

  // Starts the requests for these and for all that they may need, so that no chain waits for each of its links in turn.
  void expect(const std::vector<RowRequest>& requests);

  // Each gives what the project calls the library. The row must have a source.
  std::string add_direct(const RowRequest& request, const std::string& as);
  // `least` is a range that the version had better fit, since a library's tags may count otherwise than its builds do.
  std::string add_indirect(const RowRequest& request, const std::string& least = {});

  // Gives the positions of the entries that are new, or that have another version now.
  std::vector<std::size_t> write(ManifestEditor& editor);

 private:
  // An entry that is to be appended, or keys for one that exists.
  struct Change {
    std::string name;
    std::optional<std::size_t> position;
    std::optional<Source> source;  // if it is to change
    std::string checkout_rev;      // for a range: the tag that it will take
    Value keys = Value::map_of({});
    Strings features;
    bool is_direct = false;
    bool lacks_needs = false;  // under --no-deps
  };

  struct Release {
    Source source;
    std::optional<Version> version;
    std::string tag;
  };

  std::string add(const Row& row, const RowRequest& request, const std::string& as, const std::string& least);
  void add_features(std::size_t change, const Row& row, const Strings& features);
  void add_keys(std::size_t change, const Row& row, Value keys);
  [[nodiscard]] std::optional<std::size_t> declared_at(const Row& row) const;
  [[nodiscard]] bool has(const Row& row) const;
  [[nodiscard]] bool leads_to(const Row& from, const Row& to, std::set<const Row*>& seen) const;
  [[nodiscard]] Strings features_that_come_on(const Row& row, const std::optional<Version>& version);
  [[nodiscard]] Release choose_release(const Row& row, const std::string& version, const std::string& least) const;
  [[nodiscard]] Release choose_tag(const Row& row, const std::string& version, const std::string& least) const;
  [[nodiscard]] Value entry_for(const Change& change) const;
  void change_entry(const Change& change, ManifestEditor& editor) const;

  const Draft& draft_;
  const Catalog& catalog_;
  Project& project_;
  bool without_needs_;
  std::vector<Change> changes_;
  std::map<const Row*, std::size_t> by_row_;  // into `changes_`
  std::set<const Row*> asked_for_;
  std::map<const Row*, std::vector<RowRequest>> later_features_;  // what rows ask of one that the command names later
  std::multimap<const Row*, const Row*> needs_;                   // as far as they are decided
};

}  // namespace stax
