# The real programs of this build, driven from Python as a user would drive them.
file(GLOB scripts CONFIGURE_DEPENDS *_test.py)
foreach(script IN LISTS scripts)
    cmake_path(GET script STEM module)
    string(REGEX REPLACE "(.*)_test" "e2e_\\1" name ${module})
    add_test(NAME ${name} COMMAND /usr/bin/python3 -B -m unittest ${module}
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set_tests_properties(${name} PROPERTIES TIMEOUT 600
                         ENVIRONMENT "PANELBRIDGE_BUILD=${PROJECT_BINARY_DIR}")
endforeach()
