# The optional parts. base/parts.c has what the program says of one that is missing.

foreach(part ICEORYX WEBSOCKET LMDB LZ4 FASTDDS ZENOH)
  set(DDSWEEP_WITH_${part} AUTO CACHE STRING "ON, OFF, or AUTO to build it if its library is found")
  set_property(CACHE DDSWEEP_WITH_${part} PROPERTY STRINGS AUTO ON OFF)
endforeach()

# optional_part(PART CURE VARIABLE...) sets WITH_<PART>. The library counts as found if each variable is true.
#   optional_part(ZENOH "install libzenohc from conda-forge" zenohc_FOUND)
function(optional_part part cure)
  string(TOUPPER "${DDSWEEP_WITH_${part}}" wish)
  set(found ON)
  foreach(variable ${ARGN})
    if(NOT ${variable})
      set(found OFF)
    endif()
  endforeach()
  set(WITH_${part} OFF PARENT_SCOPE)
  if(NOT wish)
    message(STATUS "Part ${part}: turned off")
  elseif(found)
    message(STATUS "Part ${part}: on")
    set(WITH_${part} ON PARENT_SCOPE)
  elseif(wish STREQUAL "AUTO")
    message(STATUS "Part ${part}: left out; ${cure}")
  else()
    stop("DDSWEEP_WITH_${part} is ${wish}, but its library was not found" "${cure}"
         "or build without it: -DDDSWEEP_WITH_${part}=OFF")
  endif()
endfunction()

# optional_library(PART LIBRARY HEADER PACKAGE) is a part that needs one C library, which `optional_libraries` links.
add_library(optional_libraries INTERFACE)
function(optional_library part library header package)
  find_library(${part}_LIBRARY ${library})
  find_path(${part}_INCLUDE_DIR ${header})
  if(NOT EXISTS "${${part}_LIBRARY}" OR NOT EXISTS "${${part}_INCLUDE_DIR}/${header}") # perhaps removed since
    unset(${part}_LIBRARY CACHE)
    unset(${part}_INCLUDE_DIR CACHE)
  endif()
  optional_part(${part} "install lib${library} with its headers (Debian: ${package})" ${part}_LIBRARY)
  if(WITH_${part})
    target_include_directories(optional_libraries SYSTEM INTERFACE ${${part}_INCLUDE_DIR})
    target_link_libraries(optional_libraries INTERFACE ${${part}_LIBRARY})
  endif()
  set(WITH_${part} ${WITH_${part}} PARENT_SCOPE)
endfunction()

# choose_sources(LIST PART OWN STAND_IN) drops from the list the files that match OWN if the part is off, and otherwise
# the file that stands in for them.
function(choose_sources list part own stand_in)
  if(WITH_${part})
    list(REMOVE_ITEM ${list} ${PROJECT_SOURCE_DIR}/${stand_in})
  else()
    list(FILTER ${list} EXCLUDE REGEX "/${own}$")
  endif()
  set(${list} ${${list}} PARENT_SCOPE)
endfunction()

# Where scripts/run puts Zenoh's C library.
set(fetched_zenoh ${PROJECT_SOURCE_DIR}/build-deps/zenoh)

# add_middleware_module(NAME SOURCE...) makes the target ddsweep-NAME, which is built beside the program as
# ddsweep-NAME.so. It is installed as a component of its own, so that the main package does not depend on its library.
function(add_middleware_module name)
  set(target ddsweep-${name})
  add_library(${target} MODULE ${ARGN})
  set_target_properties(${target} PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                        INSTALL_RPATH_USE_LINK_PATH ON)
  if(name STREQUAL "zenoh" AND EXISTS ${fetched_zenoh})
    set_target_properties(${target} PROPERTIES INSTALL_RPATH ${fetched_zenoh}/lib)
  endif()
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_definitions(${target} PRIVATE _GNU_SOURCE DDSWEEP_VERSION="${PROJECT_VERSION}")
  target_link_libraries(${target} PRIVATE warnings)
  install(TARGETS ${target} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/ddsweep COMPONENT ${name})
endfunction()

# Runs transport/NAME/CMakeLists.txt, unless the part is turned off.
function(add_middleware_folder name)
  string(TOUPPER ${name} part)
  if(name STREQUAL "zenoh")
    list(APPEND CMAKE_SYSTEM_PREFIX_PATH ${fetched_zenoh})
  endif()
  if(DDSWEEP_WITH_${part} AND EXISTS ${PROJECT_SOURCE_DIR}/transport/${name}/CMakeLists.txt)
    add_subdirectory(transport/${name})
  endif()
  if(NOT TARGET ddsweep-${name})
    file(REMOVE ${PROJECT_BINARY_DIR}/ddsweep-${name}.so) # the program would load what an earlier build left
  endif()
endfunction()
