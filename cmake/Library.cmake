# libmachstem: the program's own objects behind src/api. It is for one process, in a build with MPI too.

file(GLOB api_sources CONFIGURE_DEPENDS src/api/*.c)
add_library(machstem_api OBJECT ${api_sources})
target_link_libraries(machstem_api PUBLIC machstem_library)
target_compile_options(machstem_api PRIVATE -fvisibility=default)

set(objects "$<TARGET_OBJECTS:machstem_solver>;$<TARGET_OBJECTS:machstem_library>")
add_library(machstem_shared SHARED $<TARGET_OBJECTS:machstem_api> ${sweep_objects}
            "$<FILTER:${objects},EXCLUDE,ranks_mpi\\.c\\.o$>"
            "$<$<BOOL:${MACHSTEM_MPI}>:src/core/mesh/ranks_single.c;src/io/hdf5_ranks_single.c>")
add_dependencies(machstem_shared machstem_library)
target_link_libraries(machstem_shared PRIVATE machstem_flags machstem_hdf5 PkgConfig::libcjson
                      OpenMP::OpenMP_C ${mpi_library} m)
set(exports ${PROJECT_SOURCE_DIR}/src/api/exports.map)
# OpenMP's threads outlive a call, so its runtime must never be unloaded.
target_link_options(machstem_shared PRIVATE LINKER:--version-script=${exports} LINKER:-z,nodelete)
set_target_properties(machstem_shared PROPERTIES OUTPUT_NAME machstem EXPORT_NAME machstem
                      LINK_DEPENDS ${exports} PUBLIC_HEADER src/api/machstem.h)
# A wheel cannot hold links, so it has only the file that bears the SONAME.
set_target_properties(machstem_shared PROPERTIES SOVERSION ${PROJECT_VERSION_MAJOR})
if(NOT SKBUILD)
  set_target_properties(machstem_shared PROPERTIES VERSION ${PROJECT_VERSION})
endif()
