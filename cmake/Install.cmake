# `cmake --install`, the files of a wheel, and the Debian package that `cpack` makes.

include(GNUInstallDirs)

# One run path serves before and after installing. CMake would otherwise pad it with empty entries,
# to leave room for a change, and those make the loader look for libraries in the current folder.
set_target_properties(machstem machstem_shared PROPERTIES BUILD_WITH_INSTALL_RPATH ON
                      INSTALL_RPATH_USE_LINK_PATH ON)

# pyproject.toml adds the Python code and machstem-plot.
if(SKBUILD)
  install(TARGETS machstem DESTINATION ${SKBUILD_SCRIPTS_DIR})
  install(PROGRAMS $<TARGET_FILE:machstem_shared> DESTINATION machstem)
  return()
endif()

install(TARGETS machstem)
install(PROGRAMS tools/machstem-plot TYPE BIN)

install(TARGETS machstem_shared EXPORT machstem INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
include(CMakePackageConfigHelpers)
write_basic_package_version_file(machstemConfigVersion.cmake COMPATIBILITY SameMajorVersion)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/machstem)
install(EXPORT machstem NAMESPACE machstem:: FILE machstemConfig.cmake DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/machstemConfigVersion.cmake DESTINATION ${package_folder})

# Every path is relative, since the prefix may be chosen only when installing.
file(RELATIVE_PATH pkg_config_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH prefix_to_library ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH prefix_to_header ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
string(REGEX REPLACE "/$" "" pkg_config_to_prefix ${pkg_config_to_prefix})
configure_file(cmake/machstem.pc.in machstem.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/machstem.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# Debian's Python finds the package there under /usr, and machstem-plot does under any prefix. As in
# a wheel, the package has the library beside its code.
set(python_folder lib/python3/dist-packages)
set(soname libmachstem.so.${PROJECT_VERSION_MAJOR})
install(DIRECTORY tools/python/machstem DESTINATION ${python_folder} PATTERN __pycache__ EXCLUDE)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/link)
file(CREATE_LINK ../../../../${prefix_to_library}/${soname} ${PROJECT_BINARY_DIR}/link/${soname} SYMBOLIC)
install(FILES ${PROJECT_BINARY_DIR}/link/${soname} DESTINATION ${python_folder}/machstem)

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
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS python3-xarray)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "paraview, bash-completion")
include(CPack)
