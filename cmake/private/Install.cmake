# What `cmake --install` puts where. Every path between the parts is relative, so the result can be moved.

include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Stax)
file(RELATIVE_PATH way_to_helper "${CMAKE_INSTALL_FULL_LIBDIR}/cmake/Stax/private"
     "${CMAKE_INSTALL_FULL_BINDIR}/stax${CMAKE_EXECUTABLE_SUFFIX}")
configure_file(cmake/private/Installed.cmake.in Installed.cmake @ONLY)
get_target_property(linked_libraries stax_library LINK_LIBRARIES)
list(FILTER linked_libraries EXCLUDE REGEX "^::@") # CMake's own marks, which differ from run to run
configure_file(cmake/private/StaxConfig.cmake.in package/StaxConfig.cmake @ONLY)
# Any architecture may use it: the helper runs on the host, also in a cross build.
write_basic_package_version_file(package/StaxConfigVersion.cmake COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)

install(TARGETS stax)
install(TARGETS stax_library EXPORT StaxTargets)
install(DIRECTORY include/stax TYPE INCLUDE)
install(EXPORT StaxTargets NAMESPACE Stax:: DESTINATION ${package_folder})
install(FILES cmake/Provide.cmake cmake/Stax.cmake ${PROJECT_BINARY_DIR}/package/StaxConfig.cmake
              ${PROJECT_BINARY_DIR}/package/StaxConfigVersion.cmake DESTINATION ${package_folder})
install(FILES cmake/private/Configure.cmake cmake/private/Dependencies.cmake cmake/private/FindHelper.cmake
              cmake/private/InstallPackages.cmake cmake/private/InstallScript.cmake cmake/private/Toolchain.cmake
              cmake/private/CopyRuntime.cmake cmake/private/KeepProvide.cmake cmake/private/LinkReport.cmake
              ${PROJECT_BINARY_DIR}/Installed.cmake
        DESTINATION ${package_folder}/private)
install(DIRECTORY bazel DESTINATION ${CMAKE_INSTALL_DATADIR}/stax)
install(FILES MODULE.bazel WORKSPACE DESTINATION ${CMAKE_INSTALL_DATADIR}/stax)
install(FILES LICENSE README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

# `sudo cmake --install` leaves this file to root, which would stop every later install and `cpack`.
install(CODE "file(REMOVE [==[${PROJECT_BINARY_DIR}/install_manifest.txt]==])")
