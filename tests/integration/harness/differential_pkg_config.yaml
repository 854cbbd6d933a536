# What a .pc file can say. Each case is a package with a `configure` script, and the project uses its module @.
# The keys are those of differential_cmake.yaml, and these:
#   modules: the last lines of each .pc file that it installs    files: they are installed too, under the same paths
#   machine: the files of a library of the machine, whose modules the package declares under `system`

modules:
  each:
    package: "@"
    libraries: {one.c: "int @(void) { return 1; }"}
    program: [c]
    code: int @(void);
    value: "@()"
  cases:
    pc_options:
      modules: {"@": "Cflags: -fshort-enums -fsigned-char -funsigned-char -Wall\nLibs: -L${libdir} -l@_one"}
      program: [c, cpp]
      code: enum small { only };
      value: sizeof(enum small) + (char)255
      prints: 256 | 256
    pc_defines:
      modules:
        "@": |
          Cflags: -DPLAIN -DWORDS="\"two words\"" -DPAIR=1,2 -DTAKEN_BACK -UTAKEN_BACK -Uunix
          Cflags.private: -DARCHIVED
          Libs: -L${libdir} -l@_one
      value: ""
      text: PLAIN WORDS PAIR TAKEN_BACK unix ARCHIVED
      prints: 1 "two words" 1,2 TAKEN_BACK unix 1
    pc_includes:
      files: {include/ahead.h: "#define AHEAD 1", include/early/twice.h: "#define TWICE 10",
              include/late/twice.h: "#define TWICE 20", include/quiet/hushed.h: "#define HUSHED 100"}
      modules:
        "@": |
          Cflags: -include ${includedir}/ahead.h -I${includedir}/early -I${includedir}/late -isystem ${includedir}/quiet
          Libs: -L${libdir} -l@_one
      code: "#include <twice.h>\n#include <hushed.h>"
      value: AHEAD + TWICE + HUSHED
      prints: "111"
    pc_threads:
      modules: {"@": "Cflags: -pthread\nLibs: -L${libdir} -l@_one -pthread"}
      value: "@() + _REENTRANT"
      prints: "2"
    pc_openmp:
      libraries: {one.c: "int omp_in_parallel(void);\nint @(void) { return omp_in_parallel() + 1; }"}
      modules: {"@": "Cflags: -fopenmp\nLibs: -L${libdir} -l@_one -fopenmp"}
      prints: "1"
    pc_whole:
      # The second library shows whether the flag holds for too long.
      libraries: &wanted_and_not
        one.c: "int @_held;\nextern int count;\n__attribute__((constructor)) static void add(void) { count += 1; }"
        two.c: "extern int count;\n__attribute__((constructor)) static void add(void) { count += 10; }"
      modules: {"@": "Libs: -L${libdir} -Wl,--whole-archive -l@_one -Wl,--no-whole-archive -l@_two"}
      code: int count;
      value: count
      prints: "1"
    pc_whole_in_one_word:
      libraries: *wanted_and_not
      modules: {"@": "Libs: -Wl,--whole-archive,${libdir}/lib@_one.a,--no-whole-archive ${libdir}/lib@_two.a"}
      code: int count;
      value: count
      prints: "1"
    pc_anchor:
      libraries: *wanted_and_not
      modules: {"@": "Libs: -L${libdir} -u @_held -l@_one -l@_two"}
      code: int count;
      value: count
      prints: "1"
    pc_group:
      libraries: &backwards {one.c: "int @_two(void) { return 10; }",
                             two.c: "int @_two(void);\nint @(void) { return @_two() + 1; }"}
      modules: {"@": "Libs: -L${libdir} -Wl,--start-group -l@_one -l@_two -Wl,--end-group"}
      prints: "11"
    pc_order:
      libraries: {a.c: "int @(void) { return 1; }", b.c: "int @(void) { return 2; }", c.c: "int @(void) { return 3; }"}
      modules: {"@": "Libs: -L${libdir} -l@_b -l:lib@_c.a -l@_a"}
      prints: "2"
    pc_wrap:
      libraries: {one.c: "int @(void) { return 1; }",
                  two.c: "int __real_@(void);\nint __wrap_@(void) { return __real_@() + 10; }"}
      modules: {"@": "Libs: -L${libdir} -Wl,--wrap=@ -l@_two -l@_one"}
      prints: "11"
    pc_private_libraries:
      libraries: {one.c: "double cbrt(double);\nvolatile double cube = 27.5;\nint @_one(void) { return cbrt(cube); }",
                  two.c: "int @_one(void);\nint @(void) { return @_one() + 10; }"}
      modules: {"@": "Libs: -L${libdir} -l@_two\nLibs.private: -l@_one -lm"}
      prints: "13"
    pc_requires:
      libraries: *backwards
      files: {include/base/base.h: "#define BASE 100"}
      modules: &with_base
        "@": "Requires: @-base >= 1\nCflags: -fwrapv\nLibs: -L${libdir} -l@_two"
        "@-base": "Cflags: -I${includedir}/base -DOF_BASE=1000 -fcommon\nLibs: -L${libdir} -l@_one"
        "@-unused": "Cflags: -DUNUSED"
      code: "#include <base.h>\nint @(void);"
      value: "@() + BASE + OF_BASE"
      prints: "1111"
    pc_requires_privately:
      libraries: *backwards
      files: {include/base/base.h: "#define BASE 100"}
      modules:
        <<: *with_base
        "@": "Requires.private: @-base\nLibs: -L${libdir} -l@_two"
      value: "@() + OF_BASE"
      prints: "1011"
    pc_requires_the_machines:
      machine:
        "@-host.pc": "Cflags: -I${includedir}/host -DOF_HOST=10 -fwrapv\nLibs: -lm"
        include/host/host.h: "#define HOST 100"
      libraries: &cube {one.c: "double cbrt(double);\nvolatile double cube = 27.5;\nint @(void) { return cbrt(cube); }"}
      modules: {"@": "Requires: @-host\nLibs: -L${libdir} -l@_one"}
      code: "#include <host.h>\nint @(void);"
      value: "@() + OF_HOST + HOST"
      prints: "113"
    pc_requires_the_machines_privately:
      machine: {"@-host.pc": "Cflags: -DOF_HOST=10\nLibs.private: -lm"}
      libraries: *cube
      modules: {"@": "Requires.private: @-host\nLibs: -L${libdir} -l@_one"}
      value: "@() + OF_HOST"
      prints: "13"
