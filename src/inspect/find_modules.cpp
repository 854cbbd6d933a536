#include "inspect/find_modules.h"

#include <algorithm>
#include <array>

#include "base/text.h"

namespace stax {

std::span<const FindModule> find_modules() noexcept {
  static constexpr auto kModules = std::to_array<FindModule>({
      {"ALSA", "alsa/asoundlib.h", "ALSA::ALSA=asound"},
      {"BZip2", "bzlib.h", "BZip2::BZip2=bz2"},
      {"CURL", "curl/curl.h", "CURL::libcurl=curl", true},
      {"EXPAT", "expat.h", "EXPAT::EXPAT=expat"},
      {"Fontconfig", "fontconfig/fontconfig.h", "Fontconfig::Fontconfig=fontconfig"},
      {"Freetype", "freetype2/ft2build.h", "Freetype::Freetype=freetype"},
      {"GDAL", "gdal/gdal.h", "GDAL::GDAL=gdal"},
      {"GIF", "gif_lib.h", "GIF::GIF=gif"},
      {"GLEW", "GL/glew.h", "GLEW::GLEW=GLEW,glew GLEW::glew=GLEW,glew"},
      {"GLUT", "GL/glut.h", "GLUT::GLUT=glut,freeglut"},
      {"GnuTLS", "gnutls/gnutls.h", "GnuTLS::GnuTLS=gnutls"},
      {"GSL", "gsl/gsl_sf.h", "GSL::gsl=gsl GSL::gslcblas=gslcblas"},
      {"GTest", "gtest/gtest.h",
       "GTest::gtest=gtest GTest::GTest=gtest GTest::gtest_main=gtest_main GTest::Main=gtest_main GTest::gmock=gmock "
       "GTest::gmock_main=gmock_main",
       false,
       "GTEST_LIBRARIES=GTest::gtest GTEST_MAIN_LIBRARIES=GTest::gtest_main "
       "GTEST_BOTH_LIBRARIES=GTest::gtest,GTest::gtest_main"},
      {"HDF5", "hdf5.h", "HDF5::HDF5=hdf5 hdf5::hdf5=hdf5 hdf5::hdf5_cpp=hdf5_cpp hdf5::hdf5_hl=hdf5_hl", true},
      {"Iconv", "iconv.h", "Iconv::Iconv=iconv"},
      {"ICU", "unicode/utypes.h", "ICU::uc=icuuc ICU::data=icudata ICU::i18n=icui18n ICU::io=icuio", false,
       "ICU_UC_LIBRARIES=ICU::uc ICU_DATA_LIBRARIES=ICU::data ICU_I18N_LIBRARIES=ICU::i18n ICU_IO_LIBRARIES=ICU::io"},
      {"Intl", "libintl.h", "Intl::Intl=intl"},
      {"Jasper", "jasper/jasper.h", "Jasper::Jasper=jasper"},
      {"JPEG", "jpeglib.h", "JPEG::JPEG=jpeg"},
      {"LibArchive", "archive.h", "LibArchive::LibArchive=archive"},
      {"Libinput", "libinput.h", "Libinput::Libinput=input"},
      {"LibLZMA", "lzma.h", "LibLZMA::LibLZMA=lzma"},
      {"LibXml2", "libxml2/libxml/xpath.h", "LibXml2::LibXml2=xml2"},
      {"LibXslt", "libxslt/xslt.h", "LibXslt::LibXslt=xslt LibXslt::LibExslt=exslt", false,
       "LIBXSLT_EXSLT_LIBRARIES=LibXslt::LibExslt"},
      {"OpenAL", "AL/al.h", "OpenAL::OpenAL=openal,OpenAL"},
      {"OpenCL", "CL/cl.h", "OpenCL::OpenCL=OpenCL"},
      {"OpenSSL", "openssl/ssl.h", "OpenSSL::SSL=ssl OpenSSL::Crypto=crypto", false,
       "OPENSSL_SSL_LIBRARY=OpenSSL::SSL OPENSSL_SSL_LIBRARIES=OpenSSL::SSL OPENSSL_CRYPTO_LIBRARY=OpenSSL::Crypto "
       "OPENSSL_CRYPTO_LIBRARIES=OpenSSL::Crypto"},
      {"PNG", "png.h", "PNG::PNG=png,png16"},
      {"PostgreSQL", "postgresql/libpq-fe.h", "PostgreSQL::PostgreSQL=pq"},
      {"Protobuf", "google/protobuf/service.h",
       "protobuf::libprotobuf=protobuf protobuf::libprotobuf-lite=protobuf-lite protobuf::libprotoc=protoc", false,
       "Protobuf_LITE_LIBRARY=protobuf::libprotobuf-lite Protobuf_LITE_LIBRARIES=protobuf::libprotobuf-lite "
       "Protobuf_PROTOC_LIBRARY=protobuf::libprotoc Protobuf_PROTOC_LIBRARIES=protobuf::libprotoc"},
      {"SQLite3", "sqlite3.h", "SQLite::SQLite3=sqlite3 SQLite3::SQLite3=sqlite3"},
      {"TIFF", "tiff.h", "TIFF::TIFF=tiff TIFF::CXX=tiffxx"},
      {"XalanC", "xalanc/Include/XalanVersion.hpp", "XalanC::XalanC=xalan-c"},
      {"XercesC", "xercesc/util/PlatformUtils.hpp", "XercesC::XercesC=xerces-c"},
      {"ZLIB", "zlib.h", "ZLIB::ZLIB=z,zlib"},
  });
  return kModules;
}

bool is_module_for_a_tool(std::string_view name) {
  constexpr std::array kModules{"backtrace", "bison",      "cuda",    "cvs",     "doxygen", "flex",
                                "gettext",   "git",        "gnuplot", "hg",      "java",    "jni",
                                "latex",     "matlab",     "mpi",     "opengl",  "openmp",  "patch",
                                "perl",      "pkgconfig",  "python",  "python2", "python3", "ruby",
                                "stax",      "subversion", "swig",    "threads", "wget",    "x11"};
  return std::ranges::find(kModules, to_lower(name)) != kModules.end();
}

}  // namespace stax
