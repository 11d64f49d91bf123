install(DIRECTORY config/controllers config/modules config/examples
        DESTINATION ${CMAKE_INSTALL_DATADIR}/panelbridge)
