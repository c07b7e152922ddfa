# A portable program loads the methods from a shared library. There is a build of it for each level
# of x86-64, and glibc 2.33 or later picks from the glibc-hwcaps folders the best that will run.
# Vector width sets the layout of classes, so whole libraries are chosen, and not single functions.
check_cxx_compiler_flag(-march=x86-64-v4 HDSIM_HAS_LEVELS)
if(NOT HDSIM_HAS_LEVELS OR NOT CMAKE_SYSTEM_NAME STREQUAL Linux)
  return()
endif()

function(hdsim_add_level target folder)
  hdsim_configure(${target})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME hdsim_kernels VISIBILITY_INLINES_HIDDEN ON
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/hdsim-kernels/${folder})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_definitions(${target} PRIVATE EIGEN_MAX_ALIGN_BYTES=64)
  target_link_libraries(${target} PRIVATE Eigen3::Eigen fmt::fmt OpenMP::OpenMP_CXX Threads::Threads Boost::headers)
  # Each build must use its own copies of Eigen's templates, and not the program's.
  target_link_options(${target} PRIVATE LINKER:-Bsymbolic-functions)
  install(TARGETS ${target} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/hdsim-kernels/${folder})
endfunction()

add_library(hdsim_methods_baseline SHARED $<TARGET_OBJECTS:hdsim_methods>)
set_target_properties(hdsim_methods_baseline PROPERTIES LINKER_LANGUAGE CXX)
hdsim_add_level(hdsim_methods_baseline "")
foreach(level v3 v4)
  add_library(hdsim_methods_${level} SHARED ${sources})
  hdsim_add_level(hdsim_methods_${level} glibc-hwcaps/x86-64-${level})
  hdsim_precompile(hdsim_methods_${level})
  target_compile_options(hdsim_methods_${level} PRIVATE -march=x86-64-${level})
  add_dependencies(hdsim_methods_baseline hdsim_methods_${level})
endforeach()
