find_package(zenohc 1.7 QUIET CONFIG)
optional_part(ZENOH "install Zenoh's C library, 1.7 or later (conda-forge: libzenohc), and name it in CMAKE_PREFIX_PATH"
              zenohc_FOUND)
if(WITH_ZENOH)
  file(GLOB sources CONFIGURE_DEPENDS *.c)
  add_middleware_module(zenoh ${sources})
  target_link_libraries(ddsweep-zenoh PRIVATE zenohc::lib ${JANSSON_LIBRARY})

  add_executable(ping_pong_zenoh EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/bench/ping_pong_zenoh.c)
  set_target_properties(ping_pong_zenoh PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_link_libraries(ping_pong_zenoh PRIVATE zenohc::lib warnings)
endif()
