#include "project/cmake.h"

#include "emit/cmake_output.h"

namespace stax {

void generate_for_cmake(const Context& context, const CMakeRequest& request) {
  Project project(context, request.manifest);
  const FileLock one_at_a_time(project.folder());
  const Build build = prepare_build(project, request.build);
  CMakeCall call{.folder = request.out, .inputs = {project.manifest().file, project.lock_file()}};
  for (std::size_t i = 0; i < build.packages.size(); ++i) {
    const Blueprint& package = build.packages[i];
    call.packages.push_back({.blueprint = &package,
                             .root = build.roots[i],
                             .provision = inspect_files(package, build.roots[i], BuildTool::cmake),
                             .work_folder = request.out.parent_path() / "packages" / package.name});
  }
  const GeneratedFiles files = cmake_files(call);
  build.resolution.save_lock();
  for (const auto& [path, content] : files) update_file(path, content);
}

}  // namespace stax
