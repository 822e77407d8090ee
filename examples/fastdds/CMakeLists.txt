cmake_minimum_required(VERSION 3.16)
project(fastdds_subscriber CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(fastrtps 2.9 REQUIRED)
find_program(FASTDDSGEN fastddsgen REQUIRED)

get_filename_component(idl ../../idl ABSOLUTE)
set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
set(sources control.cxx controlPubSubTypes.cxx sample.cxx samplePubSubTypes.cxx)
list(TRANSFORM sources PREPEND ${generated}/)
# -cs, because the IDL has names that differ only in case.
add_custom_command(OUTPUT ${sources}
  COMMAND ${FASTDDSGEN} -cs -ppDisable -replace -d ${generated} control.idl sample.idl
  WORKING_DIRECTORY ${idl}
  DEPENDS ${idl}/control.idl ${idl}/sample.idl
  VERBATIM)

add_library(wire STATIC ${sources})
target_include_directories(wire SYSTEM PUBLIC ${generated})
target_link_libraries(wire PUBLIC fastrtps fastcdr)

add_executable(fastdds-subscriber main.cpp)
target_compile_options(fastdds-subscriber PRIVATE -Wall -Wextra -Wconversion -Wshadow)
target_link_libraries(fastdds-subscriber PRIVATE wire)
