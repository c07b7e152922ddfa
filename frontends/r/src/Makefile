# Each compiler process may need a gigabyte, so only two run unless CMAKE_BUILD_PARALLEL_LEVEL says more.
all:
	MAKEFLAGS= cmake --build build --target hdsim_r --parallel "$${CMAKE_BUILD_PARALLEL_LEVEL:-2}"
	cp -R build/package/. .
	rm -rf build

clean:
	rm -rf hdsim.so hdsim-kernels
