# Finds what the build needs. Whatever is missing is named with its Debian package.

function(require found what package)
  if(NOT ${found})
    message(FATAL_ERROR "${what} was not found. On Debian or Ubuntu, install ${package}. ${ARGN}")
  endif()
endfunction()

# Makes the target PkgConfig::MODULE, from a name such as libcjson or libcjson>=1.7.13.
function(require_module wanted package)
  string(REGEX REPLACE ">=.*" "" module ${wanted})
  string(REGEX REPLACE ">=(.*)" " \\1 or later" what ${wanted})
  pkg_check_modules(${module} QUIET IMPORTED_TARGET ${wanted})
  require(${module}_FOUND ${what} ${package} ${ARGN})
endfunction()

find_package(PkgConfig QUIET)
require(PKG_CONFIG_FOUND pkg-config pkg-config)
find_package(OpenMP QUIET COMPONENTS C)
require(OpenMP_C_FOUND OpenMP "gcc, or libomp-dev for Clang")
include(CheckSymbolExists)
include(CMakePushCheckState)
cmake_push_check_state(RESET)
set(CMAKE_REQUIRED_LIBRARIES OpenMP::OpenMP_C)
check_symbol_exists(omp_pause_resource_all omp.h has_openmp_5)
cmake_pop_check_state()
require(has_openmp_5 "OpenMP 5.0's library" "gcc 9 or later, or libomp-dev 9 or later for Clang")
require_module(libcjson>=1.7.13 libcjson-dev)
require_module(libdeflate>=1.0 libdeflate-dev)

# `ranks` picks one of each pair of twin files, such as ranks_mpi.c and ranks_single.c.
if(MACHSTEM_MPI)
  find_package(MPI 3.0 QUIET COMPONENTS C)
  require(MPI_C_FOUND "MPI 3.0 or later" "libopenmpi-dev and openmpi-bin")
  set(ranks mpi)
  set(mpi_library MPI::MPI_C)
  set(hdf5_flavour openmpi)
  set(hdf5_package libhdf5-openmpi-dev)
else()
  set(ranks single)
  set(hdf5_flavour serial)
  set(hdf5_package libhdf5-dev)
endif()

# H5Pset_file_locking came with 1.10.7 and 1.12.1.
function(require_hdf5_version version)
  if(version VERSION_LESS 1.10.7 OR (version VERSION_GREATER_EQUAL 1.11 AND version VERSION_LESS 1.12.1))
    unset(${hdf5}_FOUND CACHE) # so that the next try looks again
    message(FATAL_ERROR "HDF5 ${version} is too old: machstem needs 1.10.7 or later, but not 1.12.0.")
  endif()
endfunction()

# Debian installs the serial and the parallel HDF5 side by side, and h5cc may be either. Their
# pkg-config names tell them apart. Cached results are named by `ranks`, so that a build folder can
# be switched.
set(hdf5 hdf5_${ranks})
pkg_check_modules(${hdf5} QUIET IMPORTED_TARGET hdf5-${hdf5_flavour})
add_library(machstem_hdf5 INTERFACE)
# The files are compressed and checksummed by libdeflate, and written by a thread of their own.
target_link_libraries(machstem_hdf5 INTERFACE PkgConfig::libdeflate Threads::Threads)
if(${hdf5}_FOUND)
  require_hdf5_version("${${hdf5}_VERSION}")
  # From 2.0 on it lies in the system's own folder, which pkg-config leaves out of its flags.
  find_library(${hdf5}_high_level NAMES hdf5_${hdf5_flavour}_hl hdf5_hl NAMES_PER_DIR
               PATHS ${${hdf5}_LIBRARY_DIRS} ${${hdf5}_LIBDIR} NO_DEFAULT_PATH)
  require(${hdf5}_high_level "HDF5's high-level library" ${hdf5_package})
  target_link_libraries(machstem_hdf5 INTERFACE ${${hdf5}_high_level} PkgConfig::${hdf5})
else()
  set(HDF5_PREFER_PARALLEL ${MACHSTEM_MPI})
  find_package(HDF5 QUIET COMPONENTS C HL)
  require(HDF5_FOUND HDF5 ${hdf5_package})
  require_hdf5_version("${HDF5_VERSION}")
  if(MACHSTEM_MPI)
    require(HDF5_IS_PARALLEL "Parallel HDF5" ${hdf5_package})
  endif()
  target_include_directories(machstem_hdf5 SYSTEM INTERFACE ${HDF5_INCLUDE_DIRS})
  target_link_libraries(machstem_hdf5 INTERFACE ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES})
endif()
