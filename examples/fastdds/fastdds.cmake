# Finds Fast DDS 3 or 2.9 with its generator, which sets FASTDDS_LIBRARY and FASTDDSGEN.
find_package(fastdds 3 QUIET)
if(fastdds_FOUND)
  set(FASTDDS_LIBRARY fastdds)
else()
  find_package(fastrtps 2.9 QUIET)
  if(fastrtps_FOUND)
    set(FASTDDS_LIBRARY fastrtps)
  endif()
endif()
find_program(FASTDDSGEN fastddsgen)

# add_fastdds_types(TARGET FOLDER NAME...) makes a library of the types in each FOLDER/NAME.idl. Its header for both
# versions is NAME_types.hpp.
function(add_fastdds_types target folder)
  set(generated ${CMAKE_CURRENT_BINARY_DIR}/${target}-generated)
  set(flags -cs -ppDisable -replace) # -cs, because the IDL has names that differ only in case
  set(extension h)
  set(sources "")
  if(fastdds_FOUND)
    list(APPEND flags -no-typeobjectsupport)
    set(extension hpp)
  endif()
  foreach(name ${ARGN})
    set(outputs ${generated}/${name}PubSubTypes.cxx)
    if(NOT fastdds_FOUND)
      list(APPEND outputs ${generated}/${name}.cxx)
    endif()
    file(GENERATE OUTPUT ${generated}/${name}_types.hpp CONTENT "#include \"${name}PubSubTypes.${extension}\"\n")
    add_custom_command(OUTPUT ${outputs}
      COMMAND ${FASTDDSGEN} ${flags} -d ${generated} ${name}.idl > ${generated}/${name}.log
      WORKING_DIRECTORY ${folder}
      DEPENDS ${folder}/${name}.idl
      VERBATIM)
    list(APPEND sources ${outputs})
  endforeach()
  add_library(${target} STATIC ${sources})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${target} SYSTEM PUBLIC ${generated})
  target_link_libraries(${target} PUBLIC ${FASTDDS_LIBRARY} fastcdr)
endfunction()
