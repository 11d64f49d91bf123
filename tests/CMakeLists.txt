find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

panelbridge_library(support pb_base GTest::gmock GTest::gtest rapidcheck)
target_compile_definitions(pb_support PUBLIC PANELBRIDGE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
panelbridge_library(rig pb_panel pb_support)

# Makes the test program NAME_test from the sources in the current folder. The other arguments are
# what it links.
function(panelbridge_test name)
    file(GLOB sources CONFIGURE_DEPENDS *.cpp)
    add_executable(${name}_test)
    panelbridge_sources(${name}_test ${sources})
    target_link_libraries(${name}_test PRIVATE ${ARGN} pb_support GTest::gtest_main)
    add_test(NAME ${name} COMMAND ${name}_test --gtest_brief=1)
    set_tests_properties(${name} PROPERTIES TIMEOUT 600 ENVIRONMENT "RC_PARAMS=seed=1")
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite IN LISTS suites)
    cmake_path(GET suite PARENT_PATH folder)
    add_subdirectory(${folder})
endforeach()
