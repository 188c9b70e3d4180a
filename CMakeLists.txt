cmake_minimum_required(VERSION 3.18)
project(machstem VERSION 1.1.0 LANGUAGES C
        DESCRIPTION "High-resolution shock-capturing solver for the Euler equations")

option(MACHSTEM_TESTS "Build the tests, which need Criterion" ON)
option(MACHSTEM_MPI "Run over MPI too; needs MPI and parallel HDF5" OFF)
option(MACHSTEM_WERROR "Treat compiler warnings as errors" OFF)
option(MACHSTEM_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(MACHSTEM_SANITIZE_THREADS "Build with ThreadSanitizer; needs Clang" OFF)
option(MACHSTEM_FUZZ "Build the libFuzzer target too; needs Clang" OFF)
option(MACHSTEM_EMULATE_AVX512 "Build the AVX-512 sweeps over SIMDe, to test them on any CPU" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Make reports each target, and not each file: it would start CMake once for every line.
set_property(GLOBAL PROPERTY RULE_MESSAGES OFF)

include(cmake/Dependencies.cmake)
include(cmake/Flags.cmake)
include(cmake/Sweeps.cmake)

find_package(Threads REQUIRED)

# The solver: it needs neither files nor expressions.
file(GLOB_RECURSE solver_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
     src/core/*.c src/split2d/*.c)
list(FILTER solver_sources EXCLUDE REGEX "/(sweep|bundle)/|/ranks_[a-z]+\\.c$")
add_library(machstem_solver OBJECT ${solver_sources} src/core/mesh/ranks_${ranks}.c)
target_link_libraries(machstem_solver PUBLIC machstem_flags OpenMP::OpenMP_C Threads::Threads ${mpi_library} m)
target_compile_options(machstem_solver PRIVATE ${set_up_frame_flags})

file(GLOB inputs CONFIGURE_DEPENDS inputs/*.ini)
add_custom_command(
  OUTPUT builtins.c
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${PROJECT_SOURCE_DIR}/inputs -DOUTPUT=builtins.c
          -P ${PROJECT_SOURCE_DIR}/cmake/EmbedInputs.cmake
  DEPENDS ${inputs} ${PROJECT_SOURCE_DIR}/inputs cmake/EmbedInputs.cmake
  VERBATIM)

# Everything but the command line, for the program and the tests.
file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/io/*.c src/run/*.c src/batch/*.c)
list(FILTER library_sources EXCLUDE REGEX "/hdf5_ranks_[a-z]+\\.c$")
add_library(machstem_library STATIC ${library_sources} src/io/hdf5_ranks_${ranks}.c builtins.c ${sweep_objects})
target_link_libraries(machstem_library PUBLIC machstem_solver machstem_hdf5
                      PkgConfig::libcjson)

# Formulas, outlines and output's conversions run in OpenMP's threads too.
list(FILTER library_sources INCLUDE REGEX
     "/src/io/(input/[a-z]+/|output/(quantities|derived|compression))")
set_source_files_properties(${library_sources} PROPERTIES COMPILE_OPTIONS "${set_up_frame_flags}")

# A twin for one process has no use for its arguments.
set_source_files_properties(src/core/mesh/ranks_single.c src/io/hdf5_ranks_single.c
                            PROPERTIES COMPILE_OPTIONS -Wno-unused-parameter)

# What verifies and measures kernels.
file(GLOB_RECURSE workbench_sources CONFIGURE_DEPENDS src/workbench/*.c)
add_library(machstem_workbench STATIC ${workbench_sources})
target_link_libraries(machstem_workbench PUBLIC machstem_library)

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS src/cli/*.c)
add_executable(machstem ${cli_sources})
target_link_libraries(machstem PRIVATE machstem_workbench)

string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
string(JOIN " " all_flags ${CMAKE_C_FLAGS} ${CMAKE_C_FLAGS_${build_type}} ${arithmetic_flags} ${sanitizers})
string(REPLACE "\"" "'" all_flags "${all_flags}")
set_source_files_properties(src/cli/bench/report.c PROPERTIES
                            COMPILE_DEFINITIONS "MACHSTEM_FLAGS=\"${all_flags}\"")

include(cmake/Library.cmake)

file(CREATE_LINK ${PROJECT_SOURCE_DIR}/tools/machstem-plot ${PROJECT_BINARY_DIR}/machstem-plot SYMBOLIC)
include(cmake/Install.cmake)

if(MACHSTEM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
