# Fast DDS's own CMake package needs a C++ compiler, and stops the configuration if one of its dependencies is missing.
include(CheckLanguage)
find_program(FASTDDSGEN fastddsgen)
if(FASTDDSGEN)
  if(NOT CMAKE_CXX_COMPILER)
    unset(CMAKE_CXX_COMPILER CACHE) # one may have been installed since the last look
  endif()
  check_language(CXX)
endif()
if(FASTDDSGEN AND CMAKE_CXX_COMPILER)
  enable_language(CXX)
  include(${PROJECT_SOURCE_DIR}/examples/fastdds/fastdds.cmake)
endif()
optional_part(FASTDDS "install g++, fastddsgen, and Fast DDS 2.9 or 3 (Debian 12: libfastrtps-dev libfastcdr-dev \
libfoonathan-memory-dev libtinyxml2-dev; Debian 13: libfastdds-dev)" FASTDDSGEN FASTDDS_LIBRARY)
if(NOT WITH_FASTDDS)
  return()
endif()

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
add_fastdds_types(fastdds_sample ${PROJECT_SOURCE_DIR}/idl sample)

file(GLOB sources CONFIGURE_DEPENDS *.c *.cpp)
add_middleware_module(fastdds ${sources})
set_target_properties(ddsweep-fastdds PROPERTIES C_VISIBILITY_PRESET hidden)
target_link_libraries(ddsweep-fastdds PRIVATE fastdds_sample LibXml2::LibXml2)

add_executable(ping_pong_fastdds EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/bench/ping_pong_fastdds.cpp)
set_target_properties(ping_pong_fastdds PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(ping_pong_fastdds PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(ping_pong_fastdds PRIVATE fastdds_sample warnings)
