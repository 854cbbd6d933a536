#pragma once

#include <span>

#include "git/refs.h"
#include "model/git_source.h"
#include "oci/image.h"
#include "store/store.h"

namespace stax {

// A git repository as a layout holds it: an image for each commit, one for each commit's objects in Git LFS, and one
// whose annotations are the refs.
class VendoredRepository {
 public:
  VendoredRepository(Registry& layout, const std::string& url);

  [[nodiscard]] const Repository& repository() const noexcept { return repository_; }
  [[nodiscard]] static Tag refs_tag();

  [[nodiscard]] Refs refs() const;
  // Throws unless the files are those of the commit. False if the layout lacks what it takes to tell.
  [[nodiscard]] bool copy_to_store(const std::string& commit, const Store& store) const;
  // The same, but it copies nothing that it cannot check.
  void copy_proved_to_store(const std::string& commit, const Store& store) const;
  // Copies those of a commit's objects in Git LFS that it has, and then throws if it lacks any.
  void copy_lfs_objects(const std::string& commit, std::span<const Descriptor> objects, const Store& store) const;

  // False if nobody will be able to tell that these are the files of the commit.
  [[nodiscard]] bool put_commit(const std::string& commit, const fs::path& files, const Store& store) const;
  void put_lfs_objects(const std::string& commit, std::vector<Descriptor> objects, const Store& store) const;
  // Keeps the refs that it has under other names.
  void put_refs(Refs added) const;

 private:
  void copy(Image image, const std::string& commit, const Store& store) const;
  [[nodiscard]] RawManifest read(const std::string& tag, std::string_view what) const;
  void write(const std::string& tag, std::vector<Descriptor> layers, Annotations annotations) const;

  Registry& layout_;
  std::string url_;
  Repository repository_;
};

}  // namespace stax
