# CMake's usage requirements, as cmake-buildsystem(7), cmake-properties(7) and cmake-generator-expressions(7) list them.
# Each table is one package and one test, and each case is a subfolder of it. `each` has keys for all cases of a table.
# An `@` stands for the name of the case, which is also the name of the target that the project links.
#
# The package:
#   cmake: its CMake code    files: its other files    libraries: sources, of which one.c becomes the archive @_one
#   package: "@" for a package of its own, whose project() has `languages`
# The project, which has a program and a static library for each case:
#   link: what they link, if not <package>::@    user: CMake code that runs for each of them, as ${user}
#   code: stands at the top of their sources    program: the program's languages, if not both C and C++
#   value: a number that each source prints    text: in place of that, macros whose expansion it prints
#   prints: what the program prints under add_subdirectory, with " | " between C and C++
# pkg_config: true if a .pc file can say it. All such cases are also linked together, so they must not disturb each other.

compiling:
  cases:
    # INTERFACE_COMPILE_DEFINITIONS
    define_scopes:
      files: {a.c: "int @(void) { return 1; }"}
      cmake: |
        add_library(@ STATIC a.c)
        target_compile_definitions(@ PUBLIC BOTH=1 INTERFACE THEIRS=2 -DDASHED EMPTY= PRIVATE OWN=3)
      text: BOTH THEIRS DASHED (EMPTY) OWN
      prints: 1 2 1 () OWN | 1 2 1 () OWN
      pkg_config: true
    define_quotes:
      cmake: |
        add_library(@ INTERFACE)
        target_compile_definitions(@ INTERFACE [[WORDS="two  words"]] [[LETTER='x']] [[SPACED=1 + 2]])
      text: WORDS LETTER SPACED
      prints: "\"two  words\" 'x' 1 + 2 | \"two  words\" 'x' 1 + 2"
      pkg_config: true
    define_punctuation:
      cmake: |
        add_library(@ INTERFACE)
        target_compile_definitions(@ INTERFACE PAIR=1,2 "MORE=(2>1)" EQUAL=a==b [[ESCAPED="a\\b\"c"]])
      text: PAIR MORE EQUAL ESCAPED
      prints: 1,2 (2>1) a==b "a\\b\"c" | 1,2 (2>1) a==b "a\\b\"c"
      pkg_config: true
    define_semicolon:
      cmake: |
        add_library(@ INTERFACE)
        set_property(TARGET @ PROPERTY INTERFACE_COMPILE_DEFINITIONS [[LIST="a\;b"]])
      text: LIST
      prints: '"a;b" | "a;b"'
    define_dollar:
      cmake: |
        add_library(@ INTERFACE)
        target_compile_definitions(@ INTERFACE [[PRICE="${a}$b"]])
      text: PRICE
      prints: '"${a}$b" | "${a}$b"'
    define_escapes_in_condition:
      cmake: |
        add_library(@ INTERFACE)
        target_compile_definitions(@ INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:ODD=(2$<ANGLE-R>1$<COMMA>3)>")
      text: ODD
      prints: ODD | (2>1,3)
    define_by_language:
      cmake: |
        add_library(@ INTERFACE)
        target_compile_definitions(@ INTERFACE $<$<COMPILE_LANGUAGE:C>:FOR_C> $<$<COMPILE_LANGUAGE:CXX>:FOR_CXX>
                                   $<$<COMPILE_LANG_AND_ID:CXX,GNU,Clang>:KNOWN> $<$<COMPILE_LANGUAGE:C,CXX>:FOR_ALL>)
      text: FOR_C FOR_CXX KNOWN FOR_ALL
      prints: 1 FOR_CXX KNOWN 1 | FOR_C 1 1 1
    define_through_links:
      libraries: {open.c: "int @_a;", closed.c: "int @_b;", only.c: "int @_c;"}
      files: {a.c: "int @;"}
      cmake: |
        target_compile_definitions(@_open INTERFACE OF_OPEN)
        target_compile_definitions(@_closed INTERFACE OF_CLOSED)
        target_compile_definitions(@_only INTERFACE OF_ONLY)
        add_library(@ STATIC a.c)
        target_link_libraries(@ PUBLIC @_open PRIVATE @_closed INTERFACE $<LINK_ONLY:@_only>)
      text: OF_OPEN OF_CLOSED OF_ONLY
      prints: 1 OF_CLOSED OF_ONLY | 1 OF_CLOSED OF_ONLY
      pkg_config: true
    define_of_folder:
      files: {a.c: "int @;"}
      cmake: |
        add_compile_definitions(OF_FOLDER)
        add_library(@ STATIC a.c)
        target_compile_definitions(@ INTERFACE $<BUILD_INTERFACE:BUILT> $<INSTALL_INTERFACE:INSTALLED>)
      text: OF_FOLDER BUILT INSTALLED
      prints: OF_FOLDER 1 INSTALLED | OF_FOLDER 1 INSTALLED
      pkg_config: true

    # INTERFACE_COMPILE_OPTIONS
    option_order:
      cmake: |
        add_library(@_inner INTERFACE)
        target_compile_options(@_inner INTERFACE -funsigned-char -fwrapv)
        add_library(@ INTERFACE)
        target_compile_options(@ INTERFACE -fwrapv -fsigned-char)
        target_compile_options(@ BEFORE INTERFACE -fno-strict-aliasing)
        target_link_libraries(@ INTERFACE @_inner)
      value: (char)255
      prints: 255 | 255
      pkg_config: true
    option_shell:
      files: {first.h: "#define FIRST 1", second.h: "#define SECOND (FIRST + 1)"}
      cmake: |
        add_library(@ INTERFACE)
        target_compile_options(@ INTERFACE "SHELL:-include ${CMAKE_CURRENT_SOURCE_DIR}/first.h"
                               "SHELL:-include ${CMAKE_CURRENT_SOURCE_DIR}/second.h" "SHELL:-D THIRD=4"
                               "SHELL:--param max-inline-insns-auto=9" "SHELL:--param max-unroll-times=2")
      value: SECOND + THIRD
      prints: 6 | 6
      pkg_config: true
    option_undefines:
      cmake: |
        add_library(@ INTERFACE)
        target_compile_definitions(@ INTERFACE TAKEN_BACK)
        target_compile_options(@ INTERFACE -UTAKEN_BACK -Uunix)
      text: TAKEN_BACK unix
      prints: TAKEN_BACK unix | TAKEN_BACK unix
      pkg_config: true
    option_by_language:
      cmake: |
        add_library(@ INTERFACE)
        target_compile_options(@ INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:-fno-rtti;-fno-exceptions>"
                               $<$<COMPILE_LANGUAGE:C>:-fshort-enums>)
      code: enum small { only };
      value: sizeof(enum small)
      prints: 1 | 4
    option_beside_warnings:
      cmake: |
        add_library(@ INTERFACE)
        target_compile_options(@ INTERFACE -Wall -Wp,-DPASSED=7 -Wa,--noexecstack -Wno-unused)
      text: PASSED
      prints: 7 | 7
      pkg_config: true

    # INTERFACE_COMPILE_FEATURES
    feature_standards:
      cmake: |
        add_library(@ INTERFACE)
        target_compile_features(@ INTERFACE cxx_std_20 c_std_23)
      code: &newer |
        #ifdef __cplusplus
        #define NEWER (__cplusplus > 201703)
        #else
        #define NEWER (__STDC_VERSION__ > 201710)
        #endif
      value: NEWER
      prints: 1 | 1
    feature_raises_the_users:
      files: {a.cpp: "int @;"}
      cmake: |
        add_library(@ STATIC a.cpp)
        target_compile_features(@ PUBLIC cxx_generic_lambdas c_static_assert PRIVATE cxx_std_20)
      user: set_target_properties(${user} PROPERTIES CXX_STANDARD 11 C_STANDARD 99 CXX_EXTENSIONS OFF)
      text: __STDC_VERSION__ __cplusplus
      prints: 201112L __cplusplus | __STDC_VERSION__ 201402L
    standard_of_its_own:
      files: {a.cpp: "int @;"}
      cmake: |
        add_library(@ STATIC a.cpp)
        set_target_properties(@ PROPERTIES CXX_STANDARD 20 CXX_VISIBILITY_PRESET hidden)
      user: set_target_properties(${user} PROPERTIES CXX_STANDARD 14 C_STANDARD 11)
      code: *newer
      value: NEWER
      prints: 0 | 0

    # INTERFACE_INCLUDE_DIRECTORIES, INTERFACE_SYSTEM_INCLUDE_DIRECTORIES and header file sets
    include_order:
      files: {a.c: "int @;", early/twice.h: "#define TWICE 1", late/twice.h: "#define TWICE 2", late/late.h: "",
              own/own.h: ""}
      cmake: |
        add_library(@ STATIC a.c)
        target_include_directories(@ PUBLIC late PRIVATE own)
        target_include_directories(@ BEFORE PUBLIC early)
      code: "#include <twice.h>"
      value: TWICE
      prints: 1 | 1
      pkg_config: true
    include_generated:
      files: {a.c: "int @;", configured.in: "#define CONFIGURED ${number}", made.in: "#define MADE 20"}
      cmake: |
        set(number 1)
        configure_file(configured.in out/configured.h)
        file(GENERATE OUTPUT out/sub/written.h CONTENT "#define WRITTEN 30$<BOOL:no>\n")
        add_custom_command(OUTPUT out/made.h COMMAND cp ${CMAKE_CURRENT_SOURCE_DIR}/made.in out/made.h)
        add_library(@ STATIC a.c out/made.h)
        target_include_directories(@ PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/out>)
      code: "#include <configured.h>\n#include <made.h>\n#include <sub/written.h>"
      value: CONFIGURED + MADE + WRITTEN
      prints: 321 | 321
      pkg_config: true
    include_by_language:
      files: {c/spoken.h: "#define SPOKEN 1", cxx/spoken.h: "#define SPOKEN 2", cxx/classes.h: ""}
      cmake: |
        add_library(@ INTERFACE)
        target_include_directories(@ INTERFACE $<$<COMPILE_LANGUAGE:C>:${CMAKE_CURRENT_SOURCE_DIR}/c>
                                   $<$<COMPILE_LANGUAGE:CXX>:${CMAKE_CURRENT_SOURCE_DIR}/cxx>)
      code: "#include <spoken.h>"
      value: SPOKEN
      prints: 1 | 2
    include_system:
      files: {include/noisy.h: "static int noisy(void) { int unused; return 1; }"}
      cmake: |
        add_library(@ INTERFACE)
        target_include_directories(@ SYSTEM INTERFACE include)
      user: target_compile_options(${user} PRIVATE -Werror=unused-variable)
      code: "#include <noisy.h>"
      value: noisy()
      prints: 1 | 1
    include_other_endings:
      files: {include/outer.h: "#include \"parts/table.def\"\n#include <bare>", include/parts/table.def: "#define ROW 1",
              include/bare: "#define BARE 2"}
      cmake: |
        add_library(@ INTERFACE)
        target_include_directories(@ INTERFACE include)
      code: "#include <outer.h>"
      value: ROW + BARE
      prints: 3 | 3
      pkg_config: true
    header_sets:
      files: {a.c: "int @;", api/set/offered.h: "#define OFFERED 1", more/added.h: "#define ADDED 2", own/kept.h: ""}
      cmake: |
        add_library(@ STATIC a.c)
        target_sources(@ PUBLIC FILE_SET HEADERS BASE_DIRS api FILES api/set/offered.h
                       INTERFACE FILE_SET more TYPE HEADERS BASE_DIRS more FILES more/added.h
                       PRIVATE FILE_SET own TYPE HEADERS BASE_DIRS own FILES own/kept.h)
      code: "#include <set/offered.h>\n#include <added.h>"
      value: OFFERED + ADDED
      prints: 3 | 3
      pkg_config: true

    # INTERFACE_SOURCES
    source_for_the_user:
      files: {given.c: "#include \"beside.h\"\nint @(void) { return CHOSEN + BESIDE; }", beside.h: "#define BESIDE 1"}
      cmake: |
        add_library(@ INTERFACE)
        target_sources(@ INTERFACE given.c)
      user: target_compile_definitions(${user} PRIVATE CHOSEN=4)
      code: &function int @(void);
      program: [c]
      value: "@()"
      prints: "5"
    source_objects:
      files: {a.c: &registers '__attribute__((constructor)) static void announce(void) { __builtin_printf("registered "); }'}
      cmake: |
        add_library(@_parts OBJECT a.c)
        add_library(@ INTERFACE)
        target_sources(@ INTERFACE $<TARGET_OBJECTS:@_parts>)
      program: [c]
      value: "1"
      prints: registered 1

    # INTERFACE_PRECOMPILE_HEADERS
    precompiled:
      files: {ahead.h: "#define AHEAD 1", ahead_cxx.h: "#define AHEAD_CXX 2"}
      cmake: |
        add_library(@ INTERFACE)
        target_precompile_headers(@ INTERFACE ahead.h <stdbool.h>
                                  $<$<COMPILE_LANGUAGE:CXX>:${CMAKE_CURRENT_SOURCE_DIR}/ahead_cxx.h>)
      text: AHEAD AHEAD_CXX __bool_true_false_are_defined
      prints: 1 AHEAD_CXX 1 | 1 2 1
    precompiled_for_itself:
      files: {a.c: "int @ = INNER;", inner.h: "#define INNER 1"}
      cmake: |
        add_library(@ STATIC a.c)
        target_precompile_headers(@ PRIVATE inner.h)
      program: [c]
      text: INNER
      prints: INNER

    # INTERFACE_POSITION_INDEPENDENT_CODE
    position_independent:
      cmake: |
        add_library(@ INTERFACE)
        set_property(TARGET @ PROPERTY INTERFACE_POSITION_INDEPENDENT_CODE ON)
      text: __PIE__
      prints: 2 | 2

expressions:
  cases:
    type_of_the_user:
      files: {a.c: "int @;"}
      cmake: |
        add_library(@ STATIC a.c)
        target_compile_definitions(@ PUBLIC KIND=$<TARGET_PROPERTY:TYPE>)
        target_compile_options(@ INTERFACE $<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,STATIC_LIBRARY>:-fwrapv>)
      text: KIND
      prints: EXECUTABLE | EXECUTABLE
    property_of_the_user:
      cmake: |
        add_library(@ INTERFACE)
        target_compile_definitions(@ INTERFACE LEVEL=$<IF:$<BOOL:$<TARGET_PROPERTY:LEVEL>>,$<TARGET_PROPERTY:LEVEL>,0>)
      user: set_property(TARGET ${user} PROPERTY LEVEL 7)
      text: LEVEL
      prints: 7 | 7
    library_chosen_by_the_user:
      libraries: {fast.c: "int @(void) { return 1; }", safe.c: "int @(void) { return 2; }"}
      cmake: |
        add_library(@ INTERFACE)
        target_link_libraries(@ INTERFACE $<IF:$<BOOL:$<TARGET_PROPERTY:WANTS_SAFE>>,@_safe,@_fast>)
      user: set_property(TARGET ${user} PROPERTY WANTS_SAFE ON)
      code: *function
      program: [c]
      value: "@()"
      prints: "2"
    configuration:
      libraries: {checked.c: "int @(void) { return 1; }", quick.c: "int @(void) { return 2; }"}
      cmake: |
        add_library(@ INTERFACE)
        target_compile_definitions(@ INTERFACE MODE=$<CONFIG> $<$<CONFIG:Debug>:CHECKS> $<$<CONFIG:Release>:SPEED>)
        target_link_libraries(@ INTERFACE optimized @_quick debug @_checked)
      code: *function
      program: [c]
      value: "@() + CHECKS"
      prints: "2"
    property_of_another:
      libraries: {other.c: "int @;"}
      cmake: |
        set_target_properties(@_other PROPERTIES WIDTH 64 INTERFACE_COMPILE_DEFINITIONS BORROWED=2)
        add_library(@ INTERFACE)
        target_compile_definitions(@ INTERFACE WIDTH=$<TARGET_PROPERTY:@_other,WIDTH>
                                   $<TARGET_PROPERTY:@_other,INTERFACE_COMPILE_DEFINITIONS>
                                   HAS=$<TARGET_EXISTS:@_other>$<TARGET_EXISTS:@_absent>)
      text: WIDTH BORROWED HAS
      prints: 64 2 10 | 64 2 10
      pkg_config: true
    platform_and_compiler:
      cmake: |
        add_library(@ INTERFACE)
        target_compile_definitions(@ INTERFACE $<$<NOT:$<PLATFORM_ID:Windows>>:POSIX> $<$<C_COMPILER_ID:MSVC>:VISUAL>
                                   $<$<VERSION_GREATER:$<CXX_COMPILER_VERSION>,1>:RECENT> LOUD=$<UPPER_CASE:quiet>)
      text: POSIX VISUAL RECENT LOUD
      prints: 1 VISUAL 1 QUIET | 1 VISUAL 1 QUIET
      pkg_config: true
    file_of_a_target:
      files: {a.c: "int @;", plugin.c: "int plugged;"}
      cmake: |
        add_library(@_plugin MODULE plugin.c)
        add_library(@ STATIC a.c)
        add_dependencies(@ @_plugin)
        target_compile_definitions(@ INTERFACE PLUGIN="$<TARGET_FILE:@_plugin>" NAMED="$<TARGET_FILE_NAME:@_plugin>")
      code: "#include <unistd.h>"
      program: [c]
      value: access(PLUGIN, R_OK)
      prints: "0"
      pkg_config: true
    file_of_the_package:
      files: {data/table.txt: "1"}
      cmake: |
        add_library(@ INTERFACE)
        target_compile_definitions(@ INTERFACE TABLE="${CMAKE_CURRENT_SOURCE_DIR}/data/table.txt")
      code: "#include <unistd.h>"
      program: [c]
      value: access(TABLE, R_OK)
      prints: "0"
      pkg_config: true

linking:
  each: {program: [c], code: *function, value: "@()"}
  cases:
    # INTERFACE_LINK_OPTIONS, INTERFACE_LINK_DIRECTORIES and INTERFACE_LINK_DEPENDS
    linker_wrap:
      libraries: {one.c: "int @(void) { return 1; }", two.c: "int __real_@(void);\nint __wrap_@(void) { return __real_@() + 10; }"}
      cmake: |
        add_library(@ INTERFACE)
        target_link_libraries(@ INTERFACE @_two @_one)
        target_link_options(@ INTERFACE LINKER:--wrap,@)
      prints: "11"
      pkg_config: true
    linker_shell:
      libraries: {one.c: "int @_real(void) { return 3; }"}
      cmake: |
        add_library(@ INTERFACE)
        target_link_libraries(@ INTERFACE @_one)
        target_link_options(@ INTERFACE "SHELL:-Xlinker --defsym -Xlinker @_between=@_real"
                            "LINKER:SHELL:--defsym @=@_between")
      prints: "3"
      pkg_config: true
    linker_script:
      libraries: {one.c: "int @_real(void) { return 4; }"}
      files: {names.ld: "EXTERN(@_real)\n@ = @_real;\n"}
      cmake: |
        add_library(@ INTERFACE)
        target_link_libraries(@ INTERFACE @_one)
        target_link_options(@ INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/names.ld)
        set_property(TARGET @ PROPERTY INTERFACE_LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/names.ld)
      prints: "4"
      pkg_config: true
    version_script:
      files: {exports.in: "{ global: shown; local: *; };"}
      cmake: |
        configure_file(exports.in exports.map)
        add_library(@ INTERFACE)
        target_link_options(@ INTERFACE -rdynamic LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/exports.map)
        target_link_libraries(@ INTERFACE ${CMAKE_DL_LIBS})
        set_property(TARGET @ PROPERTY INTERFACE_LINK_DEPENDS ${CMAKE_CURRENT_BINARY_DIR}/exports.map)
      code: "#include <dlfcn.h>\nint shown, hidden;"
      value: 10 * !!dlsym(0, "shown") + !!dlsym(0, "hidden")
      prints: "10"
    link_option_of_a_private_library:
      libraries: {one.c: "int @_real(void) { return 5; }"}
      files: {a.c: "int @_unused;"}
      cmake: |
        target_link_options(@_one INTERFACE LINKER:--defsym,@=@_real)
        add_library(@ STATIC a.c)
        target_link_libraries(@ PRIVATE @_one)
      prints: "5"
      pkg_config: true
    link_folder:
      libraries: {one.c: "int @(void) { return 6; }"}
      files: {a.c: "int @_unused;"}
      cmake: |
        set_target_properties(@_one PROPERTIES OUTPUT_NAME tucked ARCHIVE_OUTPUT_DIRECTORY away)
        add_library(@ STATIC a.c)
        add_dependencies(@ @_one)
        target_link_directories(@ INTERFACE ${CMAKE_CURRENT_BINARY_DIR}/away)
        target_link_libraries(@ INTERFACE -ltucked)
      prints: "6"
      pkg_config: true

    # INTERFACE_LINK_LIBRARIES
    first_library_wins:
      libraries: {a.c: "int @(void) { return 1; }", b.c: "int @(void) { return 2; }", c.c: "int @(void) { return 3; }"}
      cmake: |
        add_library(@ INTERFACE)
        target_link_libraries(@ INTERFACE @_b @_c @_a)
      prints: "2"
      pkg_config: true
    repeated_library:
      libraries: &circle {one.c: "int @_two(void);\nint @(void) { return @_two() + 1; }",
                          two.c: "int @_back(void);\nint @_two(void) { return @_back() + 10; }"}
      files: &back {back.c: "int @_back(void) { return 100; }"}
      cmake: |
        target_sources(@_one PRIVATE back.c)
        add_library(@ INTERFACE)
        target_link_libraries(@ INTERFACE $<TARGET_FILE:@_one> $<TARGET_FILE:@_two> $<TARGET_FILE:@_one>)
        add_dependencies(@ @_one @_two)
      prints: "111"
      pkg_config: true
    cycle:
      libraries: *circle
      files: *back
      cmake: |
        target_sources(@_one PRIVATE back.c)
        target_link_libraries(@_one PRIVATE @_two)
        target_link_libraries(@_two PRIVATE @_one)
        add_library(@ INTERFACE)
        target_link_libraries(@ INTERFACE @_one)
      prints: "111"
      pkg_config: true
    multiplicity:
      libraries: *circle
      files: {back.c: "int @_forth(void);\nint @_back(void) { return @_forth(); }",
              forth.c: "int @_last(void);\nint @_forth(void) { return @_last(); }",
              last.c: "int @_last(void) { return 200; }"}
      cmake: |
        target_sources(@_one PRIVATE back.c last.c)
        target_sources(@_two PRIVATE forth.c)
        target_link_libraries(@_one PRIVATE @_two)
        target_link_libraries(@_two PRIVATE @_one)
        set_property(TARGET @_one @_two PROPERTY LINK_INTERFACE_MULTIPLICITY 3)
        add_library(@ INTERFACE)
        target_link_libraries(@ INTERFACE @_one)
      prints: "211"
      pkg_config: true
    group_rescan:
      libraries: *circle
      files: *back
      cmake: |
        target_sources(@_one PRIVATE back.c)
        add_library(@ INTERFACE)
        target_link_libraries(@ INTERFACE "$<LINK_GROUP:RESCAN,@_one,@_two>")
      prints: "111"
      pkg_config: true
    group_by_flags:
      libraries: *circle
      files: *back
      cmake: |
        target_sources(@_one PRIVATE back.c)
        add_library(@ INTERFACE)
        target_link_libraries(@ INTERFACE -Wl,--start-group @_one @_two -Wl,--end-group)
      prints: "111"
      pkg_config: true
    whole_by_flags:
      # The second library shows whether the flag holds for too long.
      libraries: &wanted_and_not
        one.c: "__attribute__((weak)) int @_count;\n__attribute__((constructor)) static void add(void) { @_count += 1; }"
        two.c: "extern int @_count;\n__attribute__((constructor)) static void add(void) { @_count += 10; }"
      cmake: |
        add_library(@ INTERFACE)
        target_link_libraries(@ INTERFACE -Wl,--whole-archive @_one -Wl,--no-whole-archive @_two)
      code: &counter int @_count;
      value: "@_count"
      prints: "1"
      pkg_config: true
    whole_by_feature:
      libraries: *wanted_and_not
      cmake: |
        add_library(@ INTERFACE)
        target_link_libraries(@ INTERFACE "$<LINK_LIBRARY:WHOLE_ARCHIVE,@_one>" @_two)
      code: *counter
      value: "@_count"
      prints: "1"
      pkg_config: true
    whole_behind_a_private_link:
      libraries: *wanted_and_not
      files: {a.c: "int @_unused;"}
      cmake: |
        add_library(@ STATIC a.c)
        target_link_libraries(@ PRIVATE "$<LINK_LIBRARY:WHOLE_ARCHIVE,@_one>" @_two)
      code: *counter
      value: "@_count"
      prints: "1"
      pkg_config: true
    anchor:
      libraries: *wanted_and_not
      files: {held.c: "int @_held;\nextern int @_count;\n__attribute__((constructor)) static void add(void) { @_count += 100; }"}
      cmake: |
        target_sources(@_one PRIVATE held.c)
        add_library(@ INTERFACE)
        target_link_libraries(@ INTERFACE "-u @_held" @_one @_two)
      code: *counter
      value: "@_count"
      prints: "100"
      pkg_config: true
    link_language_c:
      libraries: &per_linker {c.c: "int @(void) { return 1; }", cxx.c: "int @(void) { return 2; }"}
      cmake: &by_linker |
        add_library(@ INTERFACE)
        target_link_libraries(@ INTERFACE $<$<LINK_LANGUAGE:C>:@_c> $<$<LINK_LANGUAGE:CXX>:@_cxx>)
      prints: "1"
    link_language_cxx:
      libraries: *per_linker
      cmake: *by_linker
      program: [c, cpp]
      code: int @(void) __asm__("@");
      prints: 2 | 2
    cxx_runtime:
      files: {a.cpp: 'extern "C" int @() { try { throw 8; } catch (int thrown) { return thrown; } }'}
      cmake: add_library(@ STATIC a.cpp)
      prints: "8"
    library_of_the_toolchain:
      files: {a.c: "double cbrt(double);\nvolatile double @_cube = 27.5;\nint @(void) { return cbrt(@_cube); }"}
      cmake: |
        add_library(@ STATIC a.c)
        target_link_libraries(@ PRIVATE m)
      prints: "3"
      pkg_config: true
    threads:
      files: {a.c: "#include <pthread.h>\nint @(void) { return pthread_equal(pthread_self(), pthread_self()) != 0; }"}
      cmake: |
        # A C library that has the thread functions would leave the target empty.
        set(CMAKE_HAVE_LIBC_PTHREAD OFF)
        set(THREADS_PREFER_PTHREAD_FLAG ON)
        find_package(Threads REQUIRED)
        add_library(@ STATIC a.c)
        target_link_libraries(@ PUBLIC Threads::Threads)
      value: "@() + _REENTRANT"
      prints: "2"
    openmp:
      files: {a.cpp: "extern \"C\" int @() {\nint sum = 0;\n#pragma omp parallel num_threads(2) reduction(+:sum)\nsum++;\nreturn sum; }"}
      cmake: |
        find_package(OpenMP REQUIRED COMPONENTS CXX)
        add_library(@ STATIC a.cpp)
        target_link_libraries(@ PUBLIC OpenMP::OpenMP_CXX)
      program: [c, cpp]
      code: "int @(void) __asm__(\"@\");\n#ifndef _OPENMP\n#define _OPENMP 0\n#endif"
      value: "@() + 10 * !!_OPENMP"
      prints: 2 | 12
    imported_in_a_subfolder:
      libraries: {one.c: "int @(void) { return 9; }"}
      files: {a.c: "int @_unused;", vendor/vendored.h: "#define VENDORED 10"}
      cmake: |
        add_library(Local::@ STATIC IMPORTED)
        set_target_properties(Local::@ PROPERTIES IMPORTED_LOCATION ${CMAKE_CURRENT_BINARY_DIR}/lib@_one.a
                              INTERFACE_COMPILE_DEFINITIONS LOCAL=100
                              INTERFACE_INCLUDE_DIRECTORIES ${CMAKE_CURRENT_SOURCE_DIR}/vendor)
        add_library(@ STATIC a.c)
        add_dependencies(@ @_one)
        target_link_libraries(@ PUBLIC Local::@)
      code: "#include <vendored.h>\nint @(void);"
      value: "@() + VENDORED + LOCAL"
      prints: "119"
      pkg_config: true

    # INTERFACE_LINK_LIBRARIES_DIRECT and INTERFACE_LINK_LIBRARIES_DIRECT_EXCLUDE
    direct:
      files: {a.c: "int @(void) { return 1; }", plugin.c: *registers}
      cmake: |
        add_library(@_plugin OBJECT plugin.c)
        target_compile_definitions(@_plugin INTERFACE PLUGGED=10)
        add_library(@ STATIC a.c)
        set_property(TARGET @ PROPERTY INTERFACE_LINK_LIBRARIES_DIRECT @_plugin)
      value: "@() + PLUGGED"
      prints: registered 11
    direct_exclude:
      # The project's own link to the library is taken out, so the one that replaces its function comes first.
      libraries: {first.c: "int @(void) { return 2; }"}
      files: {a.c: "int @(void) { return 1; }"}
      cmake: |
        add_library(@ STATIC a.c)
        target_compile_definitions(@ INTERFACE EXCLUDED)
        set_target_properties(@ PROPERTIES INTERFACE_LINK_LIBRARIES_DIRECT @_first
                              INTERFACE_LINK_LIBRARIES_DIRECT_EXCLUDE @)
      prints: "2"

    # Object libraries and shared libraries
    objects:
      files: {a.c: "int @(void) { return 1; }", b.c: *registers}
      cmake: add_library(@ OBJECT a.c b.c)
      prints: registered 1
    objects_are_not_passed_on:
      files: {a.c: *registers}
      cmake: |
        add_library(@_parts OBJECT a.c)
        target_compile_definitions(@_parts INTERFACE OF_PARTS=3)
        add_library(@ INTERFACE)
        target_link_libraries(@ INTERFACE @_parts)
      value: OF_PARTS
      prints: "3"
      pkg_config: true
    objects_as_link_items:
      files: {a.c: "extern int @_count;\n__attribute__((constructor)) static void add(void) { @_count += 1; }"}
      cmake: |
        add_library(@_parts OBJECT a.c)
        add_library(@ INTERFACE)
        target_link_libraries(@ INTERFACE @_parts $<TARGET_OBJECTS:@_parts>)
      code: *counter
      value: "@_count"
      prints: "1"
    objects_in_an_archive:
      files: {a.c: "int @(void) { return 1; }", b.c: *registers}
      cmake: |
        add_library(@_parts OBJECT a.c b.c)
        add_library(@ STATIC)
        target_link_libraries(@ PUBLIC @_parts)
      prints: "1"
      pkg_config: true
    loaded_at_start:
      files: {a.c: "int @_inner(void);\nint @(void) { return @_inner() + 1; }", b.c: *registers,
              inner.c: "int @_inner(void) { return 10; }"}
      cmake: |
        add_library(@_inner SHARED inner.c)
        set_target_properties(@_inner PROPERTIES VERSION 1.2.3 SOVERSION 1 LIBRARY_OUTPUT_DIRECTORY apart)
        target_compile_definitions(@_inner INTERFACE OF_INNER)
        add_library(@ SHARED a.c b.c)
        target_compile_definitions(@ INTERFACE IMPORTING)
        target_link_libraries(@ PRIVATE @_inner)
      prints: registered 11

    # Link features that the project asks for
    whole_by_upstreams_alias:
      libraries: {two.c: *registers}
      files: {a.c: *registers}
      cmake: &aliased |
        add_library(@ STATIC a.c)
        target_link_libraries(@ PUBLIC @_two)
        add_library(Up::@ ALIAS @)
      link: $<LINK_LIBRARY:WHOLE_ARCHIVE,Up::@>
      value: "1"
      prints: registered 1
    whole_by_the_packages_name:
      libraries: {two.c: *registers}
      files: {a.c: *registers}
      cmake: *aliased
      link: $<LINK_LIBRARY:WHOLE_ARCHIVE,linking::@>
      value: "1"
      prints: registered 1
    group_of_the_project:
      libraries: *circle
      files: *back
      cmake: |
        target_sources(@_one PRIVATE back.c)
        add_library(Up::One ALIAS @_one)
        add_library(Up::Two ALIAS @_two)
        add_library(@ INTERFACE)
      link: $<LINK_GROUP:RESCAN,Up::One,Up::Two>
      prints: "111"

# These depend on the languages of the package's project(), or on its default target.
whole_packages:
  each: {package: "@"}
  cases:
    only_c:
      languages: C
      files: {a.c: "int @;"}
      cmake: |
        add_library(@ STATIC a.c)
        target_compile_definitions(@ PUBLIC WIDE $<$<COMPILE_LANGUAGE:CXX>:FOR_CXX> $<$<COMPILE_LANGUAGE:C>:FOR_C>)
        target_compile_options(@ PUBLIC $<$<COMPILE_LANGUAGE:C>:-Wall> -fwrapv $<$<COMPILE_LANGUAGE:CXX>:-fno-rtti>)
        target_compile_features(@ INTERFACE cxx_std_20)
      text: WIDE FOR_C FOR_CXX
      prints: 1 1 FOR_CXX | 1 FOR_C 1
    only_cxx:
      languages: CXX
      files: {a.cpp: "int @;"}
      cmake: |
        add_library(@ STATIC a.cpp)
        target_compile_definitions(@ PUBLIC WIDE $<$<COMPILE_LANGUAGE:CXX>:FOR_CXX> $<$<COMPILE_LANGUAGE:C>:FOR_C>)
        target_compile_options(@ PUBLIC $<$<COMPILE_LANGUAGE:CXX>:-fno-rtti> -fwrapv $<$<COMPILE_LANGUAGE:C>:-fcommon>)
      text: WIDE FOR_C FOR_CXX
      prints: 1 1 FOR_CXX | 1 FOR_C 1
    no_language:
      languages: NONE
      files: {include/alone.h: "#define ALONE 1"}
      cmake: |
        add_library(@ INTERFACE)
        target_include_directories(@ INTERFACE include)
        target_compile_definitions(@ INTERFACE $<$<COMPILE_LANGUAGE:CXX>:FOR_CXX>)
      code: "#include <alone.h>"
      text: ALONE FOR_CXX
      prints: 1 FOR_CXX | 1 1
    default_objects:
      languages: C
      files: {a.c: "int @(void) { return 1; }", b.c: *registers}
      cmake: add_library(@ OBJECT a.c b.c)
      program: [c]
      code: *function
      value: "@()"
      prints: registered 1

fortran:
  cases:
    digits:
      package: "@"
      languages: Fortran
      files:
        a.f90: |
          integer(c_int) function width() bind(c, name="@")
            use iso_c_binding
            character(8) :: text
            write (text, "(I0)") 123
            width = len_trim(text)
          end function
      cmake: add_library(@ STATIC a.f90)
      code: int @(void) __asm__("@");
      value: "@()"
      prints: 3 | 3
