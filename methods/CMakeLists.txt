# The methods need nothing of support/ but its base, so this library stands alone.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp ${PROJECT_SOURCE_DIR}/support/base/*.cpp)
add_library(hdsim_methods STATIC ${sources})
add_library(hdsim::methods ALIAS hdsim_methods)
hdsim_configure(hdsim_methods)
hdsim_precompile(hdsim_methods)
set_target_properties(hdsim_methods PROPERTIES EXPORT_NAME methods POSITION_INDEPENDENT_CODE ON)
target_compile_features(hdsim_methods PUBLIC cxx_std_20)
target_include_directories(hdsim_methods PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/hdsim>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
# A fixed alignment lets a program built for another instruction set pass matrices to the library.
target_compile_definitions(hdsim_methods PUBLIC EIGEN_MAX_ALIGN_BYTES=64)
target_link_libraries(hdsim_methods
  PUBLIC Eigen3::Eigen
  PRIVATE fmt::fmt OpenMP::OpenMP_CXX Threads::Threads $<BUILD_INTERFACE:Boost::headers>)

if((HDSIM_PROGRAM OR HDSIM_API) AND NOT HDSIM_NATIVE AND NOT HDSIM_FUZZERS)
  include(dispatch.cmake)
endif()

set(public_headers methods.h bayesian/bayesian.h
  core/dataset.h core/errors.h core/hypothesis.h core/matrix.h core/random.h core/result.h core/seed.h
  core/types.h core/wald.h data/columns.h debiasing/debiasing.h discovery/discovery.h graph/graph.h
  loco/loco.h loco/path_norm.h loco/path_pair.h
  regression/adaptive_lasso.h regression/classical.h regression/lasso_path.h regression/penalised.h
  selection/screening.h selection/selector_options.h solvers/penalty.h
  splitting/multi_split.h splitting/spares.h splitting/splitting_options.h splitting/ssglm.h)
# These only forward to regression/, for the programs that include them.
set(compatibility_headers solvers/classical.h solvers/penalised.h)
list(APPEND public_headers ${compatibility_headers})
list(TRANSFORM public_headers PREPEND methods/)
hdsim_install_headers(${public_headers}
  support/base/errors.h support/base/execution.h support/base/note.h support/base/numbers.h)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(hdsimConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS hdsim_methods EXPORT hdsimTargets)
install(EXPORT hdsimTargets NAMESPACE hdsim:: DESTINATION ${package_folder})
install(FILES hdsimConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/hdsimConfigVersion.cmake
  DESTINATION ${package_folder})
