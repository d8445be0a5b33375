cmake_minimum_required(VERSION 3.21)
project(fast_reconf LANGUAGES CXX)

option(RECONF_WERROR "Treat warnings as errors" OFF)
option(RECONF_PYTHON "Build the Python module" ON)
option(RECONF_TESTS "Build the core's own tests" OFF)
set(RECONF_SANITIZE "" CACHE STRING "Value for -fsanitize=, such as address,undefined or thread")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

# Each translation unit repeats the work on headers and templates, so users get few, large ones.
# The bindings and the kernels keep two processors busy beside the core, which is then one unit.
option(CMAKE_UNITY_BUILD "Turn off for quick rebuilds while developing" ON)
cmake_host_system_information(RESULT processors QUERY NUMBER_OF_LOGICAL_CORES)
if(processors GREATER 3)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 24)
else()
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
endif()

# Only the kernels may fuse multiply and add, so that the rest rounds alike on every processor.
set(rounding -ffp-contract=off -fno-math-errno)
if(MSVC AND CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  set(option_prefix /clang:)  # with which clang-cl takes the options of GCC
  list(TRANSFORM rounding PREPEND ${option_prefix})
  add_compile_options(${rounding})
elseif(NOT MSVC)
  add_compile_options(-Wall -Wextra -Wshadow ${rounding})
  if(RECONF_WERROR)
    add_compile_options(-Werror)
  endif()
  if(RECONF_SANITIZE)
    add_compile_options(-fsanitize=${RECONF_SANITIZE} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
    add_link_options(-fsanitize=${RECONF_SANITIZE})
  endif()
endif()

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS cpp/*.cpp)
list(FILTER core_sources EXCLUDE REGEX "/cpp/(bindings/[^/]*|flow/balanced/sweep_kernel\\.cpp)$")
add_library(reconf STATIC ${core_sources})
target_include_directories(reconf PUBLIC cpp)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC's budget for inlining is for a whole unit, and a unity build uses up the default. Which hot
  # calls then miss out changes with unrelated edits, and can slow local search by a sixth.
  target_compile_options(reconf PRIVATE --param=inline-unit-growth=100)
endif()
find_package(Threads REQUIRED)
target_link_libraries(reconf PUBLIC Threads::Threads)

# One kernel source, compiled once for each instruction set and chosen at run time.
function(add_kernel name lanes)
  add_library(kernel_${name} OBJECT cpp/flow/balanced/sweep_kernel.cpp)
  target_include_directories(kernel_${name} PRIVATE cpp)
  target_compile_definitions(kernel_${name} PRIVATE RECONF_KERNEL=sweep_${name} RECONF_LANES=${lanes})
  list(TRANSFORM ARGN PREPEND "${option_prefix}")
  target_compile_options(kernel_${name} PRIVATE ${ARGN})
  target_sources(reconf PRIVATE $<TARGET_OBJECTS:kernel_${name}>)
endfunction()

# Asks the compiler, as CMAKE_SYSTEM_PROCESSOR names the host in a macOS cross build.
include(CheckCXXSourceCompiles)
check_cxx_source_compiles("#ifndef __x86_64__\n#error\n#endif\nint main() {}" RECONF_TARGETS_X86)
if(CMAKE_CXX_COMPILER_ID STREQUAL "MSVC")
  add_kernel(baseline 1)  # it has no vector extensions; clang-cl has
else()
  add_kernel(baseline 2 -ffp-contract=fast)
  if(RECONF_TARGETS_X86)
    add_kernel(avx2 4 -ffp-contract=fast -mavx2 -mfma)
    add_kernel(avx512 8 -ffp-contract=fast -mavx512f -mavx512dq -mavx512vl -mfma)
    target_compile_definitions(reconf PRIVATE RECONF_X86_KERNELS)
  endif()
endif()

if(RECONF_PYTHON)
  set(PYBIND11_FINDPYTHON ON)
  find_package(pybind11 CONFIG REQUIRED)
  file(GLOB binding_sources CONFIGURE_DEPENDS cpp/bindings/*.cpp)
  pybind11_add_module(_core NO_EXTRAS ${binding_sources})
  set_target_properties(_core PROPERTIES UNITY_BUILD ON)  # pybind11 is slow to compile: do it once
  if(NOT MSVC)
    target_compile_options(_core PRIVATE -O1)  # nothing hot is in there
  endif()
  target_link_libraries(_core PRIVATE reconf)
  install(TARGETS _core DESTINATION fast_reconf)
endif()

if(RECONF_TESTS)
  file(GLOB test_sources CONFIGURE_DEPENDS tests/core/*.cpp)
  add_executable(core_tests ${test_sources})
  target_link_libraries(core_tests PRIVATE reconf)
endif()
