# The target machstem_flags: what every source is compiled with.

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
# The program and the shared library are linked from the same objects. With hidden symbols, calls
# between them cost no more than in a program.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)

# Without contraction into fused multiply-adds, results are bitwise reproducible across CPUs.
set(arithmetic_flags -ffp-contract=off -fno-math-errno)
if(CMAKE_C_FLAGS MATCHES "-ffast-math|-Ofast")
  message(FATAL_ERROR "machstem needs exact arithmetic and NaN: remove -ffast-math and -Ofast.")
endif()

add_library(machstem_flags INTERFACE)
target_include_directories(machstem_flags INTERFACE ${PROJECT_SOURCE_DIR}/src)
target_compile_options(machstem_flags INTERFACE ${arithmetic_flags} -Wall -Wextra -Wshadow
                       -Wstrict-prototypes -Wmissing-prototypes -Wno-missing-field-initializers
                       $<$<BOOL:${MACHSTEM_WERROR}>:-Werror>)
target_compile_definitions(machstem_flags INTERFACE _GNU_SOURCE _FILE_OFFSET_BITS=64
                           MACHSTEM_VERSION="${PROJECT_VERSION}"
                           AVX512_IS_EMULATED=$<BOOL:${MACHSTEM_EMULATE_AVX512}>)

# A step runs on OpenMP's threads, whose stacks may be as small as 128 KiB, so the sweeps keep their
# arrays in core/scratch.h. Frames are far larger without the optimiser, with sanitizers or with SIMDe.
if(NOT MACHSTEM_SANITIZE AND NOT MACHSTEM_SANITIZE_THREADS AND NOT MACHSTEM_EMULATE_AVX512)
  set(small_frame_flags -Wvla $<$<CONFIG:Release>:-Wframe-larger-than=8192>)
  set(set_up_frame_flags -Wvla $<$<CONFIG:Release>:-Wframe-larger-than=32768>)
endif()

if(MACHSTEM_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(machstem_flags INTERFACE ${sanitizers} -fno-omit-frame-pointer)
  target_compile_definitions(machstem_flags INTERFACE SANITIZED)
  target_link_options(machstem_flags INTERFACE ${sanitizers})
endif()
if(MACHSTEM_SANITIZE_THREADS)
  set(sanitizers -fsanitize=thread)
  target_compile_options(machstem_flags INTERFACE ${sanitizers})
  target_link_options(machstem_flags INTERFACE ${sanitizers})
endif()
if(MACHSTEM_FUZZ)
  target_compile_options(machstem_flags INTERFACE -fsanitize=fuzzer-no-link)
  target_link_options(machstem_flags INTERFACE -fsanitize=fuzzer-no-link)
endif()
