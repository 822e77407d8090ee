# CPack runs this first. dpkg-shlibdeps names the packages of the libraries that were linked, but passes over a library
# that has none, and cannot know of a program that ddsweep starts.
function(find_owner result file)
  file(REAL_PATH "${file}" real)
  string(REGEX REPLACE "^/usr/" "/" unmerged "${real}") # dpkg may know a file of /usr/lib under /lib
  execute_process(COMMAND dpkg-query --search "${real}" "${unmerged}" OUTPUT_VARIABLE owners ERROR_QUIET)
  if(NOT owners MATCHES "(^|\n)([a-z0-9.+-]+)[:,]")
    message(FATAL_ERROR " ${file} is from no Debian package, so apt could not install a package that needs it\n"
                        "   build against the system's libraries, or install with: cmake --install")
  endif()
  set(${result} ${CMAKE_MATCH_2} PARENT_SCOPE)
endfunction()

if(CPACK_GENERATOR STREQUAL DEB)
  foreach(file ${CPACK_DDSWEEP_LINKED})
    execute_process(COMMAND ldd "${file}" OUTPUT_VARIABLE listing)
    string(REGEX MATCHALL "=> /[^\n]* \\(" libraries "${listing}")
    list(TRANSFORM libraries REPLACE "^=> (.*) \\($" "\\1")
    foreach(library ${libraries})
      find_owner(package "${library}")
    endforeach()
  endforeach()
  foreach(file ${CPACK_DDSWEEP_STARTED})
    find_owner(package "${file}")
    list(APPEND started ${package})
  endforeach()
  list(JOIN started ", " CPACK_DEBIAN_PROGRAM_PACKAGE_DEPENDS)
endif()
