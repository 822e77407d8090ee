find_library(CUNIT_LIBRARY cunit REQUIRED)
# Debian's own Python, which sees Debian's pytest whatever else is in PATH.
find_program(PYTHON python3 HINTS /usr/bin REQUIRED)
set(isolate ${PROJECT_SOURCE_DIR}/scripts/isolate)

add_subdirectory(fuzz)

foreach(suite unit conformance)
  file(GLOB_RECURSE cases CONFIGURE_DEPENDS ${suite}/*.c)
  add_executable(${suite} runner.c ${cases})
  target_compile_definitions(${suite} PRIVATE PROJECT_ROOT="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${suite} PRIVATE core ${CUNIT_LIBRARY})
  add_test(NAME ${suite} COMMAND ${isolate} $<TARGET_FILE:${suite}>)
  set_tests_properties(${suite} PROPERTIES TIMEOUT 900)
endforeach()

file(GLOB modules CONFIGURE_DEPENDS system/test_*.py)
foreach(module ${modules})
  get_filename_component(name ${module} NAME_WE)
  string(REPLACE "test_" "" name ${name})
  add_test(NAME ${name} COMMAND ${isolate} ${PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${module})
  set_tests_properties(${name} PROPERTIES TIMEOUT 3000
    ENVIRONMENT "DDSWEEP=$<TARGET_FILE:ddsweep>;DDSWEEP_SANITIZE=${DDSWEEP_SANITIZE}")
endforeach()
set_tests_properties(sweep market hosts PROPERTIES RUN_SERIAL ON) # their dozens of peers need both cores
set_tests_properties(scenarios PROPERTIES COST 1000) # the longest starts first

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

  add_library(count_allocations MODULE count_allocations.c)
  target_compile_definitions(count_allocations PRIVATE _GNU_SOURCE)
endif()
