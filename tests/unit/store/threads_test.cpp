#include <fmt/core.h>

#include "property.h"
#include "store/store_fixture.h"

namespace stax::store_test {
namespace {

class StoreThreads : public Fixture {
 protected:
  // A small archive is written by one thread. After these entries, its files go through the queue.
  static std::vector<Item> after_padding(const std::vector<Item>& items) {
    std::vector<Item> padded;
    padded.reserve(kPadding + items.size());
    for (std::size_t i = 0; i < kPadding; ++i) padded.push_back(file(fmt::format("padding/{}", i), ""));
    padded.insert(padded.end(), items.begin(), items.end());
    return padded;
  }

  // The tree without its padding, or else the error without the layer's digest.
  Tree outcome_of(const std::vector<Item>& lower, const std::vector<Item>& upper) {
    try {
      Tree tree = unpack({layer(pack(lower)), layer(pack(upper))});
      std::erase_if(tree, [](const auto& entry) { return entry.first.starts_with("padding/"); });
      return tree;
    } catch (const Error& error) {
      return {{"error", error.cause().substr(0, error.cause().find("sha256:"))}};
    }
  }

  static constexpr std::size_t kPadding = 300;
};

// So few names that entries keep meeting.
std::string any_path() {
  const auto any_name = [] { return std::string(1, "abcB"[any_below(4)]); };
  std::string path = any_name();
  for (std::size_t depth = any_below(3); depth > 0; --depth) path += '/' + any_name();
  return path;
}

std::vector<Item> any_items() {
  std::vector<Item> items;
  for (std::size_t count = 1 + any_below(12); count > 0; --count) {
    const std::size_t kind = any_below(12);
    const fs::path path = any_path();
    if (kind == 0) items.push_back(folder(path));
    if (kind == 1) items.push_back(link_to(path, any_path()));
    if (kind == 2 && !items.empty()) items.push_back(hard_link(path, items.back().name));
    if (kind == 3) items.push_back(file(path.parent_path() / (".wh." + path.filename().string())));
    if (kind == 4) items.push_back(file(path / ".wh..wh..opq"));
    if (kind > 4) items.push_back(file(path, std::to_string(count)));
  }
  return items;
}

TEST_F(StoreThreads, MembersThatShareAPathEndAsWithOneThread) {
  check_property([&] {
    const std::vector<Item> lower = any_items();
    const std::vector<Item> upper = any_items();
    RC_ASSERT(outcome_of(after_padding(lower), upper) == outcome_of(lower, upper));
  });
}

TEST_F(StoreThreads, EveryFileOfALargeArchiveHasItsContentAndMode) {
  std::vector<Item> items;
  Tree expected;
  for (std::size_t i = 0; i < 3000; ++i) {
    const std::size_t size = i % 500 == 499 ? 300'000 : i % 7 * 1500;
    Item item = file(fmt::format("{}/{}/{}", i / 1000, i / 90, i), std::string(size, static_cast<char>('a' + i % 26)));
    if (i % 10 == 0) item.mode = AE_IFREG | 0755U;
    expected[item.name] = item.content;
    items.push_back(std::move(item));
  }
  const fs::path root = add(package({layer(pack(items))}));
  EXPECT_TRUE(tree_at(root) == expected);
  for (const Item& item : items) {
    const fs::perms mode = fs::status(root / item.name).permissions() & fs::perms::owner_all;
    EXPECT_EQ(mode, static_cast<fs::perms>(stored_mode(item.mode))) << item.name;
  }
}

}  // namespace
}  // namespace stax::store_test
