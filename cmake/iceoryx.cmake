# Finds the iceoryx that goes with Cyclone: the one in Cyclone's prefix, if there is one. iceoryx's own CMake package
# asks for a C++ compiler, which its C binding does not need.
#
#   ICEORYX_FOUND, ICEORYX_VERSION, ICEORYX_PREFIX, ICEORYX_INCLUDE_DIR, ICEORYX_LIBRARIES
#   ICEORYX_CURE  what to do if it was not found

function(find_iceoryx)
  set(ICEORYX_CURE "install iceoryx 2 with its C binding (Debian: iceoryx libiceoryx-binding-c-dev)" PARENT_SCOPE)
  named_prefixes(named)
  foreach(prefix ${CYCLONE_PREFIX} ${named} ${system_prefixes})
    get_filename_component(prefix "${prefix}" ABSOLUTE)
    find_in_prefix(libraries "${prefix}" libiceoryx_binding_c.so ${library_folders})
    find_in_prefix(headers "${prefix}" iceoryx_binding_c/runtime.h include/iceoryx/v2.* include/iceoryx/v* include)
    if(libraries OR headers)
      set(chosen "${prefix}")
      break()
    endif()
  endforeach()
  if(NOT libraries AND NOT headers)
    return()
  endif()

  string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+$" version "${headers}")
  version_of_library(of_library "${libraries}/libiceoryx_binding_c.so")
  if(NOT libraries OR NOT headers OR (version AND of_library AND NOT version STREQUAL of_library))
    set(ICEORYX_CURE "the iceoryx in ${chosen} lacks the library or the headers of its C binding, or they differ in \
version (Debian: libiceoryx-binding-c-dev)" PARENT_SCOPE)
    return()
  elseif(NOT version MATCHES "^2\\.")
    set(ICEORYX_CURE "the iceoryx in ${chosen} is not version 2, which Debian 12 and ROS 2 Humble and their \
successors have" PARENT_SCOPE)
    return()
  endif()

  set(linked "${libraries}/libiceoryx_binding_c.so")
  # The program's run path serves only the libraries that it names itself. Without these, the C binding of one
  # installation would load the rest of iceoryx from the system's.
  if(NOT libraries IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
    file(GLOB beneath "${libraries}/libiceoryx_posh.so" "${libraries}/libiceoryx_hoofs.so"
         "${libraries}/libiceoryx_platform.so")
    list(APPEND linked -Wl,--push-state,--no-as-needed ${beneath} -Wl,--pop-state)
  endif()
  set(ICEORYX_FOUND ON PARENT_SCOPE)
  set(ICEORYX_VERSION ${version} PARENT_SCOPE)
  set(ICEORYX_PREFIX "${chosen}" PARENT_SCOPE)
  set(ICEORYX_INCLUDE_DIR "${headers}" PARENT_SCOPE)
  set(ICEORYX_LIBRARIES ${linked} PARENT_SCOPE)
  message(STATUS "iceoryx ${version}: ${chosen}")
endfunction()

unset(ICEORYX_INCLUDE_DIR CACHE)
find_iceoryx()
