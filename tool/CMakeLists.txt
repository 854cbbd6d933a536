file(GLOB sources CONFIGURE_DEPENDS *.cpp commands/*.cpp)
add_executable(stax ${sources})
target_include_directories(stax PRIVATE .)
target_link_libraries(stax PRIVATE stax_library stax_audit stax_bazel stax_cmake stax_import CLI11::CLI11)
target_compile_definitions(stax PRIVATE STAX_VERSION="${PROJECT_VERSION}")
if(WIN32)
  add_subdirectory(windows)
  target_link_libraries(stax PRIVATE stax_resources)
  # The resolver and the readers of CMake code recurse, and Windows gives a thread a quarter of Linux's stack.
  target_link_options(stax PRIVATE -Wl,--stack,8388608)
endif()
# `stax configure` finds the CMake files from where it lies. An executable that is not installed has a link to them.
file(RELATIVE_PATH way_to_cmake_files "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}/cmake/Stax")
target_compile_definitions(stax PRIVATE STAX_WAY_TO_CMAKE_FILES="${way_to_cmake_files}")
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/cmake ${PROJECT_BINARY_DIR}/bin/stax-cmake SYMBOLIC RESULT made_link)
if(NOT made_link EQUAL 0)
  file(COPY ${PROJECT_SOURCE_DIR}/cmake/ DESTINATION ${PROJECT_BINARY_DIR}/bin/stax-cmake)
endif()
# The generator expression keeps multi-config generators from adding a folder of their own.
set_target_properties(stax PROPERTIES RUNTIME_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/bin>)

# Has stax print a file about itself whenever it is linked, and installs that.
function(stax_install_printed folder file)
  add_custom_command(TARGET stax POST_BUILD COMMAND stax ${ARGN} > ${file} BYPRODUCTS ${file}
                     COMMENT "Writing ${file}" VERBATIM)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${file} DESTINATION ${folder})
endfunction()

if(WIN32)
  # PowerShell has no folder for completions: a profile runs `stax completion powershell`.
elseif(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
  message(WARNING "The man page and the completions are left out: stax prints them, and this machine cannot run it. "
                  "Set CMAKE_CROSSCOMPILING_EMULATOR to have them.")
else()
  stax_install_printed(${CMAKE_INSTALL_MANDIR}/man1 stax.1 man-page)
  stax_install_printed(${CMAKE_INSTALL_DATADIR}/bash-completion/completions stax.bash completion bash)
  stax_install_printed(${CMAKE_INSTALL_DATADIR}/zsh/site-functions _stax completion zsh)
  stax_install_printed(${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d stax.fish completion fish)
endif()
