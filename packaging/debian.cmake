# CPack runs this on the staged files, to follow Debian's conventions where they differ from a plain installation's.
if(CPACK_GENERATOR STREQUAL DEB)
  set(share ${CPACK_TEMPORARY_DIRECTORY}/program/usr/share)
  file(RENAME ${share}/zsh/site-functions ${share}/zsh/vendor-completions)
  execute_process(COMMAND gzip -9 --no-name ${share}/man/man1/ddsweep.1 COMMAND_ERROR_IS_FATAL ANY)
  # Whatever the builder's umask.
  execute_process(COMMAND chmod -R u=rwX,go=rX ${CPACK_TEMPORARY_DIRECTORY} COMMAND_ERROR_IS_FATAL ANY)
endif()
