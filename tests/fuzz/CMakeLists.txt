# Each NAME_fuzzer.cpp here is a fuzz target; see fuzz.hpp.
option(PANELBRIDGE_LIBFUZZER "Link the fuzz targets with libFuzzer, as tests/fuzz/run does" OFF)

add_library(fuzz_replay OBJECT replay.cpp)
target_link_libraries(fuzz_replay PUBLIC pb_base)

# Sets RESULT to the libraries whose headers SOURCE includes.
function(libraries_included_by source result)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
    file(STRINGS ${source} includes REGEX "^#include \"[a-z]+/")
    list(TRANSFORM includes REPLACE "^#include \"([a-z]+)/.*" "pb_\\1")
    set(${result} ${includes} PARENT_SCOPE)
endfunction()

file(GLOB sources CONFIGURE_DEPENDS *_fuzzer.cpp)
foreach(source IN LISTS sources)
    cmake_path(GET source STEM target)
    string(REGEX REPLACE "_fuzzer$" "" name ${target})
    libraries_included_by(${source} libraries)

    add_executable(${target} ${source})
    target_link_libraries(${target} PRIVATE ${libraries})
    if(PANELBRIDGE_LIBFUZZER)
        target_link_options(${target} PRIVATE -fsanitize=fuzzer)
    else()
        target_link_libraries(${target} PRIVATE fuzz_replay)
        add_test(NAME fuzz_${name} COMMAND ${target} ${CMAKE_CURRENT_SOURCE_DIR}/seeds/${name})
        set_tests_properties(fuzz_${name} PROPERTIES TIMEOUT 600)
    endif()
endforeach()
