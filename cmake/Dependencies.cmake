# Finds what the build needs. Whatever is missing is named with its Debian package.

function(require found what package)
  if(NOT ${found})
    message(FATAL_ERROR "${what} was not found. On Debian or Ubuntu, install ${package}. ${ARGN}")
  endif()
endfunction()

# Makes the target PkgConfig::MODULE.
macro(require_module module package)
  pkg_check_modules(${module} QUIET IMPORTED_TARGET ${module})
  require(${module}_FOUND ${module} ${package} ${ARGN})
endmacro()

find_package(PkgConfig QUIET)
require(PKG_CONFIG_FOUND pkg-config pkg-config)
find_package(OpenMP QUIET COMPONENTS C)
require(OpenMP_C_FOUND OpenMP "gcc, or libomp-dev for Clang")
require_module(inih libinih-dev)
require_module(muparser libmuparser-dev)
require_module(libcjson libcjson-dev)
require_module(libdeflate libdeflate-dev)

# `ranks` picks one of each pair of twin files, such as ranks_mpi.c and ranks_single.c.
if(MACHSTEM_MPI)
  find_package(MPI QUIET COMPONENTS C)
  require(MPI_C_FOUND MPI "libopenmpi-dev and openmpi-bin")
  set(ranks mpi)
  set(mpi_library MPI::MPI_C)
  set(hdf5_module hdf5-openmpi)
  set(hdf5_package libhdf5-openmpi-dev)
else()
  set(ranks single)
  set(hdf5_module hdf5-serial)
  set(hdf5_package libhdf5-dev)
endif()

# Debian installs the serial and the parallel HDF5 side by side, and h5cc may be either. Their
# pkg-config names tell them apart. Cached results are named by `ranks`, so that a build folder can
# be switched.
set(hdf5 hdf5_${ranks})
pkg_check_modules(${hdf5} QUIET IMPORTED_TARGET ${hdf5_module})
add_library(machstem_hdf5 INTERFACE)
# The files are compressed and checksummed by libdeflate, and written by a thread of their own.
target_link_libraries(machstem_hdf5 INTERFACE PkgConfig::libdeflate Threads::Threads)
if(${hdf5}_FOUND)
  find_library(${hdf5}_high_level hdf5_hl PATHS ${${hdf5}_LIBRARY_DIRS} NO_DEFAULT_PATH REQUIRED)
  target_link_libraries(machstem_hdf5 INTERFACE ${${hdf5}_high_level} PkgConfig::${hdf5})
else()
  set(HDF5_PREFER_PARALLEL ${MACHSTEM_MPI})
  find_package(HDF5 1.10.7 QUIET COMPONENTS C HL)
  require(HDF5_FOUND HDF5 ${hdf5_package})
  if(MACHSTEM_MPI)
    require(HDF5_IS_PARALLEL "Parallel HDF5" ${hdf5_package})
  endif()
  target_include_directories(machstem_hdf5 SYSTEM INTERFACE ${HDF5_INCLUDE_DIRS})
  target_link_libraries(machstem_hdf5 INTERFACE ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES})
endif()
