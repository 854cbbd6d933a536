#include "compile/file_api.h"

#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/temporary.h"
#include "base/text.h"
#include "listfile/syntax.h"
#include "toolchain/binary_format.h"

namespace stax {
namespace {

Json read_reply(const fs::path& file) { return parse_json(read_file(file).value_or(""), file.string()); }

Strings texts_in(const Json& object, const char* list, const char* key) {
  Strings texts;
  for (const Json& item : member(object, list)) texts.push_back(item.at(key));
  return texts;
}

CodemodelTarget read_codemodel_target(const Json& reply, const fs::path& top) {
  CodemodelTarget target;
  for (const Json& listed : member(reply, "compileGroups")) {
    const Json& standard = member(member(listed, "languageStandard"), "standard");
    CodemodelGroup group{.language = listed.at("language"),
                         .standard = standard.is_string() ? standard.get<std::string>() : "",
                         .includes = texts_in(listed, "includes", "path"),
                         .defines = texts_in(listed, "defines", "define"),
                         .precompiled_headers = texts_in(listed, "precompileHeaders", "header")};
    // They are escaped for Ninja as well as for the shell.
    for (const std::string& fragment : texts_in(listed, "compileCommandFragments", "fragment"))
      append(group.flags, command_words(replace_all(fragment, "$$", "$")));
    target.groups.push_back(std::move(group));
  }
  for (const Json& source : member(reply, "sources")) {
    const fs::path path = (top / source.at("path").get<std::string>()).lexically_normal();
    if (const Json& group = member(source, "compileGroupIndex"); group.is_number()) {
      target.groups.at(group.get<std::size_t>()).sources.push_back(path);
    } else if (is_object(path)) {
      target.objects.push_back(path);
    }
  }
  for (const Json& part : member(member(reply, "link"), "commandFragments")) {
    if (part.at("role") != "flags") append(target.link_flags, command_words(part.at("fragment").get<std::string>()));
  }
  return target;
}

}  // namespace

void request_codemodel(const fs::path& binary_folder) {
  update_file(binary_folder / ".cmake/api/v1/query/codemodel-v2", "");
}

std::map<std::string, CodemodelTarget> read_codemodel(const fs::path& binary_folder) try {
  const fs::path folder = binary_folder / ".cmake/api/v1/reply";
  std::string index;
  for (const std::string& name : list_folder(folder)) {
    if (name.starts_with("index-")) index = name;  // the last is the newest
  }
  const std::string file = read_reply(folder / index).at("reply").at("codemodel-v2").at("jsonFile");
  const Json model = read_reply(folder / file);
  const std::string top = model.at("paths").at("source");
  std::map<std::string, CodemodelTarget> targets;
  for (const Json& target : model.at("configurations").at(0).at("targets"))
    targets[target.at("name")] =
        read_codemodel_target(read_reply(folder / target.at("jsonFile").get<std::string>()), top);
  return targets;
} catch (const Json::exception& error) {
  throw Error(ErrorKind::unusable, std::string("CMake's File API gave a reply that stax cannot read: ") + error.what(),
              "use CMake 3.25 or later");
}

std::string default_cxx_standard(const fs::path& binary_folder) {
  for (const std::string& version : list_folder(binary_folder / "CMakeFiles")) {
    if (!is_digit(version.front())) continue;
    const std::string code = read_file(binary_folder / "CMakeFiles" / version / "CMakeCXXCompiler.cmake").value_or("");
    for (const listfile::Invocation& call : listfile::parse(code)) {
      if (call.arguments.size() == 2 && call.arguments[0].text == "CMAKE_CXX_STANDARD_COMPUTED_DEFAULT")
        return call.arguments[1].text;
    }
  }
  return {};
}

}  // namespace stax
