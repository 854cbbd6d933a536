# The initial cache of `stax configure`. It adds Provide.cmake to the files that the cache or the command line names.

get_filename_component(provide "${CMAKE_CURRENT_LIST_DIR}/../Provide.cmake" ABSOLUTE)
set(includes ${CMAKE_PROJECT_TOP_LEVEL_INCLUDES})
list(FILTER includes EXCLUDE REGEX "/cmake/Stax/Provide\\.cmake$")
list(REMOVE_ITEM includes "${provide}")
set(CMAKE_PROJECT_TOP_LEVEL_INCLUDES ${includes} "${provide}" CACHE STRING "Files that the first project() includes"
                                                                    FORCE)
# A variable of that name would hide the cache entry.
set(CMAKE_PROJECT_INCLUDE_BEFORE "${CMAKE_CURRENT_LIST_DIR}/KeepProvide.cmake" CACHE FILEPATH
                                                                                     "A file that project() includes")
