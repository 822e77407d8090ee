find_library(CUNIT_LIBRARY cunit REQUIRED)
# Debian's own Python, which sees Debian's pytest whatever else is in PATH.
find_program(PYTHON python3 HINTS /usr/bin REQUIRED)
set(isolate ${PROJECT_SOURCE_DIR}/scripts/isolate)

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
