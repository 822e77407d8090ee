# Finds the files of one installation. CMake's own find commands search for each file by itself, and so may pair the
# library of one version with the headers or the tools of another.

# The prefixes that the user has named, in order. A sourced ROS 2 environment names its own in AMENT_PREFIX_PATH.
function(named_prefixes result)
  string(REPLACE ":" ";" from_environment "$ENV{CMAKE_PREFIX_PATH}:$ENV{AMENT_PREFIX_PATH}")
  set(${result} ${CMAKE_PREFIX_PATH} ${from_environment} PARENT_SCOPE)
endfunction()

set(system_prefixes ${CMAKE_SYSROOT}/usr/local ${CMAKE_SYSROOT}/usr)
set(library_folders lib/${CMAKE_LIBRARY_ARCHITECTURE} lib64 lib)

# find_in_prefix(RESULT PREFIX NAME FOLDER...): the first PREFIX/FOLDER that has NAME, or "". A folder may be a pattern.
function(find_in_prefix result prefix name)
  set(${result} "" PARENT_SCOPE)
  foreach(pattern ${ARGN})
    file(GLOB folders "${prefix}/${pattern}")
    foreach(folder ${folders})
      if(EXISTS "${folder}/${name}")
        set(${result} "${folder}" PARENT_SCOPE)
        return()
      endif()
    endforeach()
  endforeach()
endfunction()

# The version in a library's real name, such as libddsc.so.0.10.2; or "" if the name has none.
function(version_of_library result library)
  file(REAL_PATH "${library}" real)
  string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+$" version "${real}")
  set(${result} "${version}" PARENT_SCOPE)
endfunction()

# Stops the configuration. The first argument is the cause, and each further one a line of the cure.
function(stop cause)
  set(text " ${cause}")
  math(EXPR last "${ARGC} - 1")
  foreach(index RANGE 1 ${last})
    string(APPEND text "\n   ${ARGV${index}}") # CMake does not wrap a line that is indented
  endforeach()
  message(FATAL_ERROR "${text}")
endfunction()
