# Compiles the kernels and the sweeps for each instruction set: for the Euler equations, the same in
# single precision, and scalar laws. The program chooses
# among them when it starts. Sets sweep_objects and sweep_builds.

set(split2d ${PROJECT_SOURCE_DIR}/src/split2d)
file(GLOB sweep_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/schemes/*.c ${split2d}/bundle/*.c
     ${split2d}/sweep/*.c ${split2d}/boundary/sweep/*.c ${split2d}/area/sweep/*.c)
# The sweep folders of all other physics modules are for a gas alone.
file(GLOB gas_sources CONFIGURE_DEPENDS ${split2d}/*/sweep/*.c)
list(REMOVE_ITEM gas_sources ${sweep_sources})
list(FILTER sweep_sources EXCLUDE REGEX "/(catalog|sums)\\.c$")

set(simd_levels one_lane baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND simd_levels avx2 avx512)
endif()
set(one_lane_flags -DVECTOR_NONE -fno-tree-vectorize -fno-tree-slp-vectorize)
set(avx2_flags -DVECTOR_AVX2 -mavx2 -mpopcnt -mprfchw)
set(avx512_flags -DVECTOR_AVX512 -mavx512f -mpopcnt -mprfchw)

# Left to itself GCC copies structs of vectors in narrower pieces, and the next load then stalls.
include(CheckCCompilerFlag)
check_c_compiler_flag(-mmove-max=256 has_move_max)
if(has_move_max)
  list(APPEND avx2_flags -mmove-max=256 -mstore-max=256)
  list(APPEND avx512_flags -mmove-max=512 -mstore-max=512)
endif()

# The kernels' long chains of dependent operations fill the queues of CPUs that have only AVX2.
# Interleaving them gains up to 10% on Zen 3. Where the loops are short, it only spills registers.
if(CMAKE_C_COMPILER_ID STREQUAL GNU)
  list(APPEND avx2_flags -fschedule-insns -fsched-pressure)
  set_source_files_properties(src/schemes/hancock.c src/schemes/ult1.c
                              PROPERTIES COMPILE_OPTIONS -fno-schedule-insns)
endif()

# See src/core/vector/intrinsics.h.
include(CheckCSourceCompiles)
cmake_push_check_state(RESET)
set(CMAKE_REQUIRED_INCLUDES ${PROJECT_SOURCE_DIR}/src)
set(CMAKE_REQUIRED_DEFINITIONS -DINTRINSICS_IN_PARTS)
foreach(level avx2 avx512)
  string(JOIN " " CMAKE_REQUIRED_FLAGS ${${level}_flags} -Werror=implicit-function-declaration)
  check_c_source_compiles("#include \"core/vector/vector.h\"\nint main(void) {}" has_${level}_parts)
  if(has_${level}_parts)
    list(APPEND ${level}_flags -DINTRINSICS_IN_PARTS)
  endif()
endforeach()
cmake_pop_check_state()

# GCC cannot tell that a span is never empty, and so doubts every scratch array filled over one.
# Its predictive commoning keeps neighbouring cells in registers that the loops cannot spare.
set(gcc_flags "$<$<C_COMPILER_ID:GNU>:-Wno-maybe-uninitialized;-fno-predictive-commoning>")

if(MACHSTEM_EMULATE_AVX512)
  find_path(simde_folder simde/x86/avx512.h)
  require(simde_folder SIMDe libsimde-dev)
  set(avx512_flags -DVECTOR_AVX512 -DVECTOR_EMULATED -Wno-psabi)
endif()

set(euler_definitions LAW_EULER)
set(single_definitions LAW_EULER REAL_SINGLE)
set(scalar_definitions LAW_SCALAR)

foreach(level IN LISTS simd_levels)
  foreach(kind euler single scalar)
    set(build ${kind}_${level})
    if(build STREQUAL single_one_lane) # see src/core/vector/one_lane.h
      continue()
    endif()
    add_library(${build}_flags INTERFACE)
    target_link_libraries(${build}_flags INTERFACE machstem_flags)
    target_compile_options(${build}_flags INTERFACE ${${level}_flags} "${gcc_flags}")
    target_compile_definitions(${build}_flags INTERFACE ${${kind}_definitions} BUILD_SUFFIX="_${build}")
    add_library(${build} OBJECT ${sweep_sources})
    if(NOT kind STREQUAL scalar)
      target_sources(${build} PRIVATE ${gas_sources})
    endif()
    if(NOT kind STREQUAL single) # totals are always summed in double precision
      target_sources(${build} PRIVATE ${PROJECT_SOURCE_DIR}/src/split2d/sweep/sums.c)
    endif()
    target_link_libraries(${build} PRIVATE ${build}_flags)
    target_compile_options(${build} PRIVATE ${small_frame_flags})
    list(APPEND sweep_objects $<TARGET_OBJECTS:${build}>)
    if(NOT level STREQUAL one_lane) # the kernels' unit tests compare lanes
      list(APPEND sweep_builds ${build})
    endif()
  endforeach()
endforeach()
target_sources(euler_baseline PRIVATE ${PROJECT_SOURCE_DIR}/src/schemes/catalog.c)
