find_library(CUNIT_LIBRARY cunit REQUIRED)
# Debian's own Python, which sees Debian's pytest whatever else is in PATH.
find_program(PYTHON python3 HINTS /usr/bin REQUIRED)
set(isolate ${PROJECT_SOURCE_DIR}/scripts/isolate)

# A group's label says when it runs: `quick` in scripts/test, `soak` only with --soak, and the others with --full.
add_subdirectory(fuzz)

foreach(suite unit conformance)
  file(GLOB_RECURSE cases CONFIGURE_DEPENDS ${suite}/*.c)
  add_executable(${suite} runner.c ${cases})
  target_compile_definitions(${suite} PRIVATE PROJECT_ROOT="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${suite} PRIVATE core ${CUNIT_LIBRARY})
  add_test(NAME ${suite} COMMAND ${isolate} $<TARGET_FILE:${suite}>)
  set_tests_properties(${suite} PROPERTIES TIMEOUT 900 LABELS quick)
endforeach()

# These fail where the module is missing, so that no run of the full suite passes without it.
set_target_properties(conformance PROPERTIES ENABLE_EXPORTS ON)
foreach(middleware fastdds zenoh)
  if(EXISTS ${PROJECT_SOURCE_DIR}/transport/${middleware}/CMakeLists.txt)
    add_test(NAME ${middleware}_conformance COMMAND ${isolate} $<TARGET_FILE:conformance>)
    set_tests_properties(${middleware}_conformance PROPERTIES TIMEOUT 900
      ENVIRONMENT "DDSWEEP_MIDDLEWARE=${middleware};DDSWEEP_MODULE_PATH=$<TARGET_FILE_DIR:ddsweep>")
  endif()
endforeach()

# Further arguments are environment variables.
function(add_system_group name module)
  add_test(NAME ${name} COMMAND ${isolate} ${PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${module})
  set_tests_properties(${name} PROPERTIES TIMEOUT 3000
    ENVIRONMENT "DDSWEEP=$<TARGET_FILE:ddsweep>;DDSWEEP_SANITIZE=${DDSWEEP_SANITIZE};${ARGN}")
endfunction()

file(GLOB modules CONFIGURE_DEPENDS system/test_*.py)
foreach(module ${modules})
  get_filename_component(name ${module} NAME_WE)
  string(REPLACE "test_" "" name ${name})
  add_system_group(${name} ${module})
endforeach()
set_tests_properties(smoke released usage layers PROPERTIES LABELS quick)
set_tests_properties(crowds search readme PROPERTIES RUN_SERIAL ON) # dozens of peers, or a search, need both cores
set_tests_properties(faults persistence market_roles streams install PROPERTIES COST 1000) # the longest start first

foreach(name scenarios transport_perf bad_networks)
  add_system_group(soak_${name} ${CMAKE_CURRENT_SOURCE_DIR}/system/test_${name}.py DDSWEEP_SOAK=1)
  set_tests_properties(soak_${name} PROPERTIES LABELS soak RUN_SERIAL ON)
endforeach()

# It fetches packages, and so keeps the network; ddsweep itself runs there with loopback only.
if(NOT DDSWEEP_SANITIZE)
  add_test(NAME debian_13 COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/debian_13)
  set_tests_properties(debian_13 PROPERTIES TIMEOUT 3000 COST 1000 SKIP_RETURN_CODE 77)
endif()

# ThreadSanitizer sees one process and only instrumented code, so the ring gets a program of its own.
if(NOT DDSWEEP_SANITIZE)
  add_executable(ring_threads ring_threads.c ../transport/shm/ring.c ../base/memory.c)
  target_include_directories(ring_threads PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_definitions(ring_threads PRIVATE _GNU_SOURCE)
  target_compile_options(ring_threads PRIVATE -fsanitize=thread -g)
  target_link_options(ring_threads PRIVATE -fsanitize=thread)
  # Its fixed memory layout does not survive a newer kernel's address randomization.
  add_test(NAME ring_threads COMMAND setarch ${CMAKE_SYSTEM_PROCESSOR} --addr-no-randomize $<TARGET_FILE:ring_threads>)
  set_tests_properties(ring_threads PROPERTIES TIMEOUT 600)

  foreach(preload count_allocations slow_locks)
    add_library(${preload} MODULE ${preload}.c)
    target_compile_definitions(${preload} PRIVATE _GNU_SOURCE)
  endforeach()
endif()

add_executable(protocol_2_subscriber protocol_2_subscriber.c)
target_link_libraries(protocol_2_subscriber PRIVATE wire_types Threads::Threads)

# It runs under libddsweep-spin.so, which a sanitizer's runtime would not let come first.
add_executable(plain_application plain_application.c)
target_compile_options(plain_application PRIVATE -fno-sanitize=all)
target_link_options(plain_application PRIVATE -fno-sanitize=all)
target_link_libraries(plain_application PRIVATE CycloneDDS::ddsc)
