#include "project/fetch_anew.h"

#include "base/temporary.h"
#include "store/gc_roots.h"
#include "store/tree_hash.h"

namespace stax {
namespace {

bool holds_the_same(const fs::path& stored, const fs::path& fresh) {
  try {
    return hash_tree(stored) == hash_tree(fresh);
  } catch (const Error&) {
    return false;
  }
}

void take_over(const Store& fresh, const Store& store) {
  store.unsynced().note_additions();
  for (const Section section : {Section::blobs, Section::trees}) {
    create_folders(store.section(section));
    for (const std::string& name : list_folder(fresh.section(section))) {
      fs::rename(fresh.section(section) / name, store.section(section) / name);
    }
  }
  for (const std::string& name : list_folder(fresh.packages_folder())) {
    const fs::path stored = store.packages_folder() / name;
    if (fs::exists(stored)) {
      // A sound one stays, as other builds may be reading it.
      if (holds_the_same(stored, fresh.packages_folder() / name)) continue;
      discard(stored, store.staging_folder());
    }
    move_into_place(fresh.packages_folder() / name, stored);
  }
}

}  // namespace

void fetch_anew(const Project& project, const BuildRequest& request) {
  const StoreLease lease(project.store());
  const TemporaryFolder empty(project.store().staging_folder());
  Context context = project.context();
  context.environment.set("STAX_CACHE_DIR", empty.path().string());
  const fs::path& manifest = project.manifest().file;
  Project fresh(context, manifest.empty() ? read_local_package(project.folder()) : root_from(manifest));
  static_cast<void>(prepare_build(fresh, request));
  take_over(fresh.store(), project.store());
}

}  // namespace stax
