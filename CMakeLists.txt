cmake_minimum_required(VERSION 3.19)
project(ddsweep VERSION 0.1.0 LANGUAGES C)

option(DDSWEEP_TESTS "Build the tests" OFF)
option(DDSWEEP_WERROR "Treat warnings as errors" OFF)
set(DDSWEEP_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
if(NOT CMAKE_SIZEOF_VOID_P EQUAL 8)
  message(FATAL_ERROR "ddsweep needs a 64-bit Linux: its exact sums are 128 bits wide")
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME program) # what the main package holds

include(GNUInstallDirs)
include(cmake/installations.cmake)
include(cmake/cyclone.cmake)
include(cmake/iceoryx.cmake)
include(cmake/parts.cmake)

find_package(LibXml2 REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Threads REQUIRED)
find_package(OpenSSL 3 REQUIRED)
find_library(JANSSON_LIBRARY jansson REQUIRED)

optional_part(ICEORYX "${ICEORYX_CURE}" ICEORYX_FOUND)
optional_library(WEBSOCKET websockets libwebsockets.h libwebsockets-dev)
optional_library(LMDB lmdb lmdb.h liblmdb-dev)
optional_library(LZ4 lz4 lz4hc.h liblz4-dev)

# Cyclone's macros use __FILE__, and a package must not hold the path at which it was built.
add_compile_options(-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)

if(DDSWEEP_SANITIZE)
  add_compile_options(-fsanitize=${DDSWEEP_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${DDSWEEP_SANITIZE})
endif()

set(generated ${PROJECT_BINARY_DIR}/generated)
configure_file(cmake/build_config.h.in ${generated}/build_config.h)
file(MAKE_DIRECTORY ${generated}/idl)
foreach(name control sample supplement)
  add_custom_command(
    OUTPUT ${generated}/idl/${name}.c ${generated}/idl/${name}.h
    COMMAND ${IDLC_COMMAND} -o ${generated}/idl ${PROJECT_SOURCE_DIR}/idl/${name}.idl
    DEPENDS idl/${name}.idl ${IDLC}
    VERBATIM)
  list(APPEND wire_sources ${generated}/idl/${name}.c)
endforeach()
add_library(wire_types STATIC ${wire_sources})
target_include_directories(wire_types SYSTEM PUBLIC ${generated} ${ICEORYX_INCLUDE_DIR})
target_link_libraries(wire_types PUBLIC CycloneDDS::ddsc)

# The report's style and script become array initializers, so that the program is all that a report needs.
foreach(name page.css page.js)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS results/html/${name})
  file(READ results/html/${name} bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
  file(CONFIGURE OUTPUT ${generated}/page/${name}.inc CONTENT "${bytes}\n")
endforeach()

add_library(warnings INTERFACE)
target_compile_options(warnings INTERFACE -Wall -Wextra -Wconversion -Wshadow -Wno-missing-field-initializers
                       "$<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes;-Wmissing-prototypes>"
                       $<$<BOOL:${DDSWEEP_WERROR}>:-Werror>)

# An object library, because the definitions that stand between Cyclone and the C library must all reach the program.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS base/*.c qos/*.c types/*.c results/*.c transport/*.c stream/*.c
     control/*.c persistence/*.c host/*.c publisher/*.c subscriber/*.c market/*.c tune/*.c cli/*.c)
list(REMOVE_ITEM sources ${PROJECT_SOURCE_DIR}/cli/main.c)
list(FILTER sources EXCLUDE REGEX "/transport/(fastdds|zenoh)/([^/]*/)?[^/]*$")
list(FILTER sources EXCLUDE REGEX "/transport/cyclone/internals/spin/[^/]*$")
choose_sources(sources ICEORYX "transport/shm/(iceoryx|mempools|roudi).c" transport/shm/absent.c)
choose_sources(sources WEBSOCKET "transport/websocket/(client|context|evidence|link|listener|stream|tls).c"
               transport/websocket/absent.c)
choose_sources(sources LMDB persistence/store/journal.c persistence/store/journal_absent.c)
add_library(core OBJECT ${sources})
target_include_directories(core PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(core PUBLIC _GNU_SOURCE PRIVATE DDSWEEP_VERSION="${PROJECT_VERSION}"
  CYCLONEDDS_VERSION="${CycloneDDS_VERSION}" ICEORYX_VERSION="${ICEORYX_VERSION}")
target_link_libraries(core PRIVATE warnings PUBLIC wire_types LibXml2::LibXml2 ZLIB::ZLIB Threads::Threads
                      OpenSSL::SSL optional_libraries ${JANSSON_LIBRARY} ${CMAKE_DL_LIBS} m)
if(WITH_ICEORYX)
  target_link_libraries(core PUBLIC ${ICEORYX_LIBRARIES})
endif()

add_executable(ddsweep cli/main.c)
target_link_libraries(ddsweep PRIVATE core warnings)

# A middleware's module calls the program's own functions.
file(RELATIVE_PATH module_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/ddsweep)
set_source_files_properties(transport/modules/module.c
                            PROPERTIES COMPILE_DEFINITIONS MODULE_FOLDER_FROM_PROGRAM="${module_folder}")
set_target_properties(ddsweep PROPERTIES ENABLE_EXPORTS ON)
add_middleware_folder(fastdds)
add_middleware_folder(zenoh)
include(cmake/spin.cmake)

add_executable(ping_pong EXCLUDE_FROM_ALL bench/ping_pong.c)
target_link_libraries(ping_pong PRIVATE core warnings)
add_executable(ping_pong_cyclone EXCLUDE_FROM_ALL bench/ping_pong_cyclone.c)
target_link_libraries(ping_pong_cyclone PRIVATE wire_types warnings)

if(NOT DDSWEEP_SANITIZE)
  add_subdirectory(packaging)
endif()

if(DDSWEEP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
