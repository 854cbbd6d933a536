# find_package(Stax) gives stax_add_packages(). With COMPONENTS library, it also gives the C++ library Stax::stax.

include("${CMAKE_CURRENT_LIST_DIR}/Stax.cmake")

foreach(component IN LISTS Stax_FIND_COMPONENTS)
  if(component STREQUAL "library")
    include("${CMAKE_CURRENT_LIST_DIR}/private/Dependencies.cmake")
    include("${CMAKE_CURRENT_LIST_DIR}/StaxTargets.cmake")
    set(Stax_library_FOUND TRUE)
  elseif(Stax_FIND_REQUIRED_${component})
    set(Stax_FOUND FALSE)
    set(Stax_NOT_FOUND_MESSAGE "Stax has no component '${component}'; its only one is 'library'")
  endif()
endforeach()
