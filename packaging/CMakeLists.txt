# What `cmake --install` delivers, and the Debian packages that CPack makes of it.

add_executable(fill fill.c manual.c markdown.c shells.c)
target_compile_definitions(fill PRIVATE DDSWEEP_VERSION="${PROJECT_VERSION}")
target_link_libraries(fill PRIVATE core warnings)
set(filled ddsweep.1 ddsweep.bash _ddsweep)
foreach(name ${filled})
  add_custom_command(OUTPUT ${name}
    COMMAND fill < ${CMAKE_CURRENT_SOURCE_DIR}/${name}.in > ${name}
    DEPENDS fill ${name}.in)
endforeach()
add_custom_target(manual_and_completions ALL DEPENDS ${filled})

add_executable(schema schema.c)
target_link_libraries(schema PRIVATE core warnings)
add_custom_command(OUTPUT result.schema.json COMMAND schema > result.schema.json DEPENDS schema)
add_custom_target(result_schema ALL DEPENDS result.schema.json)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/result.schema.json DESTINATION ${CMAKE_INSTALL_DATADIR}/ddsweep/schemas)

# A Cyclone that is installed outside the loader's path must still be found.
set_target_properties(ddsweep PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS ddsweep)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/ddsweep.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/ddsweep.bash
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME ddsweep)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/_ddsweep DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)

# The documentation keeps the checkout's layout, so that its links work. Some systems drop all of share/doc, so what
# programs read is in share/ddsweep.
install(FILES ../README.md ../CONTRIBUTING.md TYPE DOC)
install(DIRECTORY ../docs TYPE DOC)
install(DIRECTORY ../tests/data DESTINATION ${CMAKE_INSTALL_DOCDIR}/tests REGEX "/data/(page|store-[^/]*)$" EXCLUDE)
file(RELATIVE_PATH data_from_docs ${CMAKE_INSTALL_FULL_DOCDIR} ${CMAKE_INSTALL_FULL_DATADIR}/ddsweep)
foreach(name examples idl schemas)
  install(DIRECTORY ../${name} DESTINATION ${CMAKE_INSTALL_DATADIR}/ddsweep)
  file(CREATE_LINK ${data_from_docs}/${name} ${CMAKE_CURRENT_BINARY_DIR}/${name} SYMBOLIC)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name} TYPE DOC)
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The ddsweep project" CACHE STRING "The package's maintainer, as NAME <ADDRESS>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "latency and throughput tests for publish-subscribe messaging")
set(CPACK_PACKAGE_DESCRIPTION "ddsweep measures what a message costs between a publisher and its subscribers,
on Cyclone DDS over UDP, multicast, TCP and shared memory, on WebSocket, and on
the bare paths beneath them. It also finds the highest sustainable rate, and
runs market-data workloads through a caching hub.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME ddsweep)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SUGGESTS "openssh-client, openmpi-bin, bash-completion")

# Fast DDS gets a package of its own. Zenoh gets none, since apt does not have its library.
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_COMPONENTS_ALL program)
set(CPACK_DDSWEEP_LINKED ${PROJECT_BINARY_DIR}/ddsweep)
if(TARGET ddsweep-fastdds)
  list(APPEND CPACK_COMPONENTS_ALL fastdds)
  list(APPEND CPACK_DDSWEEP_LINKED ${PROJECT_BINARY_DIR}/ddsweep-fastdds.so)
  string(APPEND CPACK_DEBIAN_PROGRAM_PACKAGE_SUGGESTS ", ddsweep-fastdds")
  set(CPACK_DEBIAN_FASTDDS_PACKAGE_DEPENDS "ddsweep (= ${PROJECT_VERSION})")
  set(CPACK_DEBIAN_FASTDDS_DESCRIPTION "This module lets ddsweep measure Fast DDS, with --middleware fastdds.")
endif()

set(CPACK_DDSWEEP_STARTED ${IDLC}) # for --type
if(WITH_ICEORYX)
  list(APPEND CPACK_DDSWEEP_STARTED ${ICEORYX_PREFIX}/bin/iox-roudi)
endif()
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_SOURCE_DIR}/dependencies.cmake)
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_SOURCE_DIR}/debian.cmake)
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
