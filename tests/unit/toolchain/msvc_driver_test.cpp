#include <gmock/gmock.h>

#include "base/temporary.h"
#include "base/text.h"
#include "toolchain/msvc_call.h"
#include "toolchain/msvc_probe.h"

// No cl.exe was at hand. What these tests give as its output has the form that Microsoft's manual shows.
namespace stax {
namespace {

using testing::ElementsAre;
using testing::IsSupersetOf;

const Driver& cl() { return msvc_driver(/*is_clang=*/false); }

std::string probe_output(std::string_view note) {
  return replace_all(
      "probe.c\r\n"
      "NOTE C:\\Users\\A B\\Temp\\stax-1\\stax-probe.h\r\n"
      "NOTE C:\\Program Files (x86)\\Windows Kits\\10\\include\\10.0.22621.0\\ucrt\\stdio.h\r\n"
      "NOTE  C:\\VS\\include\\vcruntime.h\r\n"
      "stax_macro \"_MSC_FULL_VER\" 193933523\r\n"
      "stax_macro \"_M_ARM64\" 1\r\n"
      "stax_macro \"_DLL\" 1\r\n"
      "stax_macro \"_DEBUG\" 1\r\n"
      "stax_macro \"_MSVC_STL_VERSION\" 143\r\n"
      "stax_macro \"_MSVC_STL_UPDATE\" 202310L\r\n"
      "stax_macro \"_ITERATOR_DEBUG_LEVEL\" 2\r\n",
      "NOTE", note);
}

TEST(MsvcProbe, IsTheSameInEveryLanguage) {
  const CompilerIdentity english = msvc::read_probe(probe_output("Note: including file:"));
  EXPECT_EQ(english.version, "MSVC 193933523");
  EXPECT_EQ(english.target, "aarch64-pc-windows-msvc");
  EXPECT_EQ(english.c_library, "MultiThreadedDebugDLL");
  EXPECT_EQ(english.cxx_library, "Microsoft STL 143 (202310L), iterator debug level 2");
  EXPECT_THAT(english.basic_headers,
              ElementsAre("C:/Program Files (x86)/Windows Kits/10/include/10.0.22621.0/ucrt/stdio.h",
                          "C:/VS/include/vcruntime.h"));
  // The last is Chinese, in the console's code page.
  for (const char* note : {"Note: including file:", "Hinweis: Einlesen der Datei:", "Remarque : inclusion du fichier :",
                           "\xd7\xa2\xd2\xe2: \xb0\xfc\xba\xac\xce\xc4\xbc\xfe:"}) {
    const CompilerIdentity other = msvc::read_probe(probe_output(note));
    EXPECT_EQ(other.include_note, note);
    EXPECT_EQ(other.effect, english.effect);
    EXPECT_EQ(other.basic_headers, english.basic_headers);
  }
}

TEST(MsvcProbe, SplitsIncludeAndLib) {
  Environment environment;
  environment.set("LIB", R"(C:\VS\lib\x64;;C:\Program Files (x86)\Kits\10\\lib\um\;C:\VS\lib\x64)");
  EXPECT_THAT(cl().probe_linker({"link"}, environment).identity.library_folders,
              ElementsAre("C:/VS/lib/x64", "C:/Program Files (x86)/Kits/10/lib/um"));
  const std::string effect = cl().probe_linker({"link"}, environment).identity.effect;
  environment.set("_LINK_", "/GUARD:CF");
  EXPECT_NE(cl().probe_linker({"link"}, environment).identity.effect, effect);
}

TEST(MsvcOutput, TellsOfMissingHeaders) {
  for (const char* line :
       {R"(C:\a.c(1): fatal error C1083: Cannot open include file: 'sys\x.h': No such file or directory)",
        R"(a.c(1): fatal error C1083: Datei (Include) kann nicht geoeffnet werden: "sys/x.h": No such file)",
        "a.c(1): fatal error C1083: Impossible d'ouvrir le fichier include : 'sys/x.h' : No such file or directory",
        "a.c(1,10): fatal error: 'sys/x.h' file not found"})
    EXPECT_EQ(cl().header_in(line, "Note: including file:"), (PrintedHeader{"sys/x.h", true})) << line;
  EXPECT_EQ(cl().header_in("a.c(2): error C2065: 'x': undeclared identifier", "Note: including file:"), std::nullopt);
}

TEST(MsvcOutput, TellsOfUndefinedSymbols) {
  EXPECT_THAT(cl().undefined_symbols(
                  "z.lib(a.obj) : error LNK2019: unresolved external symbol __imp_socket referenced in function f\r\n"
                  "z.lib(b.obj) : error LNK2001: unresolved external symbol \"int __cdecl g(void)\" (?g@@YAHXZ)\r\n"
                  "program : fatal error LNK1120: 2 unresolved externals\r\n"),
              ElementsAre("__imp_socket", "int __cdecl g(void)"));
}

TEST(MsvcCall, IsReadWithEitherPrefix) {
  const CompilerCall call = cl().call_of(
      {"/nologo", "-external:I", "C:\\sys", "/IC:\\own", "/FIforced.h", "/TP", "/c", "src\\a.c"}, Language::c);
  EXPECT_EQ(call.goal, CompilerCall::Goal::compile);
  EXPECT_EQ(call.language, Language::cxx);
  EXPECT_THAT(call.sources, ElementsAre("src/a.c"));
  EXPECT_THAT(call.include_folders, ElementsAre("C:/own", "C:/sys"));
  EXPECT_THAT(call.named_files, ElementsAre("forced.h"));
  EXPECT_TRUE(call.can_list_headers);
  EXPECT_FALSE(cl().call_of({"/showIncludes", "-c", "a.c"}, Language::c).can_list_headers);
  EXPECT_EQ(cl().call_of({"/?"}, Language::c).goal, CompilerCall::Goal::nothing);

  const CompilerCall link = cl().call_of({"a.c", "z.lib", "/link", "/LibPath:C:\\lib", "WS2_32.Lib"}, Language::c);
  EXPECT_EQ(link.goal, CompilerCall::Goal::link);
  EXPECT_THAT(link.library_folders, ElementsAre("C:/lib"));
  EXPECT_THAT(link.libraries, IsSupersetOf({"z", "WS2_32"}));
}

TEST(MsvcCall, GetsFlagsBeforeThoseOfTheLinker) {
  EXPECT_THAT(
      cl().with_flags(cl().adjusted({"/Zi", "/MT", "a.c", "/link", "/dll"}, {}), cl().binding_flags({"/MT", "/MDd"})),
      ElementsAre("-Z7", "/MT", "a.c", "-MDd", "/link", "/dll"));
}

TEST(MsvcCall, ReadsTheResponseFilesThatItWrites) {
  const TemporaryFolder folder(fs::temp_directory_path());
  for (const char* word : {R"(-DTEXT="a b")", R"(-IC:\a b\)", R"(-DX=\"\\")", "plain"})
    EXPECT_THAT(cl().expanded({cl().through_response_file(word, folder.path() / "flags")}, {}), ElementsAre(word));
  update_file(folder.path() / "wide", std::string_view("\xff\xfe/\0c\0\r\0\n\0a\0", 12));
  EXPECT_THAT(cl().expanded({'@' + (folder.path() / "wide").string()}, {}), ElementsAre("/c", "a"));
}

TEST(MsvcDriver, IsChosenByTheNameOfTheCompiler) {
  EXPECT_EQ(driver_for({"sccache", "C:/VS/bin/CL.EXE"}, {}).family(), Driver::Family::msvc);
  EXPECT_EQ(driver_for({"/usr/bin/clang-cl-19"}, {}).family(), Driver::Family::clang_cl);
  EXPECT_EQ(driver_for({"clang", "--driver-mode=cl"}, {}).family(), Driver::Family::clang_cl);
  EXPECT_EQ(driver_for({"clang"}, {.os = "windows"}).family(), Driver::Family::gnu);
}

}  // namespace
}  // namespace stax
