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
find_package(ZLIB QUIET)
require(ZLIB_FOUND zlib zlib1g-dev)

# Debian installs the serial and the parallel HDF5 side by side, and h5cc may be either. Their
# pkg-config names tell them apart.
pkg_check_modules(hdf5 QUIET IMPORTED_TARGET hdf5-serial)
add_library(machstem_hdf5 INTERFACE)
if(hdf5_FOUND)
  find_library(hdf5_high_level hdf5_hl PATHS ${hdf5_LIBRARY_DIRS} NO_DEFAULT_PATH REQUIRED)
  target_link_libraries(machstem_hdf5 INTERFACE ${hdf5_high_level} PkgConfig::hdf5)
else()
  find_package(HDF5 1.10.7 QUIET COMPONENTS C HL)
  require(HDF5_FOUND HDF5 libhdf5-dev)
  target_include_directories(machstem_hdf5 SYSTEM INTERFACE ${HDF5_INCLUDE_DIRS})
  target_link_libraries(machstem_hdf5 INTERFACE ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES})
endif()
