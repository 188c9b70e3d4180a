set(without_tests "To build without the tests, add -DMACHSTEM_TESTS=OFF.")
require_module(criterion libcriterion-dev ${without_tests})

add_library(test_support INTERFACE)
target_include_directories(test_support INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})

add_custom_target(unit_tests)

# The tests in unit/schemes are compiled for each build of the kernels. They link the solver alone,
# so they cross-compile with nothing but Criterion.
file(GLOB kernel_tests CONFIGURE_DEPENDS unit/schemes/*.c)
foreach(build IN LISTS sweep_builds)
  add_executable(test_${build} ${kernel_tests} ${sweep_objects})
  target_link_libraries(test_${build} PRIVATE ${build}_flags machstem_solver test_support
                        PkgConfig::criterion)
  add_test(NAME unit_kernels_${build} COMMAND test_${build} --jobs 1)
  add_dependencies(unit_tests test_${build})
endforeach()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
list(FILTER support_sources EXCLUDE REGEX "/file_faults\\.c$")
add_library(test_library STATIC ${support_sources})
target_link_libraries(test_library PUBLIC machstem_workbench test_support PkgConfig::criterion)

foreach(folder core split2d io run api batch workbench)
  file(GLOB sources CONFIGURE_DEPENDS unit/${folder}/*.c)
  if(sources)
    add_executable(test_${folder} ${sources})
    target_link_libraries(test_${folder} PRIVATE test_library)
    add_test(NAME unit_${folder} COMMAND test_${folder} --jobs 1)
    add_dependencies(unit_tests test_${folder})
  endif()
endforeach()
target_link_libraries(test_api PRIVATE machstem_api)

if(MACHSTEM_FUZZ)
  add_executable(fuzz_input fuzz_input.c support/read_input.c)
  target_link_libraries(fuzz_input PRIVATE machstem_library test_support -fsanitize=fuzzer)
endif()

add_library(file_faults MODULE support/file_faults.c)
target_compile_definitions(file_faults PRIVATE _GNU_SOURCE)
set_target_properties(file_faults PROPERTIES C_VISIBILITY_PRESET default)
target_link_libraries(file_faults PRIVATE ${CMAKE_DL_LIBS})

# Debian's modules belong to the system's Python, which need not be the first on PATH.
find_program(python_on_path python3)
foreach(candidate /usr/bin/python3 ${python_on_path})
  execute_process(COMMAND ${candidate} -c "import h5py, matplotlib, pytest"
                  RESULT_VARIABLE missing OUTPUT_QUIET ERROR_QUIET)
  if(missing EQUAL 0)
    set(python ${candidate})
    break()
  endif()
endforeach()
if(NOT python)
  set(python python3)
  message(WARNING "The tests of the program need Python with pytest, h5py and matplotlib. On Debian "
                  "or Ubuntu, install python3-pytest, python3-h5py and python3-matplotlib.")
endif()

set(environment MACHSTEM=$<TARGET_FILE:machstem> PYTEST_DISABLE_PLUGIN_AUTOLOAD=1
    $<$<BOOL:${MACHSTEM_MPI}>:MACHSTEM_IS_MPI=1>)
file(GLOB program_tests CONFIGURE_DEPENDS program/test_*.py)
foreach(file IN LISTS program_tests)
  get_filename_component(name ${file} NAME_WE)
  string(REPLACE test_ "" name ${name})
  add_test(NAME ${name} COMMAND ${python} -B -m pytest -q -rs -p no:cacheprovider ${file})
  file(SIZE ${file} size) # ctest starts the costliest first; the size is mostly a fair guess
  if(name MATCHES "^(reproducibility|2d_shock_problems|axisymmetric|warnings)$")
    math(EXPR size "10 * ${size}")
  endif()
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" COST ${size}
                       SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in")
endforeach()
