description: Reads and writes images in many formats
cpe: "cpe:2.3:a:freeimage_project:freeimage"
url: https://downloads.sourceforge.net/project/freeimage/Source%20Distribution/{version}/FreeImage{major}{minor}{patch}.zip
releases:
  3.18.0: f41379682f9ada94ea7b34fe86bf9ee00935a3147be41b6569c9605a53e438fd
# The codecs that it bundles are not valid C++17, and call C functions that they do not declare.
make:
  options:
    - CXXFLAGS=-std=c++14 -fPIC -fexceptions -fvisibility=hidden -D__ANSI__ $(INCLUDE)
    - >-
      CFLAGS=-std=gnu99 -Wno-implicit-function-declaration -fPIC -fexceptions -fvisibility=hidden -DOPJ_STATIC -DNO_LCMS
      -DDISABLE_PERF_MEASUREMENT -D__ANSI__ -DPNG_ARM_NEON_OPT=0 $(INCLUDE)
systemPackages: {apt: [libfreeimage-dev]}
