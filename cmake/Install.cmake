# `cmake --install`, and the Debian package that `cpack` makes.

include(GNUInstallDirs)

# One run path serves before and after installing. CMake would otherwise pad it with empty entries,
# to leave room for a change, and those make the loader look for libraries in the current folder.
set_target_properties(machstem PROPERTIES BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS machstem)
install(PROGRAMS tools/machstem-plot TYPE BIN)
# Debian's Python finds the package there under /usr, and machstem-plot does under any prefix.
install(DIRECTORY tools/python/machstem DESTINATION lib/python3/dist-packages
        FILES_MATCHING PATTERN "*.py" PATTERN __pycache__ EXCLUDE)
install(FILES docs/man/machstem.1 docs/man/machstem-plot.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
foreach(program machstem machstem-plot)
  install(FILES tools/completion.bash RENAME ${program}
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endforeach()
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC PATTERN man EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "machstem maintainers")
set(CPACK_PACKAGE_DESCRIPTION
    "Solves the 1D and 2D Euler equations and scalar conservation laws with 22
classic schemes. Problems are short input files, and results open in ParaView.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "python3 (>= 3.9), python3-h5py (>= 3.0), python3-matplotlib (>= 3.5), python3-numpy, python3-pil")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "paraview, bash-completion")
include(CPack)
