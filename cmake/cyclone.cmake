# Chooses one installation of Cyclone DDS, and takes the library, the headers and idlc from it. Cyclone's own CMake
# package is not used: it does not tie idlc to the library, and with shared memory it may ask for a C++ compiler.
#
#   CycloneDDS::ddsc    the library and its headers
#   CycloneDDS::idl     the IDL parser, if the installation has it
#   CycloneDDS_VERSION, CYCLONE_PREFIX, CYCLONE_LIBRARY_DIR
#   CYCLONE_HAS_SHM     whether it was built with iceoryx
#   IDLC, IDLC_COMMAND  the program, and the command that runs it with its own libraries

set(cyclone_header_folders include include/CycloneDDS)
set(where_to_get_cyclone "Debian 12, Ubuntu 24.04 and later have it: apt-get install cyclonedds-dev cyclonedds-tools"
    "so has ROS 2 from Humble on: apt-get install ros-DISTRO-cyclonedds, and source its setup.bash"
    "or build https://github.com/eclipse-cyclonedds/cyclonedds, and set CMAKE_PREFIX_PATH to its prefix")

# The last choice comes before the system's, so that a build folder keeps its Cyclone in a shell without ROS 2.
function(choose_cyclone_prefix result)
  named_prefixes(named)
  string(REGEX REPLACE "/(lib|lib64|lib/[^/]+)/cmake/CycloneDDS/?$" "" of_package "${CycloneDDS_DIR}")
  string(REGEX REPLACE "/bin/?(:|$)" ";" of_path "$ENV{PATH}")
  string(REPLACE ":" ";" of_path "${of_path}")
  list(FILTER of_path INCLUDE REGEX "^/")
  if(CMAKE_CROSSCOMPILING)
    set(of_path "")
  endif()
  foreach(prefix ${of_package} ${CycloneDDS_ROOT} $ENV{CycloneDDS_ROOT} ${named} ${CYCLONE_PREFIX} ${of_path}
          ${system_prefixes})
    get_filename_component(prefix "${prefix}" ABSOLUTE)
    find_in_prefix(library "${prefix}" libddsc.so ${library_folders})
    find_in_prefix(headers "${prefix}" dds/dds.h ${cyclone_header_folders})
    if(library OR headers)
      set(${result} "${prefix}" PARENT_SCOPE)
      return()
    endif()
  endforeach()
  stop("ddsweep needs Cyclone DDS 0.10 or 11, and found none" ${where_to_get_cyclone})
endfunction()

function(stop_at_incomplete_cyclone problem package)
  stop("the Cyclone DDS in ${CYCLONE_PREFIX} ${problem}"
       "its library, headers and idlc must come from one installation"
       "complete this one (Debian's package is ${package}), or put another first in CMAKE_PREFIX_PATH")
endfunction()

function(check_cyclone_version version)
  if(version VERSION_LESS 0.10)
    stop("Cyclone DDS ${version} in ${CYCLONE_PREFIX} is too old: ddsweep needs 0.10 or 11" ${where_to_get_cyclone})
  elseif(NOT version MATCHES "^(0\\.10|11)\\.")
    message(WARNING "ddsweep was written for Cyclone DDS 0.10 and 11, and ${CYCLONE_PREFIX} has ${version}")
  endif()
  version_of_library(of_library "${CYCLONE_LIBRARY_DIR}/libddsc.so")
  if(of_library AND NOT of_library STREQUAL version)
    stop_at_incomplete_cyclone("has the headers of ${version}, but the library of ${of_library}" cyclonedds-dev)
  endif()
endfunction()

function(check_idlc version)
  if(NOT EXISTS "${IDLC}")
    stop_at_incomplete_cyclone("has no bin/idlc" cyclonedds-tools)
  endif()
  execute_process(COMMAND ${IDLC_COMMAND} -v OUTPUT_VARIABLE said ERROR_VARIABLE said RESULT_VARIABLE failed)
  string(STRIP "${said}" said)
  string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" of_idlc "${said}")
  if(failed)
    stop_at_incomplete_cyclone("has an idlc that does not run: ${said}" cyclonedds-tools)
  elseif(NOT of_idlc STREQUAL version)
    stop_at_incomplete_cyclone("has the library of ${version}, but the idlc of ${of_idlc}" cyclonedds-tools)
  endif()
endfunction()

# The compiler searches /usr/local/include before /usr/include whatever it is told, and CPATH before either.
function(check_compiler_sees headers)
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/CMakeFiles/sees_cyclone.c CONTENT "#include <dds/version.h>\n")
  separate_arguments(flags UNIX_COMMAND "${CMAKE_C_FLAGS}")
  if(NOT headers IN_LIST CMAKE_C_IMPLICIT_INCLUDE_DIRECTORIES)
    list(APPEND flags -isystem "${headers}")
  endif()
  if(CMAKE_SYSROOT)
    list(APPEND flags "--sysroot=${CMAKE_SYSROOT}")
  endif()
  execute_process(COMMAND ${CMAKE_C_COMPILER} ${flags} -E ${PROJECT_BINARY_DIR}/CMakeFiles/sees_cyclone.c
                  OUTPUT_VARIABLE preprocessed ERROR_QUIET)
  if(preprocessed MATCHES "\"([^\"\n]*)/dds/version\\.h\"")
    file(REAL_PATH "${CMAKE_MATCH_1}" seen)
    file(REAL_PATH "${headers}" wanted)
    if(NOT seen STREQUAL wanted)
      stop("the compiler takes Cyclone's headers from ${seen}, but the library is in ${CYCLONE_PREFIX}"
           "remove those headers, or their folder from CPATH and CFLAGS; or name their prefix in CMAKE_PREFIX_PATH")
    endif()
  endif()
endfunction()

# In a folder that was configured with find_package, this is its finding and not the user's choice.
get_property(origin CACHE CycloneDDS_DIR PROPERTY HELPSTRING)
if(origin MATCHES "^The directory containing")
  unset(CycloneDDS_DIR CACHE)
endif()

choose_cyclone_prefix(chosen)
set(CYCLONE_PREFIX "${chosen}" CACHE INTERNAL "")
find_in_prefix(CYCLONE_LIBRARY_DIR "${CYCLONE_PREFIX}" libddsc.so ${library_folders})
find_in_prefix(cyclone_headers "${CYCLONE_PREFIX}" dds/version.h ${cyclone_header_folders})
if(NOT cyclone_headers)
  stop_at_incomplete_cyclone("has no headers" cyclonedds-dev)
elseif(NOT CYCLONE_LIBRARY_DIR)
  stop_at_incomplete_cyclone("has no shared library, libddsc.so" "libddsc0debian or libddsc0t64")
endif()
file(STRINGS "${cyclone_headers}/dds/version.h" line REGEX "define DDS_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" CycloneDDS_VERSION "${line}")
check_cyclone_version("${CycloneDDS_VERSION}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${cyclone_headers}/dds/version.h")

# Debian keeps this one header apart, by architecture.
find_in_prefix(cyclone_features "${CYCLONE_PREFIX}" dds/features.h ${cyclone_header_folders}
               include/${CMAKE_LIBRARY_ARCHITECTURE})
if(NOT cyclone_features)
  stop_at_incomplete_cyclone("has no dds/features.h" cyclonedds-dev)
endif()
check_compiler_sees("${cyclone_headers}")

set(IDLC "${CYCLONE_PREFIX}/bin/idlc")
set(IDLC_COMMAND ${CMAKE_COMMAND} -E env "LD_LIBRARY_PATH=${CYCLONE_LIBRARY_DIR}:$ENV{LD_LIBRARY_PATH}"
    ${CMAKE_CROSSCOMPILING_EMULATOR} "${IDLC}")
list(TRANSFORM IDLC_COMMAND REPLACE ":$" "") # an empty entry would mean the current folder
check_idlc(${CycloneDDS_VERSION})

# Shared memory is compiled into 0.10, and a plug-in of 11.
file(STRINGS "${cyclone_features}/dds/features.h" line REGEX "^#define DDS_HAS_SHM 1")
set(CYCLONE_HAS_SHM OFF)
if(line OR (CycloneDDS_VERSION VERSION_GREATER_EQUAL 11 AND EXISTS "${CYCLONE_LIBRARY_DIR}/libpsmx_iox.so"))
  set(CYCLONE_HAS_SHM ON)
endif()

add_library(CycloneDDS::ddsc SHARED IMPORTED)
set_target_properties(CycloneDDS::ddsc PROPERTIES IMPORTED_LOCATION "${CYCLONE_LIBRARY_DIR}/libddsc.so")
target_include_directories(CycloneDDS::ddsc INTERFACE "${cyclone_headers}" "${cyclone_features}")
if(EXISTS "${CYCLONE_LIBRARY_DIR}/libcycloneddsidl.so")
  add_library(CycloneDDS::idl SHARED IMPORTED)
  set_target_properties(CycloneDDS::idl PROPERTIES IMPORTED_LOCATION "${CYCLONE_LIBRARY_DIR}/libcycloneddsidl.so")
  target_link_libraries(CycloneDDS::idl INTERFACE CycloneDDS::ddsc)
endif()
message(STATUS "Cyclone DDS ${CycloneDDS_VERSION}: ${CYCLONE_PREFIX}")
