# Each targets/NAME.c is a program: libFuzzer's with -DDDSWEEP_SANITIZE=fuzzer-no-link,..., and otherwise replay.c's.
# Either way, a test runs it on the files in seeds/NAME.
file(GLOB targets CONFIGURE_DEPENDS targets/*.c)
foreach(target ${targets})
  get_filename_component(name ${target} NAME_WE)
  add_executable(fuzz_${name} ${target})
  target_compile_definitions(fuzz_${name} PRIVATE PROJECT_ROOT="${PROJECT_SOURCE_DIR}")
  target_link_libraries(fuzz_${name} PRIVATE core)
  if(DDSWEEP_SANITIZE MATCHES fuzzer)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    target_sources(fuzz_${name} PRIVATE replay.c)
  endif()
  file(GLOB seeds CONFIGURE_DEPENDS seeds/${name}/*)
  add_test(NAME seeds_${name} COMMAND ${isolate} $<TARGET_FILE:fuzz_${name}> ${seeds})
  set_tests_properties(seeds_${name} PROPERTIES TIMEOUT 300 LABELS quick)
endforeach()

# Each __wrap_NAME of confined.c takes the place of NAME.
set(confined input_open pattern_load address_resolve interface_find interface_toward output_check store_folder_check
    credentials_find credentials_check user_config_check_values user_config_check_start user_type_load
    fork socket getaddrinfo getifaddrs mkdir output_open dds_create_domain)
list(TRANSFORM confined PREPEND LINKER:--wrap=)
foreach(name options plan cyclone_config)
  target_sources(fuzz_${name} PRIVATE confined.c)
  target_link_options(fuzz_${name} PRIVATE ${confined})
endforeach()

# Tracing each comparison in their long loops would take most of a fuzzer's time, and teach it nothing.
if(DDSWEEP_SANITIZE MATCHES fuzzer)
  set(loops base/text.c results/stats/histogram.c results/stats/distribution.c)
  list(TRANSFORM loops PREPEND ${PROJECT_SOURCE_DIR}/)
  set_source_files_properties(${loops} TARGET_DIRECTORY core
                              PROPERTIES COMPILE_OPTIONS -fno-sanitize-coverage=trace-cmp)
endif()
