# Compiles the kernels and the sweeps once for each law and instruction set. The program chooses
# among them when it starts. Sets sweep_objects and sweep_builds.

file(GLOB sweep_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/schemes/*.c
     ${PROJECT_SOURCE_DIR}/src/split2d/sweep/*.c ${PROJECT_SOURCE_DIR}/src/split2d/geometry/sweep/*.c)
list(FILTER sweep_sources EXCLUDE REGEX "/catalog\\.c$")

set(simd_levels baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND simd_levels avx2 avx512)
endif()
set(avx2_flags -DVECTOR_AVX2 -mavx2 -mpopcnt)
set(avx512_flags -DVECTOR_AVX512 -mavx512f -mpopcnt)

# Left to itself GCC copies structs of vectors in narrower pieces, and the next load then stalls.
include(CheckCCompilerFlag)
check_c_compiler_flag(-mmove-max=256 has_move_max)
if(has_move_max)
  list(APPEND avx2_flags -mmove-max=256 -mstore-max=256)
  list(APPEND avx512_flags -mmove-max=512 -mstore-max=512)
endif()

# GCC cannot tell that a span is never empty, and so doubts every scratch array filled over one.
# Its predictive commoning keeps neighbouring cells in registers that the loops cannot spare.
set(gcc_flags "$<$<C_COMPILER_ID:GNU>:-Wno-maybe-uninitialized;-fno-predictive-commoning>")

if(MACHSTEM_EMULATE_AVX512)
  find_path(simde_folder simde/x86/avx512.h)
  require(simde_folder SIMDe libsimde-dev)
  set(avx512_flags -DVECTOR_AVX512 -DVECTOR_EMULATED -Wno-psabi)
endif()

foreach(level IN LISTS simd_levels)
  foreach(law euler scalar)
    set(build ${law}_${level})
    string(TOUPPER ${law} upper_law)
    add_library(${build}_flags INTERFACE)
    target_link_libraries(${build}_flags INTERFACE machstem_flags)
    target_compile_options(${build}_flags INTERFACE ${${level}_flags} "${gcc_flags}")
    target_compile_definitions(${build}_flags INTERFACE LAW_${upper_law} BUILD_SUFFIX="_${build}")
    add_library(${build} OBJECT ${sweep_sources})
    target_link_libraries(${build} PRIVATE ${build}_flags)
    list(APPEND sweep_objects $<TARGET_OBJECTS:${build}>)
    list(APPEND sweep_builds ${build})
  endforeach()
endforeach()
target_sources(euler_baseline PRIVATE ${PROJECT_SOURCE_DIR}/src/schemes/catalog.c)
