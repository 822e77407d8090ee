# libddsweep-spin.so. It goes into other people's programs, so it needs only the C library, and never a sanitizer's.
add_library(ddsweep-spin MODULE transport/cyclone/internals/spin/preload.c)
target_include_directories(ddsweep-spin PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_definitions(ddsweep-spin PRIVATE _GNU_SOURCE)
target_compile_options(ddsweep-spin PRIVATE -fvisibility=hidden -ftls-model=initial-exec -fno-sanitize=all)
target_link_options(ddsweep-spin PRIVATE -fno-sanitize=all LINKER:--no-undefined LINKER:--as-needed)
target_link_libraries(ddsweep-spin PRIVATE warnings ${CMAKE_DL_LIBS} Threads::Threads)
add_dependencies(ddsweep ddsweep-spin)
install(TARGETS ddsweep-spin LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/ddsweep COMPONENT program)
